"""Expected temperatures are the scene that each simulated file was made from."""

from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

from tests.readers import writers
from tests.readers.opening import GREY, opened, warned
from tests.readers.writers import saved, scene
from thermovision.core.errors import InputError


def test_testo(tmp_path):
    path = saved(tmp_path / "a.jpg", writers.bmt(scene()))
    sequence = opened(path)
    assert_allclose(sequence[0], scene(), atol=0.01)
    assert (sequence.start, sequence.warnings) == (datetime(2024, 3, 5, 12), ())


def test_testo_s_emissivity_changes_by_planck_s_law_with_a_warning(tmp_path):
    sequence = opened(saved(tmp_path / "a.bmt", writers.bmt(scene(40))), emissivity=0.45)

    def above_reflected(celsius):
        return 1 / np.expm1(1438.777 / (celsius + 273.15)) - 1 / np.expm1(1438.777 / 293.15)

    assert_allclose(above_reflected(sequence[0]), 2 * above_reflected(scene(40)), rtol=1e-3)
    assert "unverified" in warned(sequence)


@pytest.mark.parametrize(("mark", "per_kelvin"), [(b"\xca\xac", 16), (b"\xba\xab", 10)])
def test_infiray(tmp_path, mark, per_kelvin):
    sequence = opened(saved(tmp_path / "a.irg", writers.irg(scene(), mark, per_kelvin)))
    assert_allclose(sequence[0], scene(), atol=0.051)
    assert sequence.photo(0).shape == (12, 16, 3)
    assert "unverified" in warned(sequence)


@pytest.mark.parametrize("fahrenheit", [False, True])
def test_uni_t(tmp_path, fahrenheit):
    sequence = opened(saved(tmp_path / "a.bmp", writers.uni_t(scene(), fahrenheit)))
    assert_allclose(sequence[0], scene(), atol=0.1)
    assert "not linear" in warned(sequence)


def test_dji_is_named_even_beside_its_photos(tmp_path):
    exif = Image.Exif()
    exif[0x010F] = "DJI"
    plain = writers.encoded(writers.grey(scene()), ".jpg")
    saved(
        tmp_path / "1_T.JPG",
        writers.with_segments(plain, (0xE1, exif.tobytes()), (0xE3, bytes(99))),
    )
    saved(tmp_path / "1_W.JPG", plain)
    with pytest.raises(InputError, match=r"1_T\.JPG.*DJI.*float TIFF"):
        opened(tmp_path)
    assert opened(tmp_path / "1_T.JPG", **GREY).shape == (12, 16)
