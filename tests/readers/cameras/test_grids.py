"""TIFF, NumPy and 16-bit PNG, written by tifffile, OpenCV, Pillow and NumPy."""

import cv2
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from tests.readers import writers
from tests.readers.opening import GREY, opened, warned
from tests.readers.writers import saved, scene
from thermovision.core.errors import InputError, Question
from thermovision.readers.sequences import open_pictures

STACK = np.stack([scene(20 + level) for level in range(5)]).astype(np.float32)
COUNTS = np.round((STACK + 273.15) / 0.04).astype(np.uint16)


def by_pages(path):
    with tifffile.TiffWriter(path) as tiff:
        for frame in STACK:
            tiff.write(frame)


def by_pillow(path):
    first, *rest = map(Image.fromarray, STACK)
    first.save(path, save_all=True, append_images=rest, description="ImageJ=1.54\nimages=5")


WRITERS = {
    "saved-again.tif": by_pillow,
    "plain.tif": lambda path: tifffile.imwrite(path, STACK),
    "big-endian.tif": lambda path: tifffile.imwrite(path, STACK, byteorder=">", bigtiff=True),
    "deflate.tif": lambda path: tifffile.imwrite(path, STACK, compression="zlib"),
    "pages.tif": by_pages,
    "opencv.tif": lambda path: cv2.imwritemulti(str(path), list(STACK)),
    "plain.npy": lambda path: np.save(path, STACK),
    "fortran.npy": lambda path: np.save(path, np.asfortranarray(STACK.astype(">f8"))),
}


@pytest.mark.parametrize("name", WRITERS)
def test_stacks_of_temperatures(tmp_path, name):
    WRITERS[name](tmp_path / name)
    sequence = opened(tmp_path / name, interval=2)
    assert_array_equal(list(sequence), STACK)
    assert (sequence[0].dtype, sequence.warnings) == (np.float32, ())


