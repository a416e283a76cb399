import numpy as np
import pytest

from tests.calibration.colour.painting import BAR, BLACK, WHITE, calibrated, hill, jpeg, paint
from thermovision.calibration.colour.bar import find_colorbar, locate_bar
from thermovision.calibration.colour.scales import guess_scale, guess_scales
from thermovision.core.errors import InputError

FLAT = (60, 220, 200, 9)


@pytest.mark.parametrize("name", ["iron", "grey", "rainbow", "jet"])
@pytest.mark.parametrize("frame", [WHITE, BLACK, None])
@pytest.mark.parametrize(
    ("bar", "hot_end"), [(BAR, "top"), (BAR, "bottom"), (FLAT, "left"), (FLAT, "right")]
)
def test_the_bar_is_found_however_it_lies(name, frame, bar, hot_end):
    hot_first = hot_end in ("top", "left")
    picture = jpeg(paint(hill(), colours=name, bar=bar, hot_first=hot_first, frame=frame))
    legend = calibrated(picture, scale=(20, 35)).basis.legend
    assert legend.bar.box == pytest.approx(bar, abs=1)
    assert legend.hot_end == hot_end


@pytest.mark.parametrize("name", ["iron", "grey", "jet"])
@pytest.mark.parametrize("margin", [-4, -1, 0, 1, 3, 8])
def test_a_roughly_dragged_box_snaps_to_the_bar(name, margin):
    x, y, width, height = BAR
    box = x - margin, y - margin, width + 2 * margin, height + 2 * margin
    assert locate_bar(jpeg(paint(hill(), colours=name)), box).box == BAR


def test_a_bar_in_bands_reads_as_their_middles():
    bands = np.repeat(paint(np.linspace(20, 35, 12), bar=None), 20, axis=0)
    picture = paint(np.full((240, 320), 28.0), colours=bands)
    calibration = calibrated(picture, scale=(20, 35))
    assert calibration.colorbar == BAR
    assert calibration.frame(picture, 0).temperature[100, 100] == pytest.approx(28.125, abs=0.05)
    assert calibration.findings.quantities["resolution"].value == pytest.approx(1.25, rel=0.1)


def test_a_scene_is_not_a_bar():
    ramp = np.tile(np.linspace(20, 35, 320), (240, 1))
    noise = np.random.default_rng(0).uniform(20, 35, (240, 320))
    for field in (hill(20, 35), ramp, noise, np.full((2, 2), 25.0)):
        assert find_colorbar(jpeg(paint(field, bar=None))) is None


@pytest.mark.parametrize("box", [(400, 10, 10, 100), (290, 31, 5, 5), (2, 2, 5, 40)])
def test_a_box_that_holds_no_bar_is_refused(box):
    with pytest.raises(InputError, match="box"):
        calibrated(paint(hill()), scale=(20, 35), colorbar=box)


def test_a_box_round_half_the_bar_is_doubted():
    calibration = calibrated(paint(hill()), scale=(20, 35), colorbar=(290, 31, 13, 120))
    assert any("no sharp edge" in warning for warning in calibration.warnings)


def test_the_labels_tell_that_black_is_hot():
    picture = paint(hill(), colours="grey_r")
    assert calibrated(picture, scale=(20, 35)).frame(picture, 0).temperature[
        120, 130
    ] == pytest.approx(30, abs=0.05)


def test_a_grey_bar_with_white_at_the_bottom_and_no_labels_is_doubted():
    picture = paint(hill(), colours="grey_r", labels=False)
    assert "If black is hot" in calibrated(picture, scale=(20, 35)).warnings[0]
    assert not calibrated(picture, scale=(20, 35), hot_end="top").warnings


@pytest.mark.parametrize("scale", [(20.0, 35.0), (-4.7, 16.8), (19.3, 52.6)])
@pytest.mark.parametrize("turns", [0, 1, 3])
def test_the_labels_are_guessed(scale, turns):
    assert guess_scale(np.rot90(jpeg(paint(hill(), scale)), turns)) == scale


def test_changing_labels_are_guessed_where_they_change():
    pictures = [jpeg(paint(hill(), (20, high))) for high in (35, 35, 38, 60, 60)]
    assert guess_scales(pictures) == ((0, 20, 35), (2, 20, 38), (3, 20, 60))
