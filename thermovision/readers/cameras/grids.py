"""Grids of bare numbers, as in TIFF, NumPy and text files: temperatures, or counts to be scaled."""

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from thermovision.calibration.units import TEMPERATURE_UNITS, find_unit
from thermovision.core.arrays import ZERO_CELSIUS
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import Question
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame
from thermovision.readers.settings import CameraSettings

_TO_CELSIUS = {key: (u.factor, -u.zero * u.factor) for key, u in TEMPERATURE_UNITS.items()}
SURELY_COUNTS = 2000.0  # hotter than the coldest part of any scene
DETECTORS = {  # the usual sizes: rows, columns
    (8, 8), (12, 16), (24, 32), (32, 32), (40, 60), (60, 80), (62, 80), (64, 80), (84, 120),
    (90, 120), (120, 160), (156, 206), (180, 240), (192, 256), (240, 320), (256, 320), (256, 336),
    (288, 382), (288, 384), (348, 464), (480, 640), (512, 640), (768, 1024), (1024, 1280),
}  # fmt: skip


def grid_frames(
    read: Callable[[int], NDArray], settings: CameraSettings, unit: str | None = None
) -> Callable[[int, Radiometry], Frame]:
    """A recording's `frame`, from a function that reads grids. `unit` is the file's own word."""
    return lambda index, _: _frame(read(index), settings, unit)


@np.errstate(all="ignore")
def _frame(grid: NDArray, settings: CameraSettings, unit: str | None) -> Frame:
    whole = grid.dtype.kind in "iu"
    if unit in _TO_CELSIUS:
        step, zero = _TO_CELSIUS[unit]
    elif settings.kelvin_per_count:
        step, zero = settings.kelvin_per_count, settings.count_zero
    elif settings.temperature_unit or not (whole or unit):
        step, zero = _TO_CELSIUS[settings.temperature_unit or "C"]
    else:
        raise Question(
            None,
            "It holds counts, and does not say what temperature a count stands for.",
            "Give kelvin_per_count (--kelvin-per-count K): FLIR's cores use 0.04 or 0.01.",
            "kelvin_per_count",
            ("0.04", "0.01", "0.1"),
        )
    celsius = grid.astype(np.float32, order="C")
    if (step, zero) != (1, 0):
        celsius *= step
        celsius += zero
    # Marks for "no data", such as −9999 and ±3.4e38, are not temperatures.
    if not (celsius.min() > 0.01 - ZERO_CELSIUS and celsius.max() < 1e6):
        celsius[(celsius <= 0.01 - ZERO_CELSIUS) | (celsius >= 1e6)] = np.nan
    if whole and grid.max() == (top := np.iinfo(grid.dtype).max):
        return Frame(celsius, grid == top)
    return Frame(celsius)


def unit_key(written: str) -> str | None:
    """The key (C, F or K) of a unit of temperature as a file writes it."""
    unit = find_unit(re.sub(r"(?i)^deg(rees?)?[_ ]?", "", written))
    return next((key for key, known in TEMPERATURE_UNITS.items() if known == unit), None)


def are_grey_levels(values: NDArray) -> bool:
    """Whether numbers of any type look like an 8-bit picture's."""
    low, high = values.min(), values.max()
    return bool(low >= 0 and max(64, low + 4) < high < 256 and not np.any(values % 1))


def unit_warnings(values: NDArray, settings: CameraSettings, written: str = "") -> tuple[str, ...]:
    """A warning if numbers that are taken as °C, for want of a unit, seem to be something else."""
    is_settled = settings.temperature_unit or settings.kelvin_per_count or unit_key(written)
    if is_settled or values.dtype.kind != "f":
        return ()
    known = values[np.isfinite(values) & (values != 0)].astype(float)  # 0 often pads a picture
    coldest = np.percentile(known, 5) if known.size else 0
    if coldest > SURELY_COUNTS:
        setting, remedy = "kelvin_per_count", "counts, set kelvin_per_count (--kelvin-per-count K)"
    else:
        setting, remedy = "temperature_unit", "kelvin, set temperature_unit (--temperature-unit K)"
    if written:
        text = f'Its numbers are in "{written}", which is no temperature, but were taken as °C.'
    elif are_grey_levels(values):
        text = "Its numbers are whole and lie within 0 to 255, but were taken as °C."
        setting, remedy = "scale", "grey levels, give the scale (--palette grey --scale LOW HIGH)"
    elif known.size and 100 < np.median(known) < SURELY_COUNTS and not np.any(known % 1):
        text = "Its numbers are whole and high, but were taken as °C."
        setting = "kelvin_per_count"
        remedy = (
            "tenths, set kelvin_per_count and count_zero (--kelvin-per-count 0.1 --count-zero 0)"
        )
    elif coldest >= 230:
        text = "Its numbers name no unit and are high, but were taken as °C."
    else:
        return ()
    return (
        Diagnostic(f"{text} If they are {remedy}.", "assumed_unit", setting=f"camera.{setting}"),
    )
