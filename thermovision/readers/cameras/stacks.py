"""A recording from a file of named arrays: which one holds the frames, and which axis is time."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from thermovision.calibration.units import find_unit
from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question, unknown_name
from thermovision.readers.cameras.grids import (
    DETECTORS,
    are_grey_levels,
    grid_frames,
    unit_key,
    unit_warnings,
)
from thermovision.readers.contract import Recording
from thermovision.readers.faults import UNUSED_PART, Damaged, check_count, check_shape
from thermovision.readers.names import listed
from thermovision.readers.settings import CameraSettings, named

Index = tuple[int | slice, ...]
MAX_ARRAYS = 200_000
_TIME_NAME = re.compile(
    r"(?:.*[./])?(?:frame_?)?(?:t|times?|time_?stamps?|seconds|zeit)(?:_(ms|us|s|sec|min))?", re.I
)
_UNIT_IN_NAME = re.compile(r"(?i)(deg_?[cfk]|fahrenheit|kelvin|celsius)$")
_LAST_NUMBER = re.compile(r"(.*?)(\d+)(\D*)")


@dataclass(frozen=True, eq=False)
class StoredArray:
    """An array of numbers in a file, which is read only when asked for."""

    name: str
    shape: tuple[int, ...]
    dtype: np.dtype
    read: Callable[[Index], NDArray]  # given an index for every axis
    unit: str = ""  # as the file writes it
    time_axis: int | None = None  # where the file leaves no doubt

    def __str__(self) -> str:
        return f"{self.name} ({_size(self.shape)})"

    @property
    def axes(self) -> list[int]:
        """The axes that may be rows, columns or time: not those of one value, nor of colours."""
        axes = [axis for axis, length in enumerate(self.shape) if axis != self.colour_axis]
        for axis in reversed(axes.copy()):
            is_outer = axis in (axes[0], axes[-1])  # a frame may well have one row
            if self.shape[axis] == 1 and len(axes) > (2 if is_outer else 3):
                axes.remove(axis)
        return axes

    @property
    def colour_axis(self) -> int | None:
        if self.dtype != np.uint8:
            return None
        later = range(2, len(self.shape))
        return next((axis for axis in reversed(later) if self.shape[axis] == 3), None)


def choose_stack(arrays: list[StoredArray], settings: CameraSettings, time_last: bool) -> Recording:
    """The frames among `arrays`, with the times that lie beside them. Asks if several would do."""
    stacks = list(_with_numbered_joined(arrays))
    chosen = _choose(stacks, arrays, settings.variable)
    recording = read_stack(chosen, settings, time_last)
    recording = replace(recording, info={"Variable": str(chosen)})
    others = [array for array in stacks if array is not chosen]
    clocks = [array for array in others if _holds_times(array, recording.count)]
    # Times in no stated unit are a guess, which gives way to the user's interval.
    if len(clocks) == 1 and (_time_unit(clocks[0]) or not settings.interval):
        others.remove(clocks[0])
        recording = _timed(recording, clocks[0])
    if not others:
        return recording
    unused = listed([str(array) for array in others])
    return replace(recording, info={**recording.info, "Not used": unused})


def read_stack(array: StoredArray, settings: CameraSettings, time_last: bool) -> Recording:
    """One array as frames. `time_last` is the custom of the program that wrote it."""
    if array.dtype.kind not in "iuf" or len(array.axes) not in (2, 3):
        cause = f"Its array of {array.dtype}, of the shape {array.shape}, is no thermograph."
        raise InputError(None, cause, "Save numbers as rows × columns, or frames × rows × columns.")
    time = _time_axis(array, settings, time_last)
    kept = [axis for axis in array.axes if axis != time]
    shape = check_shape(*(array.shape[axis] for axis in kept))
    count = 1 if time is None else array.shape[time]
    check_count(count)
    if not count:
        raise Damaged("it has no whole frame")

    def read(index: int) -> NDArray:
        return array.read(
            tuple(
                slice(None) if axis in (*kept, array.colour_axis) else index * (axis == time)
                for axis in range(len(array.shape))
            )
        )

    def picture(index: int) -> NDArray:
        pixels = read(index).astype(np.uint8, copy=False)
        return np.dstack(3 * [pixels]) if pixels.ndim == 2 else np.ascontiguousarray(pixels)

    is_set = settings.kelvin_per_count or settings.temperature_unit
    suffix = None if is_set or array.dtype.kind != "f" else _UNIT_IN_NAME.search(array.name)
    written = array.unit or (suffix[1] if suffix else "")
    unit = unit_key(written)
    has_unit = unit or is_set
    sample = read(count // 2)
    is_grey = array.dtype == np.uint8 or (settings.has_scale and are_grey_levels(sample))
    if array.colour_axis is not None or (is_grey and not has_unit):
        return Recording(shape=shape, count=count, picture=picture)
    warnings = unit_warnings(sample, settings, written)
    if time is None and _aspect(shape) > 8 and any(math.prod(size) in shape for size in DETECTORS):
        text = (
            f"Its array of {_size(shape)} was read as one picture. If each row or column is a "
            "frame, save it as frames × rows × columns."
        )
        warnings += (Diagnostic(text, UNUSED_PART, "serious"),)
    frame = grid_frames(read, settings, unit)
    return Recording(shape=shape, count=count, frame=frame, warnings=warnings)


def _time_axis(array: StoredArray, settings: CameraSettings, time_last: bool) -> int | None:
    """The customary axis, unless the frames look far more like pictures along the other."""
    if len(array.axes) == 2:
        return None
    if array.time_axis is not None:
        return array.time_axis
    first, _, last = array.axes
    if settings.time_axis:
        return first if settings.time_axis == "first" else last
    lengths = tuple(array.shape[axis] for axis in array.axes)
    by_first, by_last = lengths[1:], lengths[:2]
    usual, other = (by_last, by_first) if time_last else (by_first, by_last)
    is_slim = _aspect(usual) > 2 * _aspect(other) and max(usual) >= 100 and min(other) > 3
    if not _is_detector(usual) and (_is_detector(other) or is_slim):
        cause = (
            f"Its array of {_size(lengths)} may be {lengths[0]} frames of {_size(by_first)} (time "
            f"first), or {lengths[2]} frames of {_size(by_last)} (time last)."
        )
        remedy = "Say which axis is time: time_axis (--time-axis first or last)."
        raise Question(None, cause, remedy, "time_axis", ("first", "last"))
    return last if time_last else first


def _choose(stacks: list[StoredArray], arrays: list[StoredArray], name: str | None) -> StoredArray:
    if name:
        by_name = {array.name: array for array in arrays + stacks}
        if name.lstrip("/") not in by_name:
            raise unknown_name(None, "variable", name, [array.name for array in stacks[:20]])
        return by_name[name.lstrip("/")]
    pictures = [array for array in stacks if _may_be_frames(array)]
    likely = [array for array in pictures if len(array.axes) == 3] or pictures
    if not likely:
        held = listed([str(array) for array in stacks]) or "no array of numbers"
        remedy = "Save frames as one array of rows, columns and time, and readings as a CSV file."
        raise InputError(None, f"It holds {held}, and no thermograph.", remedy)
    if len(likely) > 1:
        cause = f"Several arrays may be the frames: {listed([str(array) for array in likely])}."
        remedy = "Choose one: variable (--variable NAME)."
        raise Question(None, cause, remedy, "variable", [array.name for array in likely[:50]])
    return likely[0]


def _may_be_frames(array: StoredArray) -> bool:
    lengths = sorted(array.shape[axis] for axis in array.axes)
    if len(lengths) == 2:
        return lengths[0] > 3 and _aspect(lengths) <= 8
    return len(lengths) == 3 and lengths[0] > 1


def _with_numbered_joined(arrays: list[StoredArray]) -> Iterator[StoredArray]:
    """Frames of one size that are numbered, as cells or Frame1, Frame2... are, become one stack."""
    groups: dict[tuple, list[tuple[int, StoredArray]]] = defaultdict(list)
    for array in arrays:
        parts = _LAST_NUMBER.fullmatch(array.name)
        if parts and len(array.axes) == 2:
            name = f"{parts[1]}#{parts[3]}".replace("{#}", "").replace("(#)", "")
            groups[name, array.shape, array.dtype].append((int(parts[2]), array))
        else:
            yield array
    for (name, shape, _), numbered in groups.items():
        parts_in_order = [array for _, array in sorted(numbered, key=lambda pair: pair[0])]
        first = parts_in_order[0]
        if len(numbered) == 1:
            yield first
            continue
        read = partial(_read_part, parts_in_order)
        yield replace(first, name=name, shape=(len(numbered), *shape), read=read, time_axis=0)


def _read_part(parts: list[StoredArray], index: Index) -> NDArray:
    chosen = parts[index[0]]
    if isinstance(chosen, list):
        return np.array([part.read(index[1:]) for part in chosen])
    return chosen.read(index[1:])


def _holds_times(array: StoredArray, count: int) -> bool:
    is_list = count > 1 and math.prod(array.shape) == count == max(array.shape)
    return is_list and _TIME_NAME.fullmatch(array.name) is not None


def _time_unit(array: StoredArray) -> float | None:
    """Seconds in the unit that the array states, or that its name ends in."""
    parts = _TIME_NAME.fullmatch(array.name)
    unit = find_unit(array.unit.partition(" since ")[0] or (parts and parts[1]) or "")
    return unit.factor if unit and unit.si == "s" else None


def _timed(recording: Recording, clock: StoredArray) -> Recording:
    stamps: Floats = clock.read(len(clock.shape) * (slice(None),)).astype(float).ravel()
    seconds, warnings = _time_unit(clock), recording.warnings
    if seconds is None:
        text = (
            f"The times in {clock.name} name no unit, and were taken as seconds. If they are not, "
            f"set {named('interval')}."
        )
        warnings += (Diagnostic(text, "assumed_unit", setting="camera.interval"),)
    source = f"the variable {clock.name}"
    return replace(recording, times=stamps * (seconds or 1), time_source=source, warnings=warnings)


def _is_detector(shape: tuple[int, ...]) -> bool:
    return tuple(sorted(shape)) in DETECTORS


def _aspect(shape: tuple[int, ...] | list[int]) -> float:
    return max(shape) / max(min(shape), 1)


def _size(shape: tuple[int, ...]) -> str:
    return " × ".join(map(str, shape))
