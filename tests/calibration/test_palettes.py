import cv2
import numpy as np
import pytest
from matplotlib import colormaps

from thermovision.calibration.palettes import PALETTES, palette
from thermovision.core.errors import InputError

THREE = [[0, 0, 255], [0, 255, 0], [255, 0, 0]]


@pytest.mark.parametrize("name", PALETTES)
def test_every_offered_palette_can_be_reversed(name):
    assert palette(name).shape == (256, 3)
    reverse = name.removesuffix("_r") if name.endswith("_r") else f"{name}_r"
    assert np.abs(palette(reverse)[::-1] - palette(name).astype(int)).max() <= 1


def test_matplotlibs_names_give_its_colours():
    expected = 255 * np.array(colormaps["viridis"].colors)
    assert palette("Viridis") == pytest.approx(expected, abs=0.5)


def test_a_wrong_name_gets_a_suggestion():
    with pytest.raises(InputError, match='Did you mean "iron"'):
        palette("irn")


@pytest.mark.parametrize(
    "text",
    ["r,g,b\n0,0,255\n0,255,0\n255,0,0\n", "#0000ff\n#00ff00\n#FF0000", "0 0 1\n0 1.0 0\n1 0 0"],
)
def test_a_text_file(tmp_path, text):
    (tmp_path / "mine.txt").write_text(text)
    assert palette(tmp_path / "mine.txt").tolist() == THREE


def test_a_pal_file_holds_luma_and_chroma(tmp_path):
    (tmp_path / "mine.pal").write_text("16,128,128\n81,240,90\n235,128,128\n")
    black_red_white = np.array([[0, 0, 0], [255, 0, 0], [255, 255, 255]])  # ITU-R BT.601
    assert palette(tmp_path / "mine.pal") == pytest.approx(black_red_white, abs=1)


def test_a_picture_of_a_strip(tmp_path):
    path = tmp_path / "měření.png"
    path.write_bytes(cv2.imencode(".png", np.uint8([THREE])[..., ::-1])[1].tobytes())
    assert palette(path).tolist() == THREE


@pytest.mark.parametrize(
    ("name", "text"), [("a.txt", ""), ("a.txt", "1,2,300\n4,5,6"), ("a.png", "x"), ("a.png", "")]
)
def test_a_bad_file_is_named(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=name):
        palette(tmp_path / name)
