"""Expected temperatures are the scene that each simulated file was made from."""

import struct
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


def test_dji_undoes_the_air_and_the_reflection(tmp_path):
    celsius = scene(40, (512, 640))
    path = saved(tmp_path / "a.jpg", writers.dji(celsius))
    assert_allclose(opened(path)[0], celsius, atol=0.02)
    black = (0.9 * (celsius + 273.15) ** 4 + 0.1 * 293.15**4) ** 0.25 - 273.15
    assert_allclose(opened(path, emissivity=1)[0], black, atol=0.02)
    assert "over 25 m" in warned(opened(path, object_distance=30))
    assert "humidity" in warned(opened(saved(path, writers.dji(celsius, humidity=0.8))))
    with pytest.raises(InputError, match="Thermal SDK"):
        opened(saved(path, writers.dji(celsius, kind=b"girp")))


def test_infratec(tmp_path):
    sequence = opened(saved(tmp_path / "a.irb", writers.irb(scene())))
    assert_allclose(sequence[0], scene(), atol=0.003)
    assert (sequence.start, sequence.warnings) == (datetime(2024, 3, 5, 12), ())
    several = opened(saved(tmp_path / "b.irb", writers.irb(scene(), scene(115), emissivity=0.9)))
    assert several.times.tolist() == [0, 0.25]
    assert (several.frame(1).clipped == (scene(115) > 119.85)).all()
    assert "several frames" in warned(several)
    assert "emissivity of 0.9" in warned(several)


def test_infratec_names_what_it_cannot_read(tmp_path):
    with pytest.raises(InputError, match="IRBIS as ASCII"):
        opened(saved(tmp_path / "a.irb", writers.irb(scene(), compression=1)))
    longer = saved(tmp_path / "b.irb", writers.irb(scene()) + bytes(2000))
    assert "further frames" in warned(opened(longer))


@pytest.mark.parametrize(("write", "level"), [(writers.p2_pro, 20), (writers.hti, -5)])
def test_pocket_cameras(tmp_path, write, level):
    celsius = scene(level, (16, 12))
    sequence = opened(saved(tmp_path / "a.jpg", write(celsius)))
    assert_allclose(sequence[0], celsius, atol=0.051)
    assert [warning.code for warning in sequence.warnings] == ["unverified_format"]


def test_hikmicro_is_named_and_read_by_its_colours(tmp_path):
    block = struct.pack("<4s8x3I", b"HDRI", 16, 12, 384) + bytes(404)
    path = saved(tmp_path / "a.jpeg", writers.encoded(writers.grey(scene()), ".jpg") + block)
    with pytest.raises(InputError, match="HIKMICRO Analyzer"):
        opened(path)
    assert_allclose(opened(path, **GREY)[0], scene(), atol=0.5)


def test_known_recordings_are_named_with_an_export(tmp_path, run):
    writers.video(tmp_path / "a.ravi", range(3), "mjpeg", container="avi")
    saved(tmp_path / "a.ptw", b"CED\0" + 200 * b"1,2,3\n")
    for name, export in ("a.ravi", "PIX Connect"), ("a.ptw", "Research Studio"):
        for command in ("info", "measure", "log"):
            done = run(command, tmp_path / name)
            assert done.exit_code == 2
            assert command == "log" or export in done.stderr
