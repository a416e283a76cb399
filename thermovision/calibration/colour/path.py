"""A palette as a path through colour space, on which every pixel is projected."""

from dataclasses import dataclass

import numpy as np

from thermovision.calibration.colour.space import Points, distance, steps, to_space
from thermovision.core.arrays import Floats, Mask

TOLERANCE = 8.0  # a pixel further than this from the path is not of the scene
_MOST_POINTS = 1000  # the kernel keeps a segment's index in ten bits
_SAME_COLOUR = 3.0
_MARGIN = 1.5  # levels by which compression moves a flat patch


@dataclass(frozen=True, eq=False)
class ColourPath:
    """Straight segments between `points`, whose `positions` go from 0 (cold) to 1 (hot)."""

    points: Points
    positions: Floats
    repeated: Mask  # points whose colour also stands for another temperature
    segments: np.ndarray  # the same, laid out for the kernels
    chroma: float = 1.0  # how many times more than usual chroma counts on this path

    @classmethod
    def through(cls, colours: np.ndarray, noise: float = 0.0, chroma: float = 1.0) -> "ColourPath":
        """From evenly spaced RGB colours, each of which may be off by `noise` levels."""
        chosen = np.unique(np.linspace(0, len(colours) - 1, _MOST_POINTS).round().astype(int))
        points, positions = _merge(
            to_space(colours[chosen], chroma), chosen / chosen[-1], 4 * noise
        )
        repeated = _repeats(points, positions)
        ahead = np.diff(points, axis=0)
        starts = np.where(repeated[:-1] | repeated[1:], np.nan, positions[:-1])
        reciprocal = 1 / np.maximum(steps(points) ** 2, 1e-6)
        segments = np.vstack([points[:-1].T, ahead.T, reciprocal, starts, np.diff(positions)])
        return cls(points, positions, repeated, np.ascontiguousarray(segments, np.float32), chroma)

    @property
    def length(self) -> float:
        """In levels of luma, so about the number of temperatures that can be told apart."""
        return float(steps(self.points).sum())

    def locate(self, colours: np.ndarray) -> tuple[Floats, Floats]:
        """The position of each RGB colour (NaN for a repeated one), and its distance."""
        from thermovision.calibration.colour import lookup

        positions, distances = lookup.locate(
            self.segments, to_space(colours, self.chroma).reshape(-1, 3)
        )
        return positions, distances

    def misfit(self, colours: np.ndarray) -> float:
        """The negative log-likelihood of a typical colour, if noise is alike in every direction."""
        positions, distances = self.locate(colours)
        travelled, known = _travelled(self.points), positions[np.isfinite(positions)]
        behind, ahead = (np.interp(known + way, self.positions, travelled) for way in (-0.02, 0.02))
        scatter = np.minimum(distances, np.percentile(distances, 90)).mean() / self.chroma
        return float(2 * np.log(scatter + 1e-3) + np.log(ahead - behind + 1e-3).mean())

    def clipping(self, noisy: bool) -> tuple[float, float]:
        """The positions beyond which a colour cannot be told from the coldest or the hottest."""
        travelled = _travelled(self.points)
        first, last = travelled[[1, -2] if noisy else [0, -1]]  # a bar's outermost rows are spoilt
        cold, hot = np.interp([first + _MARGIN, last - _MARGIN], travelled, self.positions)
        return float(cold), float(hot)


def _merge(points: Points, positions: Floats, radius: float) -> tuple[Points, Floats]:
    """Neighbours within `radius` become their mean: noise falls, and a band reads as its middle."""
    starts = [0]
    for index in range(1, len(points)):
        if distance(points[index], points[starts[-1]]) > radius:
            starts.append(index)
    counts = np.diff([*starts, len(points)])
    means = np.add.reduceat(points, starts) / counts[:, None]
    middles = np.add.reduceat(positions, starts) / counts
    if middles[0] > 0:
        means, middles = np.vstack([points[0], means]), np.append(0, middles)
    if middles[-1] < 1:
        means, middles = np.vstack([means, points[-1]]), np.append(middles, 1)
    return means.astype(np.float32), middles


def _travelled(points: Points) -> Floats:
    return np.concatenate([[0], np.cumsum(steps(points))])


def _repeats(points: Points, positions: Floats) -> Mask:
    """The points that the path comes back to after it has been elsewhere."""
    travelled = _travelled(points)
    apart = np.abs(travelled[:, None] - travelled) > 10 * _SAME_COLOUR
    apart &= np.abs(positions[:, None] - positions) > 0.05
    return np.where(apart, distance(points[:, None], points), np.inf).min(axis=1) < _SAME_COLOUR
