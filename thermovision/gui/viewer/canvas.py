"""A picture that can be zoomed and panned, with whole-number coordinates at pixel centres."""

import math

import cv2
import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QWidget

from thermovision.core.arrays import Image, Mask, Rgb
from thermovision.gui.widgets.theme import theme

_ZOOM = 1.25
_SHADES = 255  # of a palette; the last entry of the colour table is for unknown pixels
UNKNOWN, CLIPPED = "#9a9a9a", "#00e5ff"


class Canvas(pg.GraphicsView):
    """Add items of your own to `box`. The wheel or + and − zoom, and 0 shows the whole."""

    hovered = Signal(object)  # the pixel (x, y) under the pointer, or None

    def __init__(self, name: str = "Picture", box: pg.ViewBox | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumSize(160, 120)
        self.setAcceptDrops(False)  # dropped files are for the window
        self.viewport().setAcceptDrops(False)
        self.shape: tuple[int, int] | None = None
        self.box = box or pg.ViewBox()
        self.box.setAspectLocked()
        self.box.invertY()
        self.box.setMenuEnabled(False)
        self.setCentralItem(self.box)
        self._picture = self._layer(0)
        self._marks: dict[str, pg.ImageItem] = {}
        self.scene().sigMouseMoved.connect(self._hover)
        theme.changed.connect(self._restyle)
        self._restyle()

    def show_picture(self, picture: Rgb | None) -> None:
        """None clears it."""
        if picture is None:
            self._picture.clear()
            self.shape = None
        else:
            self._show(picture)

    def show_temperatures(self, image: Image, levels: tuple[float, float], palette: Rgb) -> None:
        low, high = levels
        with np.errstate(invalid="ignore", over="ignore"):
            shades = (image - np.float32(low)) * np.float32(_SHADES / max(high - low, 1e-9))
            numbers = np.clip(shades, 0, _SHADES - 1, out=shades).astype(np.uint8)
        numbers[np.isnan(image)] = _SHADES
        colours = palette[np.linspace(0, len(palette) - 1, _SHADES).round().astype(int)]
        table = np.vstack([colours, _rgba(UNKNOWN)[:3]])
        self._show(cv2.applyColorMap(numbers, table[:, None]))

    def show_mask(self, name: str, mask: Mask | None, colour: str = CLIPPED) -> None:
        """Paint these pixels in `colour` ("#aarrggbb" lets the picture through); None removes."""
        if name not in self._marks:
            self._marks[name] = self._layer(1)
        layer = self._marks[name]
        if mask is None or not mask.any():
            layer.clear()
        else:
            table = np.zeros((256, 4), np.uint8)
            table[1] = _rgba(colour)
            layer.setImage(mask.view(np.uint8), autoLevels=False, levels=None, lut=table)

    def show_whole(self) -> None:
        if self.shape:
            self.box.setRange(QRectF(-0.5, -0.5, self.shape[1], self.shape[0]), padding=0.02)

    def zoom(self, steps: int) -> None:
        self.box.scaleBy(2 * (_ZOOM**-steps,))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom(-1 if event.key() == Qt.Key.Key_Minus else 1)
        elif event.key() == Qt.Key.Key_0:
            self.show_whole()
        else:
            QWidget.keyPressEvent(self, event)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.hovered.emit(None)

    def _layer(self, height: int) -> pg.ImageItem:
        layer = pg.ImageItem(axisOrder="row-major")
        layer.setPos(-0.5, -0.5)
        layer.setZValue(height - 10)
        self.box.addItem(layer)
        return layer

    def _show(self, pixels: np.ndarray) -> None:
        self._picture.setImage(pixels, autoLevels=False, levels=None)
        if self.shape != pixels.shape[:2]:
            self.shape = pixels.shape[0], pixels.shape[1]
            self.show_whole()

    def _hover(self, position: QPointF) -> None:
        point = self.box.mapSceneToView(position)
        x, y = math.floor(point.x() + 0.5), math.floor(point.y() + 0.5)
        rows, columns = self.shape or (0, 0)
        self.hovered.emit((x, y) if 0 <= x < columns and 0 <= y < rows else None)

    def _restyle(self) -> None:
        self.setBackground(theme.colours.base)


def _rgba(colour: str) -> np.ndarray:
    return np.array(QColor(colour).getRgb(), np.uint8)
