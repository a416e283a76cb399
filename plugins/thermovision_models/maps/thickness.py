"""The thickness of the slab whose response has each pixel's shape, at a given diffusivity."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from thermovision import Diagnostic, Floats, Histories, Map, MapMethod, MapResult, Parameter, Series
from thermovision_models.common.laplace import Complexes, step_response
from thermovision_models.maps.window import END, START, frames_after, group_frames

_GROUPS = 40  # in equal steps of √t
_SLABS = 96  # thicknesses that are tried
_FEWEST_GROUPS = 8
_ENOUGH = 0.7  # Fourier number: later frames add little but heat that flows sideways
_CLEAR = 25.0  # χ² by which a slab must beat the thinnest and the thickest
# Still air's heat transfer coefficient over a solid's volumetric heat capacity, in m/s. A freer
# loss would stand in for the heat that flows sideways out of thin places, and thin all the others.
_MOST_LOSS = 12 / 2e6
_LEAST_ERROR = 0.01  # relative: of the steps between the slabs, and of the shared start and loss
_SAMPLED_PIXELS = 300
_PIXELS_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class _Slabs:
    thicknesses: Floats
    diffusivity: float
    is_flash: bool
    is_lit: bool
    start: float
    loss: float = 0.0  # 1/m: the heat transfer coefficient of both faces over the conductivity

    def responses(self, time: Floats) -> Floats:
        """Thicknesses × times, at any scale."""

        def transfer(p: Complexes) -> Complexes:
            wave = np.sqrt(p / self.diffusivity)
            decay, biot = np.exp(-np.outer(self.thicknesses, wave)), self.loss / wave
            sinh, cosh = 1 - decay**2, 1 + decay**2
            seen = cosh + biot * sinh if self.is_lit else 2 * decay
            return seen / (wave * ((1 + biot**2) * sinh + 2 * biot * cosh)) * p**self.is_flash

        since = time - self.start
        return step_response(transfer, np.maximum(since, 1e-9)) * (since > 0)


def thickness_map(
    histories: Histories,
    diffusivity: float,
    start: float | None,
    end: float,
    heating: str,
    face: str,
) -> MapResult:
    """Each pixel has its own height and level; the start and the surface loss are shared."""
    start = histories.start() if start is None else start
    frames = histories.time
    used = frames_after(frames, start, end)
    groups = np.where(frames <= start, 0, group_frames(np.sqrt(frames - start), used, _GROUPS))
    found = histories.average(groups)
    time, weights = found.time, np.sqrt(found.counts)
    curves = found.temperatures.reshape(len(time), -1)
    known = np.flatnonzero(np.isfinite(curves[0]))
    sampled = curves[:, known[:: len(known) // _SAMPLED_PIXELS + 1]]
    depths = np.sqrt(diffusivity * (time[time > start][[0, -1]] - start))
    thicknesses = np.geomspace(depths[0] / 2, 5 * depths[1], _SLABS)
    kinds = [heating == "flash"] if heating != "auto" else [True, False]
    slabs, _ = min(
        (
            _shared(
                _Slabs(thicknesses, diffusivity, kind, face == "heated", start),
                frames,
                time,
                weights,
                sampled,
            )
            for kind in kinds
        ),
        key=lambda each: each[1],
    )
    shapes, lossless = slabs.responses(time), replace(slabs, loss=0.0).responses(time)
    logarithm, spread = np.full((2, curves.shape[1]), np.nan)
    for first in range(0, len(known), _PIXELS_AT_ONCE):
        histories.progress.check()
        part = known[first : first + _PIXELS_AT_ONCE]
        logarithm[part], spread[part] = _best_windows(slabs, shapes, time, weights, curves[:, part])
        # Loss and sideways flow look alike, so half of what the loss changes is doubtful.
        without, _ = _best_windows(slabs, lossless, time, weights, curves[:, part])
        spread[part] = np.hypot(spread[part], np.nan_to_num(without - logarithm[part], nan=0.5) / 2)
    # The heat has crossed a thinner slab by the first frame, and leaves nothing to time.
    thinnest = math.sqrt(diffusivity * (time[time > slabs.start][0] - slabs.start) / _ENOUGH)
    logarithm[logarithm < math.log(thinnest)] = np.nan
    thickness = np.exp(logarithm).reshape(histories.shape).astype(np.float32)

    def fitted(x: int, y: int) -> Series:
        own = float(thickness[y, x])
        if math.isnan(own):
            return Series(time[:0], time[:0])
        early = diffusivity * (time - start) <= max(1.5 * _ENOUGH * own**2, depths[0] ** 2)
        early[:_FEWEST_GROUPS] = True
        shape = replace(slabs, thicknesses=np.array([own])).responses(time[early])[0]
        line = np.polyfit(shape, found.temperatures[early, y, x], 1, w=weights[early])
        return Series(time[early], np.polyval(line, shape))

    text = (
        f"The recording shows thicknesses from {1e3 * thinnest:.2g} to {1.5e3 * depths[1]:.2g} mm. "
        "Each pixel is taken as a slab of its own, so a defect narrower than about five times its "
        "depth reads too thick. The uncertainty leaves out that of the diffusivity."
    )
    values = {"start": float(slabs.start), "heating": "flash" if slabs.is_flash else "step"}
    uncertainty = thickness * np.hypot(spread, _LEAST_ERROR).reshape(histories.shape).astype(
        np.float32
    )
    maps = {"thickness": Map("Thickness", "m", thickness, uncertainty)}
    return MapResult(maps, values, fitted, [Diagnostic(text, "thickness_range", "note")])


def _misfits(shapes: Floats, weights: Floats, curves: np.ndarray) -> Floats:
    """Shapes × pixels: the squares left by the best positive height and any level."""
    level = weights / np.linalg.norm(weights)
    x, y = shapes.T * weights[:, None], curves * weights[:, None]
    x, y = x - np.outer(level, level @ x), y - np.outer(level, level @ y)
    along = (x / (np.linalg.norm(x, axis=0) + 1e-300)).T @ y
    return np.maximum(np.einsum("tp,tp->p", y, y) - np.maximum(along, 0) ** 2, 1e-12)


def _minimum(misfits: Floats) -> tuple[Floats, Floats, Floats]:
    """For each pixel, by a parabola: where the least misfit lies, its size, and the bend there."""
    best = misfits.argmin(axis=0).clip(1, len(misfits) - 2)
    left, centre, right = (misfits[best + side, np.arange(len(best))] for side in (-1, 0, 1))
    bend = np.maximum(left - 2 * centre + right, 1e-300)
    step = ((left - right) / (2 * bend)).clip(-1, 1)
    least = centre + step * (right - left + step * bend) / 2
    return best + step, np.maximum(least, 1e-4 * misfits.min(axis=0)), bend


def _shared(
    slabs: _Slabs, frames: Floats, time: Floats, weights: Floats, curves: np.ndarray
) -> tuple[_Slabs, float]:
    """`slabs` with the start and the loss that suit most pixels, and the misfit that is left.

    The start may move a little, because a lamp takes time to glow and the light enters the surface.
    """
    interval = float(np.median(np.diff(frames)))
    reach = interval / 2 if slabs.is_flash else max(interval, 0.03 * (time[-1] - slabs.start))

    def trial(shares: Floats) -> _Slabs:
        loss = shares[1] * _MOST_LOSS / slabs.diffusivity
        return replace(slabs, start=slabs.start + 0.98 * reach * shares[0], loss=loss)

    def misfit(shares: Floats) -> float:
        _, least, _ = _minimum(_misfits(trial(shares).responses(time), weights, curves))
        return float(np.mean(np.log(least)))

    simplex = [(0.0, 0.05), (-0.3, 0.05), (0.0, 0.4)]
    options = {"initial_simplex": simplex, "xatol": 0.003, "fatol": 0.003}
    best = minimize(
        misfit, simplex[0], method="Nelder-Mead", bounds=[(-1, 1), (0, 1)], options=options
    )
    return trial(best.x), best.fun


def _best_windows(
    slabs: _Slabs, shapes: Floats, time: Floats, weights: Floats, curves: np.ndarray
) -> tuple[Floats, Floats]:
    """Each pixel's ln thickness and its uncertainty, from the shortest window that is enough.

    The uncertainty is that of the scatter, and half of what a window twice as long would change.
    """
    since, logarithms = time - slabs.start, np.log(slabs.thicknesses)
    ends = np.unique(np.searchsorted(since, since[-1] * 2 ** -np.arange(0, 8, 0.5), "right"))
    ends = ends[ends >= min(_FEWEST_GROUPS, len(time))]
    found, spreads = np.empty((2, len(ends), curves.shape[1]))
    for index, end in enumerate(ends):
        misfits = _misfits(shapes[:, :end], weights[:end], curves[:end])
        place, least, bend = _minimum(misfits)
        variance = least / max(end - 3, 1)
        is_clear = np.minimum(misfits[0], misfits[-1]) - least > _CLEAR * variance
        logarithm = np.interp(place, np.arange(len(logarithms)), logarithms)
        found[index] = np.where(is_clear, logarithm, np.nan)
        spreads[index] = np.sqrt(2 * variance / bend) * (logarithms[1] - logarithms[0])
    enough = slabs.diffusivity * since[ends - 1, None] >= _ENOUGH * np.exp(2 * found)
    enough[-1] = True
    chosen, pixels = enough.argmax(axis=0), np.arange(curves.shape[1])
    other = np.where(chosen + 2 < len(ends), chosen + 2, np.maximum(chosen - 2, 0))
    scatter = np.hypot(spreads[chosen, pixels], spreads[other, pixels])
    moved = np.abs(found[other, pixels] - found[chosen, pixels]) - 2 * scatter
    return found[chosen, pixels], np.hypot(spreads[chosen, pixels], np.fmax(moved, 0) / 2)


THICKNESS = MapMethod(
    "thickness",
    "Thickness",
    "The depth to the back face or to a gap, after a flash or during a step of heat.",
    thickness_map,
    [
        Parameter(
            "diffusivity",
            "m²/s",
            "Of the material",
            typical=1.1e-7,
            bounds=(1e-9, 2e-3),
            plausible=(1e-8, 2e-3),
            label="Thermal diffusivity",
        ),
        START,
        END,
        Parameter(
            "heating", "", "Its form", "auto", choices=("auto", "flash", "step"), label="Heating"
        ),
        Parameter("face", "", "The one in view", "heated", choices=("heated", "far"), label="Face"),
    ],
    optional=["start"],
)
