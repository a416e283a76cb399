"""A first guess for a heated body of any material.

For a given shape (a Biot number, a dimension), every material gives the same curve, stretched in
time by its diffusivity and in height by its conductivity. So one evaluation a shape serves a search
over all materials and starts. Height and baseline are solved for, since a late curve shows neither.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from thermovision import Case, Floats, Parameter, Series, Values
from thermovision_models.common import DISTANCE, MATERIAL, diffusivity, heat_capacity
from thermovision_models.heating import superposed, switches
from thermovision_models.scan import require_rise
from thermovision_models.transient import Response

_LN_TIMES = np.linspace(-7, 16, 400)  # in diffusion times, length²/diffusivity
_ZOOMS = 3
_BINS = 40
_HEATER_PIECES = 8


@dataclass(frozen=True)
class _Match:
    explained: float
    gain: float
    diffusion_time: float
    start: float


def guess_material(
    case: Case, response: Response, shapes: Sequence[Values] = ({},)
) -> dict[str, float]:
    """Material, start and the best of `shapes`, which are values for a conductivity of 1."""
    assert case.curve is not None
    known = case.values
    values = {**known, **with_typicals(known, (*MATERIAL, DISTANCE))}
    length = values["distance"] or values.get("radius", 1e-3)
    material_known = all(parameter.name in known for parameter in MATERIAL)
    pinned = material_known and "distance" in known
    search = _Search(case, length**2 / diffusivity(values) if pinned else None)
    unit = {**values, "conductivity": 1.0, "specific_heat": length**-2, "density": 1.0}
    matches = [search.best(response(np.exp(_LN_TIMES), {**unit, **shape})) for shape in shapes]
    match, shape = max(zip(matches, shapes, strict=True), key=lambda pair: pair[0].explained)
    gain, found = require_rise(match.gain), length**2 / match.diffusion_time
    if "power" in known:
        conductivity = known["power"] / gain
    else:
        conductivity = known.get("conductivity", found * heat_capacity(values))
    specific_heat = known.get("specific_heat", conductivity / found / values["density"])
    return {
        **shape,
        "conductivity": conductivity,
        "specific_heat": specific_heat,
        "density": conductivity / found / specific_heat,
        "distance": math.sqrt(diffusivity(values) * match.diffusion_time),
        "power": gain * conductivity,
        "start": match.start,
        "duration": search.duration,
    }


def with_typicals(known: Values, parameters: Sequence[Parameter]) -> dict[str, Any]:
    """The values of `parameters`: known, or else typical, or else their defaults."""
    return {each.name: known.get(each.name, each.typical or each.default) for each in parameters}


class _Search:
    """A grid over the diffusion time and the lead of the start, closing in on the best."""

    def __init__(self, case: Case, diffusion_time: float | None) -> None:
        assert case.curve is not None
        time, rise, heater = case.curve.time, case.curve.values, case.inputs.get("heater")
        span = max(float(np.ptp(time)), 1e-9)
        half, peak = _landmarks(rise)
        self.time, self.rise, self.weights = _binned(case.curve, half)
        self.duration = case.values.get("duration", max(time[peak] - time[half], span / 100))
        self.moments, self.jumps = switches(0.0, self.duration, heater)
        if heater is not None and self.moments.size > _HEATER_PIECES:
            self.moments, self.jumps = _coarse(self.moments, self.jumps, time[-1])
        start = 0.0 if heater is not None else case.values.get("start")
        if start is None:
            self.anchor, self.leads = time[half], span * np.geomspace(1e-3, 3, 16)
        else:
            self.anchor, self.leads = start + span, np.array([span])
            span = max(span, time[-1] - start - np.min(self.moments, initial=time[-1] - start))
        self.diffusion_times = (
            span * np.geomspace(1e-5, 30, 28)
            if diffusion_time is None
            else np.array([diffusion_time])
        )

    def best(self, table: Floats) -> _Match:
        """`table` is the step response at `_LN_TIMES`."""
        stretches, leads = self.diffusion_times, self.leads
        for _ in range(_ZOOMS):
            explained, gains = self._compare(table, stretches, self.anchor - leads)
            row, column = np.unravel_index(np.argmax(explained), explained.shape)
            start = self.anchor - leads[column]
            match = _Match(explained[row, column], gains[row, column], stretches[row], start)
            stretches, leads = _around(stretches, int(row)), _around(leads, int(column))
        return match

    def _compare(self, table: Floats, stretches: Floats, starts: Floats) -> tuple[Floats, Floats]:
        def steps(lag: Floats) -> Floats:
            return np.interp(np.log(lag) - np.log(stretches)[:, None], _LN_TIMES, table)

        shapes = superposed(steps, self.time - starts[:, None], self.moments, self.jumps)
        shapes -= (shapes @ self.weights)[..., None]
        sizes = np.sqrt(shapes**2 @ self.weights)
        sizes[sizes <= 1e-7 * np.interp(0, _LN_TIMES, table)] = np.inf  # rounding, not a shape
        explained = shapes @ (self.rise * self.weights) / sizes
        return explained, explained / sizes


def _around(grid: Floats, index: int) -> Floats:
    if grid.size == 1:
        return grid
    return grid[index] * (grid[1] / grid[0]) ** np.linspace(-1.2, 1.2, 7)


def _landmarks(rise: Floats) -> tuple[int, int]:
    """Where the curve is first half way up, and where it peaks, past any lone spike."""
    smooth = np.median([np.roll(rise, 1), rise, np.roll(rise, -1)], axis=0)
    peak = int(np.argmax(smooth))
    return int(np.argmax(smooth >= (smooth[: peak + 1].min() + smooth[peak]) / 2)), peak


def _binned(curve: Series, fine: int) -> tuple[Floats, Floats, Floats]:
    """Mean times, mean values and weights, in bins that are narrowest at the index `fine`."""
    size = curve.time.size
    away = np.geomspace(1, size, _BINS // 2)
    edges = np.concatenate([np.linspace(0, size, _BINS), fine - away, fine + away])
    firsts = np.unique(np.clip(edges, 0, size - 1).astype(int))
    counts = np.diff(firsts, append=size)
    time, values = (np.add.reduceat(x, firsts) / counts for x in (curve.time, curve.values))
    return time, values, counts / size


def _coarse(moments: Floats, jumps: Floats, end: float) -> tuple[Floats, Floats]:
    """A logged power as a few steady pieces of equal energy."""
    edges = np.append(moments, max(end, moments[-1]))
    energy = np.append(0, np.cumsum(np.cumsum(jumps) * np.diff(edges)))
    levels = energy[-1] * np.linspace(0.002, 0.998, _HEATER_PIECES + 1)
    bounds = np.interp(levels, np.maximum.accumulate(energy), edges)
    powers = np.diff(levels) / np.maximum(np.diff(bounds), 1e-12)
    return bounds, np.diff(powers, prepend=0, append=0)
