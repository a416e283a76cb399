"""A picture with its bright set tinted, and the boxes that meet that set's border."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg

from thermovision.calibration.palettes import palette
from thermovision.core.arrays import Floats, Image
from thermovision.core.picture import Orientation
from thermovision.gui.widgets.canvas import CLIPPED, Canvas
from thermovision.measure.fractal import FractalSettings, Split, box_grid, split
from thermovision.measure.regions import Region
from thermovision.report.painting import false_colours

_BRIGHT = "#80ff8a3d"
_BORDER = 3  # the code of a box that meets both sets


@dataclass(frozen=True, eq=False)
class BoxOverlay:
    image: Image
    levels: tuple[float, float]  # the lowest and the highest value that is counted
    sets: Split
    edges: tuple[Floats, Floats]  # x and y of both ends of each box's four sides


def find_overlay(
    image: Image, settings: FractalSettings, region: Region | None, size: int
) -> BoxOverlay:
    """With a `size` of 0 there are no boxes."""
    sets = split(image, settings, region)
    known = image[sets.bright | sets.dark]
    levels = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
    rows, columns = np.nonzero(box_grid(sets, size) == _BORDER if size else [[]])
    x = np.add.outer(columns, [0, 1, 1, 1, 1, 0, 0, 0]).ravel()
    y = np.add.outer(rows, [0, 0, 0, 1, 1, 1, 1, 0]).ravel()
    return BoxOverlay(image, levels, sets, (size * x - 0.5, size * y - 0.5))


class OverlayCanvas(Canvas):
    def __init__(self) -> None:
        super().__init__("The bright set")
        self.overlay: BoxOverlay | None = None
        self._boxes = pg.PlotCurveItem(connect="pairs", pen=pg.mkPen(CLIPPED))
        self.box.addItem(self._boxes, ignoreBounds=True)

    def show_overlay(
        self, overlay: BoxOverlay | None, orientation: Orientation | None = None
    ) -> None:
        self.overlay = overlay
        grey = false_colours(overlay.image, overlay.levels, palette("grey")) if overlay else None
        self.show_picture(grey, orientation)
        self.show_mask("bright", overlay.sets.bright if overlay else None, _BRIGHT)
        self._boxes.setData(
            *self.to_view(np.column_stack(overlay.edges if overlay else ([], []))).T
        )
