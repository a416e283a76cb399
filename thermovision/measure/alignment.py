"""When the camera started on the logger's clock, from the two signals alone."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import least_squares

from thermovision.core.arrays import Floats, Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.quantity import Quantity
from thermovision.core.series import Series
from thermovision.measure.agreement import correlation_factor, covered

BY_CLOCKS = "the clocks"

_FEWEST_POINTS = 8
_SEARCH_POINTS = 300
_MOST_OFFSETS = 20_000
_LEAST_EXPLAINED = 0.5  # share of the camera's variance that the contact sensor must explain
# A camera's slight non-linearity mimics drift, so drift must stand well clear of its uncertainty.
_DRIFT_SIGNIFICANCE = 5.0
_LARGEST_DRIFT = 0.1
_WEAKEST_OFFSET = 5.0  # s; clocks that agree with a less certain one serve better
# A region's mean and a point never have quite the same curve, and what of the difference resembles
# a shift leaves no residual. This share of the rise, rms, is that of a region a sixth of the face.
_UNLIKENESS = 5e-4


@dataclass(frozen=True)
class Alignment:
    """Logger's time = `offset` + (1 + `drift`) × the time since the first frame."""

    offset: Quantity
    drift: Quantity | None = None  # None where the data cannot show one
    source: str = "the signals"
    warnings: tuple[str, ...] = ()

    def logger_time(self, camera_time: Floats) -> Floats:
        return self.offset.value + (1 + (self.drift.value if self.drift else 0.0)) * camera_time

    def moved(self, camera: Series) -> Series:
        return replace(camera, time=self.logger_time(camera.time))


def align(
    camera: Series, contact: Series, clocks: float | None = None, drift: float | None = None
) -> Alignment:
    """Lay the camera's curve on the contact sensor's, whatever its bias and gain.

    `clocks` is the offset by the two devices' clocks, which serves where the signals cannot.
    `drift` fixes the drift instead of looking for one.
    """
    camera, contact = _clean(camera), _clean(contact)
    try:
        found = _by_signals(camera, contact, drift)
    except InputError as error:
        if clocks is None or not _overlaps(camera, contact, clocks):
            raise
        return _by_clocks(clocks, drift, error.cause)
    if clocks is None or not _overlaps(camera, contact, clocks):
        return found
    apart = abs(found.offset.value - clocks)
    if apart < 2.0 + 3 * found.offset.uncertainty:
        if found.offset.uncertainty > _WEAKEST_OFFSET:
            return _by_clocks(clocks, drift, "The signals hardly fix the camera's offset.")
        return found
    warning = f"The clocks and the signals give offsets {apart:.1f} s apart; the signals' is used."
    return replace(found, warnings=(*found.warnings, _warning(warning, "clocks_disagree")))


def _by_clocks(clocks: float, drift: float | None, cause: str) -> Alignment:
    warning = f"{cause} The offset is from the clocks, which may be set differently."
    fixed = None if drift is None else Quantity(drift)
    return Alignment(Quantity(clocks, 1.0, "s"), fixed, BY_CLOCKS, (_warning(warning),))


def _warning(text: str, code: str = "weak_alignment") -> Diagnostic:
    return Diagnostic(text, code, setting="camera.offset")


def _clean(series: Series) -> Series:
    known = series.known()
    return known.where(np.diff(known.time, prepend=-np.inf) > 0)


def _overlaps(camera: Series, contact: Series, offset: float) -> bool:
    return len(contact.time) > 1 and covered(contact, camera.time + offset).sum() >= 2


def _cannot(cause: str) -> InputError:
    remedy = "Check the region and the channel, or give the camera's offset."
    return InputError(None, f"The camera cannot be aligned by its signal: {cause}.", remedy)


def _by_signals(camera: Series, contact: Series, drift: float | None) -> Alignment:
    if min(len(camera.time), len(contact.time)) < _FEWEST_POINTS:
        raise _cannot(f"it and the log each need {_FEWEST_POINTS} usable readings")
    if np.ptp(camera.values) == 0 or np.ptp(contact.values) == 0:
        raise _cannot("one of the two temperatures never changes")
    steady = replace(camera, time=camera.time * (1 + (drift or 0.0)))
    matches = [_refine(steady, contact, offset) for offset in _likely_offsets(steady, contact)]
    best = max(matches, key=lambda match: match.evidence, default=None)
    if best is None or best.explained < _LEAST_EXPLAINED or not math.isfinite(best.spread[0]):
        raise _cannot("its curve does not resemble the contact sensor's")
    warnings = _ambiguities(best, matches, float(np.median(np.diff(camera.time))))
    shown = None if drift is None else Quantity(drift)
    if drift is None:
        drifting = _refine(camera, contact, best.offset, drifts=True)
        is_clear = _DRIFT_SIGNIFICANCE * drifting.spread[1] < abs(drifting.drift) < _LARGEST_DRIFT
        # With one short event, a drift and another offset match alike and gain nothing.
        if is_clear and drifting.evidence - best.evidence > _DRIFT_SIGNIFICANCE**2:
            best, shown = drifting, Quantity(drifting.drift, float(drifting.spread[1]))
    return Alignment(Quantity(best.offset, float(best.spread[0]), "s"), shown, warnings=warnings)


@dataclass(frozen=True, eq=False)
class _Candidate:
    offset: float
    drift: float
    spread: Floats  # standard uncertainties of the offset and, if it was free, the drift
    explained: float
    evidence: float  # log-likelihood ratio against a camera that sees nothing


