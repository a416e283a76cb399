"""All that a calibration rests on, and the curve that it gives each frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thermovision.calibration.colour.background import Background
from thermovision.calibration.colour.curve import ScaleCurve
from thermovision.calibration.colour.equalising import GRID
from thermovision.calibration.colour.known import KnownPoint
from thermovision.calibration.colour.mapping import ColourMapping
from thermovision.calibration.colour.posterior import CurvePosterior
from thermovision.calibration.colour.scene import SceneSample
from thermovision.calibration.colour.settings import ColourSettings
from thermovision.calibration.colour.space import steps
from thermovision.calibration.colour.survey import Legend
from thermovision.core.arrays import Floats

_NEGLIGIBLE = 0.01  # a probability


@dataclass(frozen=True, eq=False)
class CalibrationBasis:
    settings: ColourSettings
    size: tuple[int, int]  # width, height
    legend: Legend | None
    mapping: ColourMapping
    scales: Floats  # frames × 2, °C
    points: tuple[KnownPoint, ...]
    scene: SceneSample
    background: Background
    posterior: CurvePosterior
    stated_curve: ScaleCurve | None  # the one that the settings fix; None if it is fitted

    @cached_property
    def curve(self) -> ScaleCurve:
        """The first frame's."""
        first, density = next(iter(self.scene.densities.items()))
        return self.stated_curve or self.posterior.likeliest(density, self.scales[first])

    @cached_property
    def curve_varies(self) -> bool:
        """Whether each frame has a curve of its own."""
        if self.stated_curve or len(self.scales) == 1:
            return False
        follows = self.posterior.equalised > _NEGLIGIBLE and not self.background.is_steady
        return follows or bool(np.ptp(self.scales, axis=0).any())

    def curve_of(self, frame: int, density: Floats) -> ScaleCurve:
        """For a frame whose positions have this density."""
        if self.curve_varies:
            return self.posterior.likeliest(self._followed(density), self.scales[frame])
        return self.curve

    def deviations(self, frame: int, density: Floats) -> tuple[Floats, Floats]:
        """That frame's curve in °C on `GRID`, and its independent standard errors (rows, in K)."""
        scale = self.scales[frame]
        used = self.curve_of(frame, density).temperature(GRID, scale)
        moves = len(self.scales) > 1 and not self.background.is_steady
        curves = self.posterior.curves(self._followed(density), scale, moves=moves)
        return used, curves.deviations(used)

    def _followed(self, density: Floats) -> Floats:
        """The density that the camera would have equalised, in a frame that has this one."""
        return self.scene.first_density if self.background.is_steady else density

    @property
    def widest(self) -> Floats:
        """The scale that the stated figures are for."""
        return self.scales[np.ptp(self.scales, axis=1).argmax()]

    @property
    def span(self) -> float:
        return float(np.ptp(self.widest))

    @property
    def resolution(self) -> float:
        """K between neighbouring colours, on average."""
        path = self.mapping.path
        strides = steps(path.points)
        bands = np.count_nonzero(strides > 1) if np.median(strides) > 8 else 255
        return self.span / min(path.length, bands)

    @cached_property
    def residuals(self) -> Floats:
        """K by which the calibration reads above each known point."""
        return self._misfits([self.curve_of(point.frame, point.density) for point in self.points])

    @cached_property
    def bar_misfits(self) -> Floats:
        """K by which the bar alone reads above each known point."""
        return self._misfits([ScaleCurve(self.curve.kind)] * len(self.points))

    def _misfits(self, curves: Sequence[ScaleCurve]) -> Floats:
        return np.array([
            curve.temperature(point.positions, self.scales[point.frame]).mean() - point.temperature
            for point, curve in zip(self.points, curves, strict=True)
        ])  # fmt: skip