def test_three_frames_saved_as_colours(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", STACK[:3], photometric="rgb", planarconfig="separate")
    assert_array_equal(list(opened(tmp_path / "a.tif", interval=1)), STACK[:3])


@pytest.mark.parametrize("name", ["plain.tif", "pages.tif", "plain.npy"])
def test_a_cut_off_stack_keeps_its_good_frames(tmp_path, name):
    WRITERS[name](tmp_path / name)
    data = (tmp_path / name).read_bytes()
    sequence = opened(
        saved(tmp_path / name, data[: data.index(STACK[3].tobytes()) + 9]), interval=1
    )
    assert_array_equal(list(sequence), STACK[:3])
    assert "cut off in frame 3" in warned(sequence)


def test_imagej_s_interval_gives_the_times(tmp_path):
    tifffile.imwrite(
        tmp_path / "a.tif", STACK, imagej=True, metadata={"axes": "TYX", "finterval": 0.5}
    )
    assert opened(tmp_path / "a.tif").times.tolist() == [0, 0.5, 1, 1.5, 2]


@pytest.mark.parametrize("name", ["lzw.tif", "a.png"])
def test_counts_need_their_scale(tmp_path, name):
    frames = COUNTS if name == "lzw.tif" else COUNTS[:1]
    cv2.imwritemulti(str(tmp_path / name), list(frames))
    with pytest.raises(Question) as asked:
        opened(tmp_path / name, interval=1)
    assert asked.value.setting == "kelvin_per_count"
    sequence = opened(tmp_path / name, kelvin_per_count=0.04, interval=1)
    assert_allclose(list(sequence), STACK[: len(frames)], atol=0.021)
    shifted = opened(tmp_path / name, kelvin_per_count=0.1, count_zero=-100, interval=1)
    assert_allclose(shifted[0], COUNTS[0] / 10 - 100, atol=1e-3)


def test_numbers_that_look_like_kelvin_warn(tmp_path):
    np.save(tmp_path / "a.npy", STACK[0] + 273.15)
    assert "--temperature-unit K" in warned(opened(tmp_path / "a.npy"))
    assert_allclose(opened(tmp_path / "a.npy", temperature_unit="K")[0], STACK[0], atol=1e-4)


def test_marks_for_no_data_are_unknown(tmp_path):
    np.save(tmp_path / "a.npy", [[20, -9999, np.inf, np.nan, 1e300]])
    assert_array_equal(opened(tmp_path / "a.npy")[0], [[20, *4 * [np.nan]]])


@pytest.mark.parametrize("array", [np.array([[{}]]), np.ones(4), np.ones((2, 2, 2, 2))])
def test_other_arrays_are_refused(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(InputError, match="no thermograph"):
        opened(tmp_path / "a.npy")


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P", "L"])
@pytest.mark.parametrize(
    ("suffix", "options"),
    [
        ("tif", {}),
        ("tif", {"compression": "tiff_lzw"}),
        ("png", {}),
        ("bmp", {}),
        ("webp", {"lossless": True}),
        ("gif", {}),
    ],
)
def test_pictures_are_as_pillow_sees_them(tmp_path, mode, suffix, options):
    path = tmp_path / f"a.{suffix}"
    Image.fromarray(writers.grey(scene()) // np.uint8([1, 2, 3])).convert(mode).save(
        path, **options
    )
    with Image.open(path) as expected:
        assert_array_equal(open_pictures(path)[0], expected.convert("RGB"))


def test_a_last_axis_of_one_channel_is_no_column(tmp_path):
    np.save(tmp_path / "a.npy", scene()[..., None])
    assert_allclose(opened(tmp_path / "a.npy")[0], scene(), atol=1e-4)


@pytest.mark.parametrize(
    ("unit", "seconds"), [("hour", 3600), ("h", 3600), ("us", 1e-6), ("\\u00B5s", 1e-6)]
)
def test_imagej_s_unit_of_time(tmp_path, unit, seconds):
    notes = {"axes": "TYX", "finterval": 50, "tunit": unit}
    tifffile.imwrite(tmp_path / "a.tif", STACK, imagej=True, metadata=notes)
    assert_allclose(opened(tmp_path / "a.tif").times, 50 * seconds * np.arange(5))


@pytest.mark.parametrize("imagej", [True, False])
def test_one_channel_of_two_is_read(tmp_path, imagej):
    both = np.stack([STACK, STACK + 50], axis=1)
    tifffile.imwrite(tmp_path / "a.tif", both, imagej=imagej, metadata={"axes": "TCYX"})
    assert_array_equal(list(opened(tmp_path / "a.tif", interval=1)), STACK)
    assert "2 channels" in warned(opened(tmp_path / "a.tif", interval=1))
    assert_array_equal(list(opened(tmp_path / "a.tif", interval=1, variable="2")), STACK + 50)


@pytest.mark.parametrize("orientation", [3, 4, 6])
def test_lzw_keeps_the_stored_order(tmp_path, orientation):
    tag = (274, "H", 1, orientation, True)
    tifffile.imwrite(tmp_path / "a.tif", STACK[0], compression="lzw", extratags=[tag])
    assert_array_equal(opened(tmp_path / "a.tif")[0], STACK[0])


@pytest.mark.parametrize(
    ("mode", "compression"),
    [("CMYK", "raw"), ("CMYK", "tiff_lzw"), ("YCbCr", "raw"), ("YCbCr", "jpeg")],
)
def test_other_colour_spaces_give_true_colours(tmp_path, mode, compression):
    colours = np.full((16, 16, 3), (200, 90, 30), np.uint8)
    Image.fromarray(colours).convert(mode).save(tmp_path / "a.tif", compression=compression)
    assert_allclose(open_pictures(tmp_path / "a.tif")[0].astype(int), colours, atol=3)


def test_pages_beyond_2_gib(tmp_path):
    with tifffile.TiffWriter(tmp_path / "a.tif", bigtiff=True) as tiff:
        tiff.write(STACK[0], compression="lzw", metadata=None)
        tiff.write(shape=(2**15, 2**16 + 9), dtype="u1", metadata=None)  # a hole in the file
        tiff.write(STACK[1], compression="lzw", metadata=None)
    assert_array_equal(list(opened(tmp_path / "a.tif", interval=1)), STACK[:2])
    (tmp_path / "a.tif").unlink()


@pytest.mark.parametrize("suffix", ["tif", "png", "bmp"])
def test_a_table_that_stretches_the_greys_is_not_applied(tmp_path, suffix):
    image = Image.fromarray(writers.grey(scene())[..., 0])
    ramp = np.interp(np.arange(256), (105, 150), (0, 255)).round().astype(np.uint8)
    image.putpalette(ramp.repeat(3).tobytes())
    image.save(tmp_path / f"a.{suffix}")
    sequence = opened(tmp_path / f"a.{suffix}", **GREY)
    assert_allclose(sequence[0], scene(), atol=0.11)
    assert "was not applied" in warned(sequence)


def test_an_impossible_scene_is_a_serious_warning(tmp_path):
    np.save(tmp_path / "a.npy", COUNTS[0])
    (warning,) = opened(tmp_path / "a.npy", kelvin_per_count=0.01).warnings
    assert (warning.code, warning.severity) == ("implausible_scene", "serious")


def test_a_tiff_s_own_unit_and_mark_for_no_data(tmp_path):
    path, celsius = tmp_path / "a.tif", scene().astype(np.float32)
    tifffile.imwrite(path, 1.8 * celsius + 32, imagej=True, metadata={"vunit": "F"})
    assert_allclose(opened(path)[0], celsius, atol=1e-4)
    tifffile.imwrite(path, 1.8 * celsius + 32, description="Degrees Fahrenheit", metadata=None)
    assert "°F" in warned(opened(path))
    celsius[:, :5] = np.nan
    tifffile.imwrite(path, np.nan_to_num(celsius, nan=-50), extratags=[(42113, "s", 0, "-50")])
    assert_allclose(opened(path)[0], celsius)


def test_an_ome_tiff_s_channels_are_not_frames(tmp_path):
    path, frames = tmp_path / "a.tif", np.float32([scene(20 + n) for n in range(5)])
    notes = {"axes": "TCYX", "TimeIncrement": 500, "TimeIncrementUnit": "ms"}
    tifffile.imwrite(path, np.stack([frames, frames + 50], 1), ome=True, metadata=notes)
    sequence = opened(path)
    assert_allclose(list(sequence), frames)
    assert (sequence.times[-1], "2 channels" in warned(sequence)) == (2, True)
    tifffile.imwrite(path, np.stack([frames, frames + 50]), ome=True, metadata={"axes": "CTYX"})
    with pytest.raises(InputError, match="one channel to a file"):
        opened(path)
