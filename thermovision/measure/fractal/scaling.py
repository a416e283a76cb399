"""From counts to a dimension: N = K ε^(−D)."""

import math
from dataclasses import dataclass

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.measure.fractal.counting import Counts, Footprint, Sizes, count_sets
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.fractal.threshold import Split

LEAST_OCTAVES = math.log2(10)  # a power law over less than a decade proves little
MOST_UNCERTAINTY = 0.1  # standard, of a dimension that is worth quoting
_MOST_RESIDUAL = {"sliding": 0.025, "plain": 0.12}  # relative rms, beyond which nothing scales


@dataclass(frozen=True)
class Scaling:
    """All NaN for a set that is empty, or has under three sizes to fit."""

    dimension: float = math.nan
    uncertainty: float = math.nan
    measure: float = math.nan
    fitted: tuple[float, float] = (math.nan, math.nan)  # the smallest and largest size
    octaves: float = 0.0  # of the sizes that follow the power law; 0 if the counts do not
    tube: tuple[float, tuple[float, ...]] | None = None  # W and the values of the likeliest fit

    def counts(self, sizes: Floats) -> Floats:
        """The curve that was fitted, at these box sizes."""
        from thermovision.measure.fractal.tube import tube_counts

        return (
            tube_counts(sizes, *self.tube) if self.tube else self.measure * sizes**-self.dimension
        )


def analyse(sets: Split, settings: FractalSettings) -> tuple[Counts, list[Scaling]]:
    """The counts, and the scaling of the bright set, the dark set and the border."""
    counts, footprints = count_sets(sets, settings)
    rows = zip(counts.boxes, footprints, strict=True)
    return counts, [
        fit_scaling(counts.sizes, boxes, footprint, settings) for boxes, footprint in rows
    ]


def plain_dimension(sets: Split, settings: FractalSettings, counts: Counts) -> float:
    """The bright set's dimension by the plain method, which `counts` may hold already."""
    if not math.isnan(counts.plain_dimension):
        return counts.plain_dimension
    return analyse(sets, settings.model_copy(update={"method": "plain"}))[1][0].dimension


def frame_statistics(sets: Split, settings: FractalSettings) -> dict[str, float]:
    """What a measurement keeps of each frame."""
    counts, (bright, dark, border) = analyse(sets, settings)
    is_plain = settings.method == "plain" or math.isnan(bright.dimension)
    found = {
        "dimension": bright.dimension,
        "dimension_uncertainty": bright.uncertainty,
        "measure": bright.measure,
        "scaling_range": bright.octaves,
        "dark_dimension": dark.dimension,
        "border_dimension": border.dimension,
        "plain_dimension": bright.dimension
        if is_plain
        else plain_dimension(sets, settings, counts),
    }
    return found if settings.band else found | {"threshold": sets.threshold}


def fit_scaling(
    sizes: Sizes, boxes: Floats, footprint: Footprint, settings: FractalSettings
) -> Scaling:
    from thermovision.measure.fractal.tube import fit_tube, within

    plain = settings.method == "plain"
    low, high = settings.box_range or (1, math.inf if plain else max(footprint.side / 2, 8))
    size, boxes = within(sizes, boxes, float(max(low, 1 if plain else 2)), float(high))
    if len(size) < 3:
        return Scaling()
    if plain:
        found = _fit_line(size, boxes)
    elif footprint.side <= 2:
        return Scaling(0.0, 1.0, 1.0)  # a point, as far as pixels can tell
    else:
        found = fit_tube(
            size, boxes, float(footprint.span), footprint.pieces, not settings.box_range
        ).tolist()
    dimension, uncertainty, measure, residual, first, last, *values = found
    tube = None if plain else (float(footprint.span), tuple(values))
    octaves = math.log2(last / first) if residual < _MOST_RESIDUAL[settings.method] else 0.0
    return Scaling(dimension, uncertainty, measure, (first, last), octaves, tube)


def _fit_line(sizes: Floats, boxes: Floats) -> list[float]:
    """The first six numbers of `fit_tube`, by least squares on the logarithms."""
    x, y = np.log(sizes), np.log(boxes)
    slope, intercept = np.polyfit(x, y, 1)
    residual = math.sqrt(((y - intercept - slope * x) ** 2).sum() / (len(x) - 2))
    uncertainty = residual / math.sqrt(len(x) * x.var())
    return [-float(slope), uncertainty, math.exp(intercept), residual, *sizes[[0, -1]].tolist()]
