"""Grids of bare numbers, as in TIFF, NumPy and text files: temperatures, or counts to be scaled."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from thermovision.calibration.units import TEMPERATURE_UNITS
from thermovision.core.arrays import ZERO_CELSIUS
from thermovision.core.errors import Question
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame
from thermovision.readers.settings import CameraSettings

_TO_CELSIUS = {key: (u.factor, -u.zero * u.factor) for key, u in TEMPERATURE_UNITS.items()}
SURELY_COUNTS = 2000.0  # hotter than the coldest part of any scene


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


def unit_warnings(values: NDArray, settings: CameraSettings) -> tuple[str, ...]:
    """A warning if numbers that name no unit, and so are taken as °C, look like something else."""
    if settings.temperature_unit or settings.kelvin_per_count or values.dtype.kind != "f":
        return ()
    known = values[np.isfinite(values)]
    coldest = np.percentile(known.astype(float), 5) if known.size else 0
    if coldest < 230:
        return ()
    other = "kelvin, set temperature_unit (--temperature-unit K)"
    if coldest > SURELY_COUNTS:
        other = "counts, set kelvin_per_count (--kelvin-per-count K)"
    return (f"Its numbers name no unit and are high, but were taken as °C. If they are {other}.",)
