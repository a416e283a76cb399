"""Which files of a folder are the frames, and in what order."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.readers import writers
from tests.readers.opening import GREY, opened, warned
from tests.readers.writers import NOON, fff, flir_counts, flir_jpeg, saved, scene
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question
from thermovision.core.progress import Cancelled, Progress
from thermovision.readers import registry
from thermovision.readers.sequences import describe, is_recording, open_pictures, open_sequence


def frames(folder, numbers, name="IR{}.png"):
    folder.mkdir(exist_ok=True)
    return [writers.picture(folder / name.format(n), np.full((12, 16), 10.0 + n)) for n in numbers]


def levels(sequence):
    return [round(float(frame.mean()) - 10) for frame in sequence]


@pytest.mark.parametrize(("photo", "size"), [("DC{}.png", (12, 16)), ("IR{}b.jpg", (48, 64))])
def test_natural_order_and_strays_are_named(tmp_path, photo, size):
    folder = tmp_path / "měření"
    files = frames(folder, range(1, 11))
    for n in range(1, 12):
        writers.picture(folder / photo.format(n), scene(shape=size))
    saved(folder / "Thumbs.db", bytes(range(256)))
    saved(folder / "a log.csv", b"time,a,b\n0,1,2\n1,2,3\n2,2,4\n")
    sequence = opened(folder, interval=2, **GREY)
    assert levels(sequence) == list(range(1, 11))
    assert sequence.files == tuple(files)
    assert sequence.times.tolist() == list(range(0, 20, 2))
    assert all(name in warned(sequence) for name in ("a log.csv", "Thumbs.db", photo.format(1)))


def test_radiometric_files_outrank_their_exports_and_photos(tmp_path):
    for n in range(3):
        saved(tmp_path / f"FLIR{2 * n}.jpg", flir_jpeg(fff(flir_counts(scene()), NOON + n)))
        writers.picture(tmp_path / f"FLIR{2 * n + 1}.jpg")
        np.savetxt(tmp_path / f"FLIR{2 * n}.csv", scene(), "%.2f")
    assert [path.name for path in opened(tmp_path).files] == ["FLIR0.jpg", "FLIR2.jpg", "FLIR4.jpg"]


def test_pictures_outrank_the_stack_that_they_were_converted_to(tmp_path):
    files = frames(tmp_path, range(3))
    np.save(tmp_path / "all.npy", np.ones((3, 12, 16)))
    assert opened(tmp_path, interval=1, **GREY).files == tuple(files)


def test_times_in_names_do_not_split_a_series(tmp_path):
    for name in ("20s", "40s", "50s", "1min", "1min20s"):
        writers.picture(tmp_path / f"{name}.png")
    assert opened(tmp_path, **GREY).times.tolist() == [0, 20, 30, 40, 60]


def test_several_files_are_put_in_order(tmp_path):
    paths = sorted(map(str, frames(tmp_path, [1, 2, 10])))
    assert levels(opened(paths, interval=1, **GREY)) == [1, 2, 10]


@pytest.mark.parametrize("name", ["IR{}.png", "IR{}.jpg"])
def test_a_cut_off_picture_is_named_and_keeps_its_place_in_time(tmp_path, name):
    broken = frames(tmp_path, range(6), name)[2]
    saved(broken, broken.read_bytes()[:-20])
    sequence = opened(tmp_path, interval=1, **GREY)
    assert levels(sequence) == sequence.times.tolist() == [0, 1, 3, 4, 5]
    assert f"unreadable: {broken.name}" in warned(sequence)


def test_a_picture_that_cannot_be_decoded_is_unknown(tmp_path):
    broken = frames(tmp_path, range(3))[0]
    saved(broken, broken.read_bytes().replace(b"IDAT", b"IDAT\0\0\0"))
    sequence = opened(tmp_path, interval=1, **GREY)
    assert np.isnan(sequence[0]).all()
    assert_allclose(sequence[1], 11, atol=0.1)


def test_pictures_with_no_scale_are_refused_but_can_be_seen(tmp_path):
    frames(tmp_path, range(3))
    with pytest.raises(Question) as asked:
        opened(tmp_path, interval=1)
    assert asked.value.setting == "scale"
    assert [picture[0, 0, 0] for picture in open_pictures(tmp_path)] == [50, 55, 60]
    assert ("Frames", "3") in describe(tmp_path).tables[0].rows


def test_settings_that_do_not_apply_warn(tmp_path):
    assert "emissivity" in warned(opened(frames(tmp_path, [1]), emissivity=0.9, **GREY))
    path = saved(tmp_path / "a.fff", fff(flir_counts(scene())))
    assert "scale was not used" in warned(opened(path, **GREY))


def test_nothing_to_read(tmp_path):
    assert not is_recording(tmp_path)
    assert not is_recording(tmp_path / "missing")
    for path, cause in (
        (tmp_path, "No file directly in this folder"),
        (tmp_path / "missing", "no such file"),
        (saved(tmp_path / "a.is2", b""), "empty"),
        (saved(tmp_path / "b.seq", b"words"), "known format"),
    ):
        with pytest.raises(InputError, match=cause) as raised:
            opened(path)
        assert raised.value.source == path
    assert is_recording(frames(tmp_path, [1])[0].parent)


def test_opening_can_be_cancelled(tmp_path):
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        open_sequence(frames(tmp_path, [1]), progress=progress)


PLUGIN = """
import numpy as np
from thermovision.core.sequence import Frame
from thermovision.readers.contract import Reader, Recording

def read(path, settings, progress):
    level = path.read_bytes()[-1]
    return Recording(shape=(2, 3), frame=lambda index, changes: Frame(np.full((2, 3), level / 2)))

READERS = [Reader("Acme", lambda file: b"ACME" in file.read(), read)]
"""


def test_a_plugin_can_take_over_a_kind_of_picture(tmp_path, monkeypatch, request):
    (tmp_path / "plugins").mkdir()
    saved(tmp_path / "plugins" / "acme.py", PLUGIN.encode())
    monkeypatch.setenv("THERMOVISION_HOME", str(tmp_path))
    registry.readers.cache_clear()
    request.addfinalizer(registry.readers.cache_clear)
    data = writers.encoded(writers.grey(scene()), ".jpg") + b"ACME" + bytes([75])
    sequence = opened(saved(tmp_path / "a.jpg", data))
    assert (sequence.info["Format"], sequence[0][1, 2], sequence[0].dtype) == ("Acme", 37.5, "f4")


def test_pictures_that_are_named_one_by_one_are_all_kept(tmp_path):
    names = "a1", "a2", "a3", "a4", "before", "cooled"
    paths = [writers.picture(tmp_path / f"{name}.png") for name in names]
    assert len(opened(paths, interval=1, **GREY)) == 6


def test_a_locked_frame_is_marked_as_unreadable(tmp_path, monkeypatch):
    for number in range(3):
        writers.picture(tmp_path / f"{number}.png")
    unlocked = Path.open

    def locked(path, *words, **options):
        if path.name == "1.png":
            raise PermissionError(13, "Used by another process")
        return unlocked(path, *words, **options)

    monkeypatch.setattr(Path, "open", locked)
    assert "unreadable_frame" in [
        w.code for w in map(Diagnostic.of, opened(tmp_path, interval=1, **GREY).warnings)
    ]