def _ambiguities(best: _Candidate, rivals: list[_Candidate], interval: float) -> tuple[str, ...]:
    reach = max(interval, 5 * best.spread[0])
    for rival in rivals:
        if abs(rival.offset - best.offset) > reach and 1 - rival.explained < 1.3 * (
            1 - best.explained
        ):
            text = f"An offset of {rival.offset:.1f} s matches the signals about as well."
            return (_warning(text),)
    if best.spread[0] > max(interval, 2.0):
        text = f"The signals fix the camera's offset only to ± {2 * best.spread[0]:.0f} s."
        return (_warning(text),)
    return ()


def _likely_offsets(camera: Series, contact: Series) -> Floats:
    """The few offsets with most evidence, among all at which the two overlap."""
    shorter = min(np.ptp(camera.time), np.ptp(contact.time))
    first = contact.time[0] - camera.time[-1] + shorter / 4
    last = contact.time[-1] - camera.time[0] - shorter / 4
    count = int(min(2 * _SEARCH_POINTS * (last - first) / shorter, _MOST_OFFSETS))
    offsets = np.linspace(first, last, count)[:, np.newaxis]
    if np.ptp(camera.time) == shorter:
        probe, other, shifts = camera, contact, offsets
    else:
        probe, other, shifts = contact, camera, -offsets
    picks = np.unique(np.linspace(0, len(probe.time) - 1, _SEARCH_POINTS).astype(int))
    times = probe.time[picks] + shifts
    inside = (times >= other.time[0]) & (times <= other.time[-1])
    evidence = _evidence(np.interp(times, other.time, other.values), probe.values[picks], inside)
    padded = np.pad(evidence, 1)
    peaks = np.flatnonzero((evidence > padded[:-2]) & (evidence >= padded[2:]))
    return offsets[peaks[np.argsort(-evidence[peaks])][:3], 0]


def _evidence(x: Floats, y: Floats, inside: Mask) -> Floats:
    """For each row of `x`: how much better a rising line in it predicts `y` than a constant."""
    count = np.maximum(inside.sum(axis=1, keepdims=True), 1)
    x, y = ((v - (v * inside).sum(axis=1, keepdims=True) / count) * inside for v in (x, y))
    xy, xx, yy = ((a * b).sum(axis=1) for a, b in ((x, y), (x, x), (y, y)))
    explained = np.maximum(xy, 0) ** 2 / np.maximum(xx * yy, np.finfo(float).tiny)
    enough = count[:, 0] >= _FEWEST_POINTS
    return -count[:, 0] * np.log(np.maximum(1 - explained, 1e-12)) * enough


def _widened(
    spread: float, residuals: Callable[[Floats], Floats], timing: Floats, time: Floats
) -> float:
    """The offset's `spread`, or more if offsets far beyond it match as well but for noise.

    On a cooling tail a shift looks like a gain, and the best match is a mere dip in the noise.
    """
    margin = 5 * math.sqrt(2 / len(time))  # five standard deviations of a sum of squares
    limit = np.sum(residuals(timing) ** 2) * (1 + margin)
    # If `spread` holds, the squares have grown by twice the margin at this distance.
    distance = max(spread * math.sqrt(2 * margin * len(time)), 3 * float(np.median(np.diff(time))))
    along = np.eye(len(timing))[0]
    while distance < np.ptp(time) and any(
        np.sum(residuals(timing + side * distance * along) ** 2) < limit for side in (-1, 1)
    ):
        spread, distance = distance / 2, 1.3 * distance
    return spread


def _refine(camera: Series, contact: Series, offset: float, drifts: bool = False) -> _Candidate:
    """Least squares near `offset`, reading the denser series at the times of the sparser."""
    at_frames = np.median(np.diff(camera.time)) >= np.median(np.diff(contact.time))
    sparse, dense = (camera, contact) if at_frames else (contact, camera)
    curve = PchipInterpolator(dense.time, dense.values)

    def dense_time(time: Floats, shift: float, drift: float = 0.0) -> Floats:
        return shift + (1 + drift) * time if at_frames else (time - shift) / (1 + drift)

    def residuals(timing: Floats) -> Floats:
        x = curve(np.clip(dense_time(sparse.time, *timing), dense.time[0], dense.time[-1]))
        x = x - x.mean()
        return y - x * (x @ y) / max(x @ x, np.finfo(float).tiny)

    sparse = sparse.where(covered(dense, dense_time(sparse.time, offset)))
    if len(sparse.time) < _FEWEST_POINTS or np.ptp(sparse.values) == 0:
        return _Candidate(offset, 0.0, np.full(2, np.inf), 0.0, 0.0)
    y = sparse.values - sparse.values.mean()
    start = np.array([offset, 0.0][: 1 + drifts])
    steps = np.array([1.0, 1 / np.ptp(sparse.time)][: 1 + drifts]) * np.median(np.diff(sparse.time))
    solution = least_squares(lambda move: residuals(start + move * steps), np.zeros_like(start))
    timing = start + solution.x * steps
    # Slopes across whole samples, so that the dense series' noise does not pass for signal.
    slopes = np.column_stack(
        [(residuals(timing + step) - residuals(timing - step)) / 2 for step in np.diag(steps)]
    )
    left = solution.fun
    variance = left @ left / (len(y) - 2 - len(start)) * correlation_factor(left)
    variance += len(y) * (_UNLIKENESS * np.ptp(y)) ** 2
    information = slopes.T @ slopes
    if np.linalg.det(information) > 0 and np.linalg.cond(information) < 1e12:
        spread = np.sqrt(variance * np.diag(np.linalg.inv(information))) * steps
    else:
        spread = np.full(2, np.inf)
    spread[0] = _widened(spread[0], residuals, timing, sparse.time)
    unexplained = max(float(left @ left / (y @ y)), 1e-12)
    drift = float(timing[1]) if drifts else 0.0
    return _Candidate(
        float(timing[0]), drift, spread, 1 - unexplained, -len(y) * math.log(unexplained)
    )
