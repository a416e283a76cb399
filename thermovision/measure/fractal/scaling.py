"""From counts to a dimension: N = K ε^(−D)."""

import math
from dataclasses import dataclass

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.measure.fractal.counting import Counts, Extent, Sizes, count_sets
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.fractal.threshold import Split

LEAST_OCTAVES = math.log2(10)  # a power law over less than a decade proves little
_MOST_RESIDUAL = {"sliding": 0.025, "plain": 0.12}  # relative rms, beyond which nothing scales


@dataclass(frozen=True)
class Scaling:
    """All NaN for a set that is empty, or has under three sizes to fit."""

    dimension: float = math.nan
    uncertainty: float = math.nan
    measure: float = math.nan
    fitted: tuple[float, float] = (math.nan, math.nan)  # the smallest and largest size
    octaves: float = 0.0  # of the sizes that follow the power law; 0 if the counts do not


def analyse(sets: Split, settings: FractalSettings) -> tuple[Counts, list[Scaling]]:
    """The counts, and the scaling of the bright set, the dark set and the border."""
    counts, extents = count_sets(sets, settings)
    rows = zip(counts.boxes, extents, strict=True)
    return counts, [fit_scaling(counts.sizes, boxes, extent, settings) for boxes, extent in rows]


def frame_statistics(sets: Split, settings: FractalSettings) -> dict[str, float]:
    """What a measurement keeps of each frame."""
    bright, dark, border = analyse(sets, settings)[1]
    found = {
        "dimension": bright.dimension,
        "dimension_uncertainty": bright.uncertainty,
        "measure": bright.measure,
        "scaling_range": bright.octaves,
        "dark_dimension": dark.dimension,
        "border_dimension": border.dimension,
    }
    return found if settings.band else found | {"threshold": sets.threshold}


def fit_scaling(sizes: Sizes, boxes: Floats, extent: Extent, settings: FractalSettings) -> Scaling:
    from thermovision.measure.fractal.tube import fit_tube, within

    plain = settings.method == "plain"
    low, high = settings.box_range or (1, math.inf if plain else max(max(extent) / 2, 8))
    size, boxes = within(sizes, boxes, float(max(low, 1 if plain else 2)), float(high))
    if len(size) < 3:
        return Scaling()
    if plain:
        found = _fit_line(size, boxes)
    elif max(extent) <= 2:
        return Scaling(0.0, 1.0, 1.0)  # a point, as far as pixels can tell
    else:
        found = fit_tube(size, boxes, float(sum(extent)), not settings.box_range).tolist()
    dimension, uncertainty, measure, residual, first, last = found
    octaves = math.log2(last / first) if residual < _MOST_RESIDUAL[settings.method] else 0.0
    return Scaling(dimension, uncertainty, measure, (first, last), octaves)


def _fit_line(sizes: Floats, boxes: Floats) -> list[float]:
    """The same numbers as `fit_tube`, by least squares on the logarithms."""
    x, y = np.log(sizes), np.log(boxes)
    slope, intercept = np.polyfit(x, y, 1)
    residual = math.sqrt(((y - intercept - slope * x) ** 2).sum() / (len(x) - 2))
    uncertainty = residual / math.sqrt(len(x) * x.var())
    return [-float(slope), uncertainty, math.exp(intercept), residual, *sizes[[0, -1]].tolist()]
