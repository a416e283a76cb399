"""A picture that can be zoomed and panned, with whole-number coordinates at pixel centres."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QWidget

from thermovision.core.arrays import Floats, Image, Mask, Rgb
from thermovision.core.picture import Levels, Orientation, Picture
from thermovision.gui.widgets.theme import theme
from thermovision.report.painting import (
    TOO_COLD,
    UNKNOWN,
    Highlight,
    Marker,
    false_colours,
    highlights,
    levels_of,
    markers,
    palette_of,
    value_text,
)

_ZOOM = 1.25
CLIPPED = TOO_COLD


class Canvas(pg.GraphicsView):
    """Add items of your own to `box`, placed by `to_view`. The wheel or + and − zoom; 0 resets."""

    hovered = Signal(object)  # the pixel (x, y) under the pointer, or None

    def __init__(self, name: str = "Picture", box: pg.ViewBox | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumSize(160, 120)
        self.setAcceptDrops(False)  # dropped files are for the window
        self.viewport().setAcceptDrops(False)
        self.shape: tuple[int, int] | None = None  # of the picture as it is stored
        self.orientation = Orientation()
        self._aspect = 1.0
        self.box = box or pg.ViewBox()
        self.box.setAspectLocked()
        self.box.invertY()
        self.box.setMenuEnabled(False)
        self.setCentralItem(self.box)
        self._picture = self._layer(0)
        self._marks: dict[str, pg.ImageItem] = {}
        self._highlighted: list[str] = []
        self._markers = pg.ScatterPlotItem(symbol="+", size=17, pen="k")
        self._markers.setZValue(5)
        self.box.addItem(self._markers, ignoreBounds=True)
        self.scene().sigMouseMoved.connect(self._hover)
        theme.changed.connect(self._restyle)
        self._restyle()

    def show_picture(self, picture: Rgb | None, orientation: Orientation | None = None) -> None:
        """A picture in its own colours. None clears it."""
        self._turn(orientation or Orientation(), 1.0)
        self._highlight({})
        self._show_markers([])
        if picture is None:
            self._picture.clear()
            self.shape = None
        else:
            self._show(picture)

    def show_temperatures(self, image: Image, levels: Levels, palette: Rgb) -> None:
        self._show(false_colours(image, levels, palette))

    def show_values(self, picture: Picture) -> dict[str, str]:
        """Shows all of it but its outlines. Returns a key to its markers and marked pixels."""
        pitch = np.abs(picture.orientation.matrix @ (np.ones(2) * (picture.pixel_size or 1)))
        self._turn(picture.orientation, float(pitch[0] / pitch[1]))
        self.show_temperatures(picture.image, levels_of(picture), palette_of(picture))
        marked = {each.name: each for each in highlights(picture)}
        self._highlight(marked)
        self._show_markers(found := markers(picture))
        key = {f"{each.name} {value_text(picture, each.value)}": each.colour for each in found}
        key |= {name: each.colour for name, each in marked.items()}
        return key | {"Unknown": UNKNOWN} if np.isnan(picture.image).any() else key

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
            turned = np.ascontiguousarray(self.orientation.turned(mask)).view(np.uint8)
            layer.setImage(turned, autoLevels=False, levels=None, lut=table)
            layer.setScale((self.shape or mask.shape)[0] / len(mask))

    def to_view(self, points: Any) -> Floats:
        """Where the stored picture's points (x, y) lie in `box`."""
        return self.orientation.places(np.asarray(points, float), self.shape or (1, 1))

    def to_stored(self, point: QPointF) -> tuple[float, float]:
        """The inverse of `to_view`."""
        x, y = ((point.x(), point.y()) - self.to_view((0, 0))) @ self.orientation.matrix
        return float(x), float(y)

    def visible_part(self) -> tuple[slice, slice] | None:
        """The stored rows and columns in view; None if that is all of them, or none."""
        view, shape = self.box.viewRect(), self.shape or (0, 0)
        corners = np.sort([self.to_stored(view.topLeft()), self.to_stored(view.bottomRight())], 0)
        first, end = np.clip(np.rint(corners[:, ::-1] + 0.5), 0, shape).astype(int).tolist()
        sides = end[0] - first[0], end[1] - first[1]
        return (
            None
            if sides == shape or 0 in sides
            else (slice(first[0], end[0]), slice(first[1], end[1]))
        )

    def show_whole(self) -> None:
        if self.shape:
            width, height = np.abs(self.orientation.matrix @ self.shape[::-1])
            self.box.setRange(QRectF(-0.5, -0.5, width, height), padding=0.02)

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
        turned = np.ascontiguousarray(self.orientation.turned(pixels))
        self._picture.setImage(turned, autoLevels=False, levels=None)
        if self.shape != pixels.shape[:2]:
            self.shape = pixels.shape[0], pixels.shape[1]
            self._reshaped()

    def _turn(self, orientation: Orientation, aspect: float) -> None:
        """`aspect` is a shown pixel's width over its height."""
        if (orientation, aspect) != (self.orientation, self._aspect):
            self.orientation, self._aspect, self.shape = orientation, aspect, None
            self.box.setAspectLocked(ratio=aspect)

    def _highlight(self, marked: dict[str, Highlight]) -> None:
        for name in set(self._highlighted) - set(marked):
            self.show_mask(name, None)
        for name, each in marked.items():
            self.show_mask(name, each.mask, each.colour)
        self._highlighted = list(marked)

    def _reshaped(self) -> None:
        """The picture has another shape or orientation."""
        self.show_whole()

    def _show_markers(self, found: list[Marker]) -> None:
        if found or self._markers.isVisible():
            places = self.to_view(np.reshape([(each.x, each.y) for each in found], (-1, 2)))
            self._markers.setData(pos=places, brush=[pg.mkBrush(each.colour) for each in found])
            self._markers.setVisible(bool(found))

    def _hover(self, position: QPointF) -> None:
        x, y = (
            math.floor(each + 0.5) for each in self.to_stored(self.box.mapSceneToView(position))
        )
        rows, columns = self.shape or (0, 0)
        self.hovered.emit((x, y) if 0 <= x < columns and 0 <= y < rows else None)

    def _restyle(self) -> None:
        self.setBackground(theme.colours.base)


def _rgba(colour: str) -> np.ndarray:
    return np.array(QColor(colour).getRgb(), np.uint8)
