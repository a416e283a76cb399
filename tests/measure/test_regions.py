import numpy as np
import pytest

from thermovision.core.errors import InputError
from thermovision.measure.regions import Region, parse_region
from thermovision.measure.settings import MeasureSettings

SHAPE = (60, 80)


def mask(text):
    return parse_region(f"a={text}").mask(SHAPE)


@pytest.mark.parametrize(
    ("text", "pixels"),
    [
        ("point:3.4,5.6", 1),
        ("line:2,3,12,7", 11),
        ("rect:5,6,10,4", 40),
        ("rect:75,55,10,10", 25),
        ("circle:30,30,5", 81),  # Gauss's circle problem: 81 for a radius of 5, 317 for 10
        ("ellipse:30,30,10,10,37", 317),
        ("ring:30,30,5,10", 317 - 81 + 12),  # twelve points lie on the inner circle itself
        ("ring:30,30,0,5", 81),
        ("polygon:0,0,10,0,0,10", 66),  # 11 + 10 + ... + 1
    ],
)
def test_a_shape_holds_the_pixels_in_it_and_on_its_edge(text, pixels):
    assert mask(text).sum() == pixels


def test_x_is_the_column():
    assert np.argwhere(mask("point:3,5")).tolist() == [[5, 3]]
    assert mask("rect:5,6,10,4")[6:10, 5:15].all()
    assert mask("polygon:70,0,79,0,79,9")[0, 75]


def test_an_ellipse_turns_from_x_towards_y():
    turned = mask("ellipse:30,30,20,3,45")
    assert turned[42, 42]
    assert not turned[18, 42]
    assert np.array_equal(mask("ellipse:30,30,20,5,90"), mask("ellipse:30,30,5,20"))


def test_outlines_run_round_the_pixels():
    (box,) = parse_region("a=rect:5,6,10,4").outline()
    assert box[[0, 2, 4]].tolist() == [[4.5, 5.5], [14.5, 9.5], [4.5, 5.5]]
    outer, inner = parse_region("a=ring:30,20,5,10").outline()
    assert np.hypot(*(outer - [30, 20]).T) == pytest.approx(10)
    assert np.hypot(*(inner - [30, 20]).T) == pytest.approx(5)


def test_a_line_gives_its_profile_within_the_picture():
    ramp = np.tile(np.arange(80, dtype=np.float32), (60, 1))
    distance, values = parse_region("a=line:4,3,-4,9").profile(ramp)
    assert values.tolist() == [4, 3, 2, 1, 0]
    assert distance == pytest.approx(1.25 * np.arange(5))  # a 3-4-5 triangle


@pytest.mark.parametrize(
    "text", ["point:80,0", "circle:200,30,5", "rect:-9,0,9,5", "line:0,-1,9,-4"]
)
def test_a_region_outside_the_picture_is_an_error(text):
    with pytest.raises(InputError, match='"a" holds no pixel of the 80×60 picture'):
        mask(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("circle:1,2,3", "no name"),
        ("a=cirlce:1,2,3", 'Did you mean "circle"'),
        ("a=circle:1,2", "circle:X,Y,R"),
        ("a=circle:1,2,-3", "above 0"),
        ("a=circle:1,2,nan", "circle:X,Y,R"),
        ("a=rect:1,2,x,4", "rect:X,Y,W,H"),
        ("a=polygon:1,2,3,4,5", "polygon"),
        ("a=ring:9,9,5,4", "low to high"),
        ("a=isotherm:30,20", "low to high"),
        ("a=line:0,0,1e30,0", "line"),
    ],
)
def test_a_wrong_region_says_how_to_write_it(text, message):
    with pytest.raises(InputError, match=message):
        parse_region(text)


def test_a_region_has_one_shape_and_its_own_name():
    with pytest.raises(InputError, match="exactly one"):
        Region.parse({"name": "a", "point": [1, 2], "circle": [1, 2, 3]})
    with pytest.raises(InputError, match='2 are called "a"'):
        MeasureSettings.parse({"regions": [{"name": "a", "point": [1, 2]}] * 2})


def test_settings_survive_being_saved():
    regions = [parse_region("a=polygon:0,0,9,0,0,9"), {"name": "b", "point": [1, 2], "film": "x"}]
    settings = MeasureSettings.parse({"regions": regions, "fractal": {"band": [20, 30]}})
    assert MeasureSettings.parse(settings.model_dump(mode="json", exclude_unset=True)) == settings
