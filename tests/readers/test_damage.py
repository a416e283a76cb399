"""A damaged or lying file gives frames or one message that names it, and never a traceback."""

import struct
import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.readers import writers
from tests.readers.opening import GREY, opened, read_through
from tests.readers.writers import saved
from thermovision.core.errors import InputError
from thermovision.core.progress import SILENT
from thermovision.core.radiometry import Radiometry
from thermovision.readers import faults
from thermovision.readers.frames import FrameFiles
from thermovision.readers.selection import select_files
from thermovision.readers.settings import CameraSettings

with tempfile.TemporaryDirectory() as _folder:
    FILES = writers.every_format(Path(_folder))

PATCHES = st.one_of(
    st.binary(min_size=1, max_size=4),
    st.sampled_from([bytes(4), 4 * b"\xff", b"\x7f\xff\xff\xff", b"\xff\xff\xff\x7f"]),
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


@pytest.mark.parametrize("name", FILES)
def test_the_whole_file_is_read(folder, name):
    assert read_through(saved(folder / name, FILES[name])) > 0


@pytest.mark.parametrize("name", FILES)
@given(data=st.data())
def test_damage(tmp_path_factory, name, data):
    content = bytearray(FILES[name])
    places = st.integers(0, len(content) - 1)
    for place, patch in data.draw(st.lists(st.tuples(places, PATCHES), max_size=4)):
        content[place : place + len(patch)] = patch
    end = data.draw(st.none() | places)
    path = saved(tmp_path_factory.mktemp("one") / name, content[:end])
    source = path
    try:
        read_through(path)
    except InputError as error:
        source = error.source
    assert source == path


@pytest.mark.skipif(not Path("/proc/self/fd").is_dir(), reason="needs Linux's list of open files")
@pytest.mark.parametrize("name", FILES)
def test_no_file_stays_open_between_frames(folder, name):
    """Windows cannot rename a folder in which a file is open or mapped."""
    path = saved(folder / name, FILES[name])
    settings = CameraSettings(interval=1, kelvin_per_count=0.04)
    frames = FrameFiles(select_files(path, settings, SILENT).files)
    has_numbers = frames.files[0].recording.frame
    assert frames.frame(0, Radiometry()) if has_numbers else frames.picture(0).size
    assert path not in [link.resolve() for link in Path("/proc/self/fd").iterdir()]
    assert str(path) not in Path("/proc/self/maps").read_text()


def test_a_picture_that_claims_to_be_huge_is_refused(tmp_path):
    png = bytearray(FILES["a.png"])
    struct.pack_into(">2I", png, 16, 60_000, 60_000)
    with pytest.raises(InputError, match="limit of 25,000,000 pixels"):
        opened(saved(tmp_path / "a.png", png), **GREY)


def test_the_limits_on_frames_and_text(tmp_path, monkeypatch):
    monkeypatch.setattr(faults, "MAX_FRAMES", 1)
    monkeypatch.setattr(faults, "MAX_UNPACKED", 1000)
    for name in ("a.seq", "a.npy", "a.tif", "a.mp4", "a.csv"):
        with pytest.raises(InputError, match="limit"):
            opened(saved(tmp_path / name, FILES[name]))
