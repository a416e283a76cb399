"""The uncertainty of reading colours, source by source."""

from dataclasses import dataclass

import numpy as np

from thermovision.calibration.colour.basis import CalibrationBasis
from thermovision.calibration.colour.equalising import BINS, GRID
from thermovision.calibration.colour.scene import Spot
from thermovision.core.arrays import Floats

_RECTANGULAR = np.sqrt(12)  # a step's width over its standard uncertainty


@dataclass(frozen=True)
class Contribution:
    """Standard uncertainties: of one pixel's temperature in K, and relative of a difference."""

    name: str
    kelvin: float
    gain: float = 0.0


@dataclass(frozen=True, eq=False)
class Budget:
    """What the reading of colours adds. The camera's own error is not in it."""

    curve: Contribution  # over the pixels of the sampled frames
    others: tuple[Contribution, ...]  # the same for every pixel

    @property
    def contributions(self) -> list[Contribution]:
        """Largest first."""
        found = (each for each in (self.curve, *self.others) if each.kelvin > 0)
        return sorted(found, key=lambda each: -each.kelvin)

    @property
    def kelvin(self) -> float:
        return float(np.linalg.norm([each.kelvin for each in self.contributions]))

    @property
    def gain(self) -> float:
        return float(np.linalg.norm([each.gain for each in self.contributions]))

    def along_the_bar(self, deviations: Floats) -> Floats:
        """A pixel's standard uncertainty (K) on `GRID`, given its curve's `deviations`."""
        return np.sqrt((deviations**2).sum(axis=0) + sum(each.kelvin**2 for each in self.others))


def uncertainty_budget(basis: CalibrationBasis) -> Budget:
    span, mapping = basis.span, basis.mapping
    # Compression moves a pixel about as far along the path as off it.
    scatter = _rms(mapping.distances[mapping.distances <= mapping.tolerance])
    label = _label_step(basis) / _RECTANGULAR
    others = [
        Contribution("Steps of the palette", basis.resolution / _RECTANGULAR),
        Contribution("Compression", span * scatter / mapping.path.length),
        Contribution("Rounding of the labels", label, np.sqrt(2) * label / span),
    ]
    colours = mapping.bar_colours
    if not colours.name:
        share = np.hypot(0.5 / len(colours.colours), colours.noise / mapping.path.length)
        others.append(Contribution("Reading of the bar", span * share, np.sqrt(2) * share))
    misfit = _rms(basis.residuals[[point.source != "print" for point in basis.points]])
    others.append(Contribution("Scatter of the known points", misfit, misfit / span))
    return Budget(_of_the_curve(basis), tuple(others))


def _of_the_curve(basis: CalibrationBasis) -> Contribution:
    densities = basis.scene.densities
    curves = {frame: basis.deviations(frame, density) for frame, density in densities.items()}
    variances = [
        np.interp(GRID[1:] - 0.5 / BINS, GRID, (curves[frame][1] ** 2).sum(axis=0)) @ density / BINS
        for frame, density in densities.items()
    ]
    tables = {frame: np.vstack(pair).T for frame, pair in curves.items()}

    def at(spot: Spot) -> Floats:
        """The temperature, then its errors."""
        table, below = tables[spot[0]], min(int(spot[1] * BINS), BINS - 1)
        return table[below] + (spot[1] * BINS - below) * (table[below + 1] - table[below])

    squares = np.array([at(one) - at(other) for one, other in basis.scene.differences()]) ** 2
    gain = np.sqrt(squares[:, 1:].sum() / max(squares[:, 0].sum(), 1e-12))
    return Contribution("Curve between the labels", np.sqrt(np.mean(variances)), gain)


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2))) if len(values) else 0.0


def _label_step(basis: CalibrationBasis) -> float:
    """Cameras print tenths, and whole degrees from 100; 0 if the scale is not from labels."""
    settings = basis.settings
    if not (basis.legend and (settings.scale or settings.scales)):
        return 0.0
    low, high = settings.scale or basis.widest
    step = 1.0 if max(abs(low), abs(high)) >= 100 and float(high).is_integer() else 0.1
    labels = basis.legend.labels
    is_whole = all("." not in each.word.number for each in labels.found)
    if labels.scale == (low, high) and is_whole and settings.contrast != "linear":
        step = 1.0  # a scale that the camera chose itself, and rounded
    return step / 1.8 if settings.scale_unit == "F" else step
