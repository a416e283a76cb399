"""A part of the picture that stays at one temperature, so that its change is the camera's drift."""

import numpy as np
from scipy.ndimage import median_filter

from thermovision.core.arrays import Floats
from thermovision.core.sequence import Frame, Sequence
from thermovision.core.series import row_noise
from thermovision.measure.regions import Region

AUTO = "auto"
_SAMPLED_FRAMES = 5
_BLOCKS = 8  # along the picture's shorter side
_STEADY = 0.03  # of the heating, within which the calmest quarter of the blocks must agree
_SMOOTHED_FRAMES = 5
_ABOVE_NOISE = 4.0


def sample_frames(sequence: Sequence) -> list[Frame]:
    """A few frames, evenly spread from the first to the last."""
    indices = np.unique(np.linspace(0, len(sequence) - 1, _SAMPLED_FRAMES).astype(int))
    return [sequence.frame(index) for index in indices.tolist()]


def find_background(frames: list[Frame], name: str) -> Region | None:
    """A square that the heating does not reach, or None if the specimen fills the picture."""
    side = min(frames[0].temperature.shape) // _BLOCKS
    if side < 2 or len(frames) < 2:
        return None
    rows, columns = (length // side for length in frames[0].temperature.shape)

    def blocks(image: np.ndarray) -> Floats:
        whole = image[: rows * side, : columns * side]
        return whole.reshape(rows, side, columns, side).mean(axis=(1, 3), dtype=float).ravel()

    first = frames[0].temperature
    rises = np.array([blocks(frame.temperature - first) for frame in frames[1:]])
    usable = np.isfinite(rises).all(axis=0)
    # A border or a logo never changes, and neither does a pixel beyond the scale.
    usable &= blocks(np.any([frame.temperature != first for frame in frames], axis=0)) > 0.2
    for frame in frames:
        usable &= frame.clipped is None or blocks(frame.clipped) < 0.01
    if usable.sum() < _BLOCKS:
        return None
    rises = rises[:, usable]
    apart = rises - np.median(rises, axis=1, keepdims=True)
    strongest = np.unravel_index(np.argmax(np.abs(apart)), apart.shape)
    heating = np.sign(apart[strongest]) * rises[strongest[0]]
    calmest, quarter = np.percentile(heating, [2, 25])
    if quarter - calmest > _STEADY * (heating.max() - calmest):
        return None
    chosen = np.flatnonzero(usable)[np.argsort(heating)[len(heating) // 8]]
    row, column = divmod(int(chosen), columns)
    return Region(name=name, rect=(column * side, row * side, side, side))


def drift_range(background: Floats) -> float:
    """How far a steady region's readings wander, in K; 0 if noise explains it."""
    known = background[np.isfinite(background)]
    if len(known) < 2 * _SMOOTHED_FRAMES:
        return 0.0
    wander = float(np.ptp(median_filter(known, _SMOOTHED_FRAMES, mode="mirror")))
    return wander if wander > _ABOVE_NOISE * row_noise(known) else 0.0
