"""MATLAB, HDF5 and NumPy stacks, written by SciPy, h5py and NumPy."""

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import loadmat, savemat

from tests.readers.opening import GREY, opened, warned
from tests.readers.writers import saved, scene
from thermovision.core.errors import InputError, Question
from thermovision.readers.sequences import open_pictures

STACK = np.stack([scene(20 + level) for level in range(12)]).astype(np.float32)
TIME_LAST = np.moveaxis(STACK, 0, 2)


def cells(frames):
    row = np.empty((1, len(frames)), object)
    for index, frame in enumerate(frames):
        row[0, index] = frame
    return row


def save_v73(path, variables):
    """The layout of MATLAB's -v7.3: HDF5 behind a header, with every array transposed."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            if value.dtype == object:
                parts = [
                    file.create_dataset(f"#refs#/{i}", data=v.T) for i, v in enumerate(value[0])
                ]
                file[name] = np.array([[part.ref] for part in parts], h5py.ref_dtype)
            else:
                file.create_dataset(name, data=value.T, compression="gzip")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


SAVERS = {
    "v6": savemat,
    "v7": lambda path, variables: savemat(path, variables, do_compression=True),
    "v7.3": save_v73,
}
LAYOUTS = {
    "array": {"T": TIME_LAST, "x": np.arange(9.0)[None]},
    "cells": {"frames": cells(STACK)},
    "numbered": {f"Frame{index + 1}": frame for index, frame in enumerate(STACK)},
    "movie": {"T": TIME_LAST[:, :, None]},
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("version", SAVERS)
def test_matlab_stacks(tmp_path, version, layout):
    SAVERS[version](tmp_path / "a.mat", LAYOUTS[layout])
    sequence = opened(tmp_path / "a.mat", interval=1)
    assert_array_equal(list(sequence), STACK)
    assert sequence.warnings == ()


def test_version_4_and_a_folder_of_single_frames(tmp_path):
    for index, frame in enumerate(STACK):
        savemat(tmp_path / f"{index}.mat", {"note": "text", "T": frame}, format="4")
    assert_array_equal(list(opened(tmp_path, interval=1)), STACK)


def test_an_array_of_structures_with_times(tmp_path):
    rows = [(frame, 250.0 * index) for index, frame in enumerate(STACK)]
    savemat(tmp_path / "a.mat", {"s": np.array(rows, [("image", object), ("t_ms", object)])})
    sequence = opened(tmp_path / "a.mat")
    assert_array_equal(list(sequence), STACK)
    assert_allclose(sequence.times, np.arange(12) / 4)


def test_two_stacks_are_a_question(tmp_path):
    savemat(tmp_path / "a.mat", {"run": {"cold": TIME_LAST, "hot": TIME_LAST + 9}})
    with pytest.raises(Question) as asked:
        opened(tmp_path / "a.mat", interval=1)
    assert (asked.value.setting, asked.value.choices) == ("variable", ("run.cold", "run.hot"))
    sequence = opened(tmp_path / "a.mat", interval=1, variable="run.hot")
    assert_array_equal(sequence[3], STACK[3] + 9)
    assert "run.cold" in sequence.info["Not used"]


@pytest.mark.parametrize("shape", [(11, 11, 977), (120, 160, 200), (6, 9, 400)])
def test_a_doubtful_time_axis_is_a_question(tmp_path, shape):
    values = np.random.default_rng(1).uniform(20, 30, shape).astype(np.float32)
    np.save(tmp_path / "a.npy", values)
    savemat(tmp_path / "b.mat", {"T": values.T})
    for name, axis, first in ("a.npy", "last", values[..., 1]), ("b.mat", "first", values.T[1]):
        with pytest.raises(Question) as asked:
            opened(tmp_path / name, interval=1)
        assert asked.value.setting == "time_axis"
        sequence = opened(tmp_path / name, interval=1, time_axis=axis)
        assert len(sequence) == shape[2]
        assert_array_equal(sequence[1], first)


@pytest.mark.parametrize("chunks", [None, (5, 8, 8)])
def test_hdf5_with_units_packing_and_times(tmp_path, chunks):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        counts = np.round((STACK + 273.15) * 100).astype(np.uint16)
        file.create_dataset("run/T", data=counts, chunks=chunks)
        file["run/T"].attrs.update(units="K", scale_factor=0.01)
        file["run/time"] = np.arange(12) * 40
        file["run/time"].attrs["units"] = "ms"
    sequence = opened(tmp_path / "a.h5")
    assert_allclose(list(sequence), STACK, atol=0.006)
    assert_allclose(sequence.times, np.arange(12) * 0.04)
    assert sequence.warnings == ()


def test_times_in_no_unit_warn_and_give_way_to_an_interval(tmp_path):
    savemat(tmp_path / "a.mat", {"T": TIME_LAST, "t": np.arange(12.0)})
    assert "taken as seconds" in warned(opened(tmp_path / "a.mat"))
    assert opened(tmp_path / "a.mat", interval=3).times[1] == 3


def test_hdf5_does_not_read_other_files(tmp_path):
    STACK.tofile(tmp_path / "other.bin")
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file["T"] = STACK
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["link"] = h5py.ExternalLink("other.h5", "T")
        file.create_dataset("raw", STACK.shape, "f4", external=str(tmp_path / "other.bin"))
    with pytest.raises(InputError, match="no thermograph"):
        opened(tmp_path / "a.h5", interval=1)


def test_bytes_are_pictures(tmp_path):
    colours = np.random.default_rng(2).integers(0, 256, (24, 32, 3, 5), np.uint8)
    savemat(tmp_path / "a.mat", {"movie": colours})
    assert_array_equal(open_pictures(tmp_path / "a.mat")[4], colours[..., 4])


def test_a_changed_byte_in_packed_data_is_damage(tmp_path):
    SAVERS["v7"](tmp_path / "a.mat", LAYOUTS["cells"])
    data = bytearray((tmp_path / "a.mat").read_bytes())
    data[-2] ^= 1
    with pytest.raises(InputError, match="damaged"):
        opened(saved(tmp_path / "b.mat", data), interval=1)


@pytest.mark.parametrize(
    ("name", "variable"), [("pouch-cell/Exp.mat", "E"), ("plexiglas-holes/sample32x32.mat", "a")]
)
def test_real_stacks_are_as_scipy_reads_them(samples, name, variable):
    path = samples / "experiments" / name
    expected = np.moveaxis(loadmat(path)[variable], 2, 0)
    assert_allclose(list(opened(path, interval=1)), expected, rtol=1e-6)


def test_a_real_cell_array_of_pictures(samples):
    path = samples / "experiments/flash-defects/F1.mat"
    expected = np.stack(loadmat(path)["F1"]["images"][0, 0][0])
    assert "grey levels" in warned(opened(path, interval=1))
    assert_array_equal(list(opened(path, interval=1)), expected)
    assert_allclose(opened(path, interval=1, **GREY)[9], expected[9] / 5, atol=0.11)


@pytest.mark.parametrize("key", ["_FillValue", "missing_value"])
def test_hdf5_s_marks_for_no_data_are_unknown(tmp_path, key):
    hidden = STACK > 28
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("T", data=np.where(hidden, -50, STACK)).attrs[key] = -50
    assert_allclose(list(opened(tmp_path / "a.h5", interval=1)), np.where(hidden, np.nan, STACK))


def test_a_unit_in_a_variable_s_name_is_used(tmp_path):
    savemat(tmp_path / "a.mat", {"T_degF": 1.8 * TIME_LAST + 32})
    assert_allclose(list(opened(tmp_path / "a.mat", interval=1)), STACK, atol=1e-4)


def test_flattened_frames_are_no_picture(tmp_path):
    np.save(tmp_path / "a.npy", np.full((5, 60 * 80), 21.5))
    assert "frames × rows × columns" in warned(opened(tmp_path / "a.npy"))
