"""First guesses, by trying a model's shapes on the curve.

For a given shape (a Biot number, a dimension), every material gives the same curve, stretched in
time by its diffusivity and in height by its conductivity. So one evaluation a shape serves a search
over all materials and starts. Height and baseline are solved for, since a late curve shows neither.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from scipy.ndimage import median_filter

from thermovision import Case, Floats, InputError, Series, Values
from thermovision_models.common.curves import until_cooling
from thermovision_models.common.heating import superposed, switches
from thermovision_models.common.parameters import require_positive
from thermovision_models.common.transient import Response

Candidate = TypeVar("Candidate")

_LN_TIMES = np.linspace(-7, 16, 400)  # in diffusion times, length²/diffusivity
_TIMES = np.exp(_LN_TIMES)
_ONE_DIFFUSION_TIME = np.searchsorted(_TIMES, 1)
# The first grids, in lengths of the curve: diffusion times, and times from start to half rise.
_STRETCHES = np.geomspace(1e-5, 30, 24)
# Every short time fits a late curve fairly well, which in one band would hide a narrow best fit.
_STRETCHES_OF_ANY_START = np.split(np.geomspace(1e-3, 30, 20), 2)
_LEADS = np.geomspace(1e-3, 3, 24)
_ZOOM = np.linspace(-1.2, 1.2, 7)  # in steps of the grid before
_ZOOMS = 4
_EVENLY = np.linspace(0, 1, 41)  # the edges of bins
_SCANNED = 300  # points
_HEATER_PIECES = 8


@dataclass(frozen=True)
class _Trial:
    explained: float
    gain: float
    diffusion_time: float
    start: float
    shape: int


def guess_material(
    case: Case, response: Response, shapes: Sequence[Values] = ({},)
) -> dict[str, float]:
    """Material, start and the best of `shapes`, which are values for a conductivity of 1.

    Power, density and distance are guessed too, each for when the material is known instead.
    """
    assert case.curve is not None
    known, heater = case.values, case.inputs.get("heater")
    require_positive(known, "power", "density", "duration")
    length = known.get("distance") or known.get("radius", 1e-3)
    unit = {**known, "conductivity": 1.0, "specific_heat": length**-2, "density": 1.0}
    tables = [response(_TIMES, {**unit, **shape}) for shape in shapes]
    endless = "duration" in case.free and math.isinf(known["duration"]) and heater is None
    curve = until_cooling(case.curve) if endless else case.curve
    start = None if "start" in case.free and not known["start"] else known["start"]

    def best(sign: int) -> _Trial:
        search = _Search(replace(curve, values=sign * curve.values), known["duration"], heater)
        return search.best(tables, 0.0 if heater else start)

    match = best(1)
    # With swapped leads, the recovery after a pulse would pass for a slow rise.
    falls = (
        match.explained < 0.8 * curve.values.std() and best(-1).explained > 1.2 * match.explained
    )
    gain, diffusivity = require_rise(0 if falls else match.gain), length**2 / match.diffusion_time
    conductivity = known.get("conductivity", known["power"] / gain)
    specific_heat = known.get("specific_heat", conductivity / diffusivity / known["density"])
    stated = conductivity / specific_heat / known["density"]
    return {
        **shapes[match.shape],
        "conductivity": conductivity,
        "specific_heat": specific_heat,
        "density": conductivity / diffusivity / specific_heat,
        **({"distance": math.sqrt(stated * match.diffusion_time)} if "distance" in known else {}),
        "power": gain * conductivity,
        "start": match.start,
        "duration": curve.time[-1] - match.start if endless else known["duration"],
    }


def best_shape(
    curve: Series,
    shape: Callable[[Floats, Candidate], Floats],
    candidates: Sequence[Candidate],
    sign: float = 0,
) -> tuple[Candidate, float]:
    """The candidate, and the gain, for which gain · shape(time, candidate) + constant fits best.

    The gain has that `sign`, or with 0 either.
    """
    every = max(curve.time.size // _SCANNED, 1)
    time, values = curve.time[::every], curve.values[::every]
    shapes = np.array([shape(time, candidate) for candidate in candidates])
    shapes -= shapes.mean(axis=1, keepdims=True)
    sizes = np.linalg.norm(shapes, axis=1)
    if not sizes.max() > 0:
        raise InputError(
            None,
            "The model does not change during this curve.",
            "Check that start is on the curve's own time axis.",
        )
    sizes[sizes < 1e-9 * sizes.max()] = np.inf
    shares = shapes @ (values - values.mean()) / sizes
    best = int(np.argmax(sign * shares if sign else np.abs(shares)))
    return candidates[best], float(shares[best] / sizes[best])


def require_rise(gain: float) -> float:
    """The gain of a heated model, which cannot be negative."""
    if not gain > 0:
        raise InputError(
            None,
            "The curve does not rise while the heater is on.",
            "Check the channel and its polarity, and start and duration.",
        )
    return gain


class _Search:
    """A grid over the diffusion time and the start, closing in on the best."""

    def __init__(self, curve: Series, duration: float, heater: Series | None) -> None:
        half = _half_way(curve.values)
        self.half_time, self.end = curve.time[half], curve.time[-1]
        self.span = max(self.end - curve.time[0], 1e-9)
        self.time, self.rise, self.weights = _binned(curve, half)
        self.moments, self.jumps = switches(0.0, duration, heater)
        if self.moments.size > _HEATER_PIECES:
            self.moments, self.jumps = _coarse(self.moments, self.jumps, self.end)

    def best(self, tables: Sequence[Floats], start: float | None) -> _Trial:
        """Each table is a step response at `_LN_TIMES`. With no `start`, that is searched too."""
        if start is None:
            bands = [self.span * band for band in _STRETCHES_OF_ANY_START]
        else:
            elapsed = self.end - start - self.moments.min(initial=math.inf)
            bands = [max(self.span, elapsed) * _STRETCHES]
        matches = [
            self._close_in(table, shape, band, start)
            for shape, table in enumerate(tables)
            for band in bands
        ]
        return max(matches, key=lambda match: match.explained)

    def _close_in(
        self, table: Floats, shape: int, stretches: Floats, start: float | None
    ) -> _Trial:
        leads = self.span * _LEADS
        for _ in range(_ZOOMS):
            starts = self.half_time - leads if start is None else np.array([start])
            explained, gains = self._compare(table, stretches, starts)
            row, column = divmod(int(np.argmax(explained)), starts.size)
            stretch = stretches[row]
            stretches, leads = _around(stretches, row), _around(leads, column)
        return _Trial(explained[row, column], gains[row, column], stretch, starts[column], shape)

    def _compare(self, table: Floats, stretches: Floats, starts: Floats) -> tuple[Floats, Floats]:
        """The rms that each stretch and start explains, and the gain with which it does."""

        def steps(lag: Floats) -> Floats:
            return np.interp(np.log(lag) - np.log(stretches)[:, None], _LN_TIMES, table)

        curves = superposed(steps, self.time - starts[:, None], self.moments, self.jumps)
        curves -= (curves @ self.weights)[..., None]
        sizes = np.sqrt(curves**2 @ self.weights)
        sizes[sizes <= 1e-7 * abs(table[_ONE_DIFFUSION_TIME])] = np.inf  # only rounding
        explained = curves @ (self.rise * self.weights) / sizes
        return explained, explained / sizes


def _around(grid: Floats, index: int) -> Floats:
    return grid[index] * (grid[1] / grid[0]) ** _ZOOM


def _half_way(rise: Floats) -> int:
    """Where the curve is first half way up to its peak, past any lone spike."""
    smooth = median_filter(rise, 3)
    peak = int(np.argmax(smooth))
    return int(np.argmax(smooth >= (smooth[: peak + 1].min() + smooth[peak]) / 2))


def _binned(curve: Series, fine: int) -> tuple[Floats, Floats, Floats]:
    """Mean times, mean values and weights, in bins that are narrowest at the index `fine`."""
    size = curve.time.size
    away = size ** _EVENLY[::2]
    edges = np.concatenate([size * _EVENLY, fine - away, fine + away])
    edges = np.unique(edges.clip(0, size).astype(int))
    firsts, counts = edges[:-1], np.diff(edges)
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
