"""A finished calibration of one sequence of false-colour pictures."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from thermovision.calibration.colour.accuracy import Basis, budget, calibration_findings
from thermovision.calibration.colour.saved import SavedCalibration
from thermovision.calibration.colour.scales import SCALES_REMEDY
from thermovision.calibration.colour.settings import Box
from thermovision.core.arrays import Rgb
from thermovision.core.findings import Findings
from thermovision.core.sequence import Frame

_NEW_LABELS = f"The labels of the colour bar change, but the scale does not. {SCALES_REMEDY}"


@dataclass(frozen=True, eq=False)
class Calibration:
    basis: Basis
    warnings: tuple[str, ...]
    watches_labels: bool  # they were the same in every picture looked at, but not all were

    def frame(self, picture: Rgb, index: int) -> Frame:
        """The temperatures of frame `index`. Any thread may ask, and several at once.

        A frame whose labels turn out to differ from the scale's is unknown throughout.
        """
        basis = self.basis
        layout = basis.layout
        if self.watches_labels and layout and layout.labels_differ(layout.picture, picture):
            return Frame.unknown(picture.shape[:2], _NEW_LABELS)
        return basis.mapping.frame(picture, basis.curve, self.scale(index))

    def scale(self, index: int) -> tuple[float, float]:
        """°C at the cold and the hot end of the bar."""
        low, high = self.basis.scales[index].tolist()
        return low, high

    @property
    def colorbar(self) -> Box | None:
        return self.basis.layout.bar.box if self.basis.layout else None

    @property
    def gain_uncertainty(self) -> float:
        """The relative standard uncertainty of a difference between two temperatures."""
        return float(np.linalg.norm([source.gain for source in budget(self.basis)]))

    @cached_property
    def findings(self) -> Findings:
        return calibration_findings(self.basis, self.warnings)

    def save(self, path: Path) -> None:
        """For the setting `calibration` of other sequences."""
        basis, swatch = self.basis, self.basis.mapping.swatch
        settings = basis.settings
        fixed = not np.ptp(basis.scales, axis=0).any()
        printed = settings.scale if fixed and not settings.scales else None
        SavedCalibration(
            scale=printed or (self.scale(0) if fixed else None),
            scale_unit=settings.scale_unit if printed or not fixed else "C",
            curve=settings.given().get("curve"),
            knots=basis.curve.knots,
            size=basis.size,
            colorbar=self.colorbar,
            hot_end=basis.layout.hot_end if basis.layout else None,
            overlays=settings.overlays,
            palette_name=swatch.name,
            noise=swatch.noise,
            colours=swatch.colours.round(2).tolist(),
        ).save(path)
