"""Whether a sequence's curve moves, told from its background, which should keep its colour."""

from dataclasses import dataclass

import numpy as np

from thermovision.calibration.colour.candidates import Candidates
from thermovision.calibration.colour.equalising import GRID
from thermovision.calibration.colour.scene import SceneSample, interpolation
from thermovision.core.arrays import Floats

_FEWEST_PIXELS, _LEAST_SHARE = 50, 0.35
_STEADY, _MOVING = 0.004, 0.015  # rms drifts, as shares of the span
_FROZEN = 0.3  # odds that a camera equalised once, and then kept that curve
_COINCIDENCE = 0.02  # odds that a background really changed just as equalising would make it seem


@dataclass(frozen=True, eq=False)
class Background:
    drift: float  # K, the largest change that it seems to make, read by the bar
    moves: bool  # equalising is the likely cause
    is_steady: bool  # although equalising would have moved it
    odds: Floats  # of each candidate, by this evidence


def judge_background(scene: SceneSample, candidates: Candidates, scales: Floats) -> Background:
    """The background is the part of the picture that follows the specimen least."""
    no_evidence = np.ones(len(candidates.probability))
    frames, table = list(scene.positions), scene.table
    # Where most pixels are clipped, the background is among them and shows nothing.
    fewest = max(_FEWEST_PIXELS, _LEAST_SHARE * len(scene.positions[frames[0]]))
    if len(frames) < 3 or table.shape[1] < fewest:
        return Background(0.0, False, False, no_evidence)
    bar = candidates.bars[0]
    read = np.array([
        np.interp(row, GRID, bar.temperature(GRID, scales[frame]))
        for frame, row in zip(frames, table, strict=True)
    ])  # fmt: skip
    changes = read[1:].mean(axis=0) - read[0]
    coldest, middle, hottest = np.percentile(changes, [1, 50, 99])
    specimen = hottest if hottest - middle > middle - coldest else coldest
    # Each is ranked by its neighbour, or its own noise would be chosen and pass for a drift.
    ranked = np.argsort(np.roll(changes, 1) * np.sign(specimen - middle))
    chosen = ranked[len(ranked) // 12 : len(ranked) * 2 // 5]
    means = np.array([
        candidates.temperatures(scene.densities[frame], scales[frame]) @ interpolation(row[chosen])
        for frame, row in zip(frames, table, strict=True)
    ])  # fmt: skip
    span = np.ptp(scales[frames], axis=1).mean()
    drifts, equalised = means.std(axis=0) / span, candidates.is_equalised
    plain = drifts[~equalised].min()
    seeming = means[:, 0] - means[0, 0]
    drift = float(seeming[np.abs(seeming).argmax()])
    if plain < _STEADY:
        excluded = drifts > 2 * _STEADY
        shown = candidates.probability[excluded].sum() > candidates.probability[equalised].sum() / 2
        return Background(drift, False, bool(shown), np.where(excluded, _FROZEN, 1.0))
    opposed = specimen * drift < 0 and abs(specimen) > abs(drift)
    explained = drifts[equalised].min() < plain / 2.5
    if candidates.probability @ equalised < 0.01:  # said to be linear: cameras drift, too
        opposed, explained = False, explained and plain > 3 * _MOVING
    if plain > _MOVING and (opposed or explained):
        return Background(drift, True, False, np.where(equalised, 1.0, _COINCIDENCE))
    return Background(drift, False, False, no_evidence)
