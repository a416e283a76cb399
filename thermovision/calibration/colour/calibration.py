"""A finished calibration of one sequence of false-colour pictures."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from thermovision.calibration.colour.accuracy import Budget
from thermovision.calibration.colour.basis import CalibrationBasis
from thermovision.calibration.colour.equalising import GRID, position_density
from thermovision.calibration.colour.saved import SavedCalibration
from thermovision.calibration.colour.scales import SCALES_REMEDY
from thermovision.calibration.colour.scene import sampled_positions
from thermovision.calibration.colour.settings import Box
from thermovision.calibration.colour.summary import calibration_findings
from thermovision.core.arrays import Floats, Image, Rgb
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.findings import Findings
from thermovision.core.sequence import Frame

_RULED_OUT = 0.01  # a probability
_NEW_LABELS = f"The labels of the colour bar change, but the scale does not. {SCALES_REMEDY}"


@dataclass(frozen=True, eq=False)
class Calibration:
    basis: CalibrationBasis
    budget: Budget
    warnings: tuple[Diagnostic, ...]
    watches_labels: bool  # they were the same in every picture looked at, but not all were

    def frame(self, picture: Rgb, index: int) -> Frame:
        """The temperatures of frame `index`. Any thread may ask, and several at once.

        A frame whose labels turn out to differ from the scale's is unknown throughout.
        """
        basis = self.basis
        legend = basis.legend
        if self.watches_labels and legend and legend.labels_differ(legend.picture, picture):
            return Frame.unknown(picture.shape[:2], _NEW_LABELS)
        curve = basis.curve
        if basis.curve_varies:
            curve = basis.curve_of(index, _density(basis.mapping.positions(picture)))
        return basis.mapping.frame(picture, curve, self.scale(index))

    def uncertainty(self, picture: Rgb, index: int) -> Image:
        """The standard uncertainty (K) of each pixel of that frame; NaN where it is unknown."""
        positions = self.basis.mapping.positions(picture)
        deviations = self.basis.deviations(index, _density(positions))[1]
        along = self.budget.along_the_bar(deviations)
        return np.interp(positions.temperature, GRID, along).astype(np.float32)

    def scale(self, index: int) -> tuple[float, float]:
        """°C at the cold and the hot end of the bar."""
        low, high = self.basis.scales[index].tolist()
        return low, high

    @property
    def colorbar(self) -> Box | None:
        return self.basis.legend.bar.box if self.basis.legend else None

    @property
    def gain_uncertainty(self) -> float:
        """The relative standard uncertainty of a difference between two temperatures."""
        return self.budget.gain

    @cached_property
    def findings(self) -> Findings:
        return calibration_findings(self.basis, self.budget, self.warnings)

    def save(self, path: Path) -> None:
        """For the setting `calibration` of other sequences."""
        basis, bar_colours = self.basis, self.basis.mapping.bar_colours
        settings = basis.settings
        fixed = not np.ptp(basis.scales, axis=0).any()
        printed = settings.scale if fixed and not settings.scales else None
        is_stated = "curve" in settings.given() and settings.curve != "auto"
        SavedCalibration(
            scale=printed or (self.scale(0) if fixed else None),
            scale_unit=settings.scale_unit if printed or not fixed else "C",
            curve=basis.curve.kind if basis.curve.knots or is_stated else None,
            knots=basis.curve.knots,
            contrast="linear" if basis.posterior.equalised < _RULED_OUT else settings.contrast,
            curve_uncertainty=self.budget.curve.kelvin / basis.span if basis.curve.knots else None,
            size=basis.size,
            colorbar=self.colorbar,
            hot_end=basis.legend.hot_end if basis.legend else None,
            overlays=settings.overlays,
            palette_name=bar_colours.name,
            noise=bar_colours.noise,
            colours=bar_colours.colours.round(2).tolist(),
        ).save(path)


def _density(positions: Frame) -> Floats:
    return position_density(sampled_positions(positions))
