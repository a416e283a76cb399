"""A canvas on which regions are drawn, picked, moved and reshaped."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from thermovision.gui.viewer import shapes
from thermovision.gui.viewer.canvas import Canvas
from thermovision.gui.widgets.drawing import stroke
from thermovision.gui.widgets.theme import theme
from thermovision.measure.regions import Region
from thermovision.study.editing import unused_name

_GRIP = 8  # screen pixels within which the pointer is on something
_USUAL_SIZE = 0.08  # of the picture's height, for a shape that was placed and not dragged
_ARROWS: dict[int, complex] = {
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Up: -1j,
    Qt.Key.Key_Down: 1j,
}
_NAMES = {"point": "spot", "rect": "box"}


class RegionCanvas(Canvas):
    """It only proposes: its owner hears `edited`, and calls `show_regions` with what holds."""

    edited = Signal(str, object)  # what was done, and all the regions afterwards
    picked = Signal()  # `selected` changed
    tool_changed = Signal()

    def __init__(self, name: str = "Thermograph") -> None:
        super().__init__(name)
        self.regions: tuple[Region, ...] = ()
        self.selected: int | None = None
        self.tool = ""  # the shape that the pointer draws
        self._grab: tuple[complex, int | None] | None = None  # where, and by which handle
        self._draft: Region | None = None
        self._corners: list[complex] = []  # of an unfinished polygon
        self._items: list[Any] = []
        theme.changed.connect(self._redraw)

    def show_regions(self, regions: Sequence[Region]) -> None:
        if tuple(regions) != self.regions:
            self.regions = tuple(regions)
            self._grab = self._draft = None
            self.select(self.selected if (self.selected or 0) < len(regions) else None)

    def select(self, index: int | None) -> None:
        self.selected = index
        self._redraw()
        self.picked.emit()

    def set_tool(self, tool: str) -> None:
        self.tool, self._corners, self._grab, self._draft = tool, [], None, None
        self.setCursor(Qt.CursorShape.CrossCursor if tool else Qt.CursorShape.ArrowCursor)
        self._redraw()
        self.tool_changed.emit()

    def place(self, kind: str, centre: complex | None = None) -> None:
        """Add a shape of a usual size, by default in the middle of the picture."""
        if self.shape:
            start = complex(self.shape[1], self.shape[0]) / 2 if centre is None else centre
            reach = 0 if kind == "point" else _USUAL_SIZE * self.shape[0] * (0.8 + 0.6j)
            start -= reach if kind in ("rect", "line") else 0
            end = start + reach * (2 if kind in ("rect", "line") else 1)
            self.add(shapes.drawn(self._new_name(kind), kind, start, end))

    def add(self, region: Region) -> None:
        self.set_tool("")
        self.edited.emit(f"Add {region.name}", (*self.regions, region))
        if region in self.regions:
            self.select(self.regions.index(region))

    def change_selected(self, text: str, region: Region | None) -> None:
        """None removes it."""
        if (index := self.selected) is not None:
            kept = [*self.regions[:index], *filter(None, [region]), *self.regions[index + 1 :]]
            self.edited.emit(f"{text} {self.regions[index].name}", tuple(kept))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        place = self._place(event)
        if event.button() != Qt.MouseButton.LeftButton or not self.shape:
            super().mousePressEvent(event)
        elif self.tool == "polygon":
            self._add_corner(place)
        elif self.tool or (handle := self._handle_at(place)) is not None:
            self._grab = place, None if self.tool else handle
        else:
            self.select(self._region_at(place))
            if self.selected is None:
                super().mousePressEvent(event)
            else:
                self._grab = place, None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        place = self._place(event)
        if self._corners:
            self._redraw([*self._corners, place])
        elif self._grab and (self._draft or abs(place - self._grab[0]) > self._grip / 3):
            start, handle = self._grab
            if self.tool:
                self._draft = shapes.drawn(self._new_name(self.tool), self.tool, start, place)
            elif self.selected is not None and handle is not None:
                self._draft = shapes.reshaped(self.regions[self.selected], handle, place)
            elif self.selected is not None:
                self._draft = shapes.moved(self.regions[self.selected], place - start)
            self._redraw()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grab, draft = self._grab, self._draft
        self._grab = self._draft = None
        if grab is None:
            super().mouseReleaseEvent(event)
        elif self.tool and draft:
            self.add(draft)
        elif self.tool:
            self.place(self.tool, grab[0])
        elif draft:
            self.change_selected("Move" if grab[1] is None else "Resize", draft)
            self._redraw()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._corners:
            self._close_polygon()
        else:
            self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key == Qt.Key.Key_Escape and (self.tool or self._grab):
            self.set_tool("")
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._corners:
            self._close_polygon()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.tool:
            self.place(self.tool)
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.change_selected("Remove", None)
        elif key in _ARROWS and self.selected is not None:
            far = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            step = _ARROWS[key] * (10 if far else 1)
            self.change_selected("Move", shapes.moved(self.regions[self.selected], step))
        else:
            super().keyPressEvent(event)

    @property
    def _grip(self) -> float:
        return _GRIP * self.box.viewPixelSize()[0]

    def _place(self, event: QMouseEvent) -> complex:
        """Kept inside the picture while drawing or dragging."""
        point = self.box.mapSceneToView(self.mapToScene(event.position().toPoint()))
        x, y = point.x(), point.y()
        if self.shape and (self.tool or self._grab):
            x, y = (
                min(max(x, -0.49), self.shape[1] - 0.51),
                min(max(y, -0.49), self.shape[0] - 0.51),
            )
        return complex(x, y)

    def _handle_at(self, place: complex) -> int | None:
        spots = [] if self.selected is None else shapes.handles(self.regions[self.selected])
        near = {index: abs(spot - place) for index, spot in enumerate(spots)}
        return min((i for i in near if near[i] <= self._grip), key=near.__getitem__, default=None)

    def _region_at(self, place: complex) -> int | None:
        """The one whose outline is nearest, so that a small region inside a large one is found."""
        depths = [shapes.depth(region, place) for region in self.regions]
        under = [index for index, depth in enumerate(depths) if depth >= -self._grip]
        return min(under, key=lambda index: abs(depths[index]), default=None)

    def _new_name(self, kind: str) -> str:
        return unused_name(_NAMES.get(kind, kind), (region.name for region in self.regions))

    def _add_corner(self, place: complex) -> None:
        if self._corners and abs(place - self._corners[0]) <= self._grip:
            self._close_polygon()
        else:
            self._corners.append(place)
            self._redraw(self._corners)

    def _close_polygon(self) -> None:
        if len(self._corners) >= 3:
            self.add(shapes.polygon(self._new_name("polygon"), self._corners))

    def _redraw(self, sketch: Sequence[complex] = ()) -> None:
        for item in self._items:
            self.box.removeItem(item)
        shown, marked = list(self.regions), self.selected
        if self._draft and self.tool:
            shown, marked = [*shown, self._draft], None
        elif self._draft and marked is not None:
            shown[marked] = self._draft
        self._items = [
            item
            for index, region in enumerate(shown)
            for item in _region_items(region, theme.colours.curve(index + 1))
        ]
        if sketch:
            self._items += _stroke([spot.real for spot in sketch], [spot.imag for spot in sketch])
        if spots := sketch or ([] if marked is None else shapes.handles(shown[marked])):
            places = [(spot.real, spot.imag) for spot in spots]
            self._items.append(pg.ScatterPlotItem(pos=places, symbol="s", pen="k", brush="w"))
        for item in self._items:
            self.box.addItem(item, ignoreBounds=True)


def _region_items(region: Region, colour: str) -> list[Any]:
    """A white outline, which shows on any palette, and a tag in the colour of its curve."""
    paths = region.outline()
    if not paths:
        return []
    if region.point:
        items = [pg.ScatterPlotItem(pos=paths[0], symbol="+", size=16, pen="k", brush="w")]
    else:
        items = [item for path in paths for item in _stroke(*path.T)]
    anchor = (0.5, 1.5 if region.point else 1.25)
    tag = pg.TextItem(region.name, theme.colours.on_accent, anchor=anchor, fill=colour)
    tag.textItem.document().setDocumentMargin(2)
    x, y = paths[0].T
    tag.setPos(np.unique(x[y == y.min()]).mean(), y.min())
    return [*items, tag]


def _stroke(x: Any, y: Any) -> list[Any]:
    pens = stroke((0, 0, 0, 170), width=3.2), stroke("w", width=1.4)
    return [pg.PlotCurveItem(x, y, pen=pen, antialias=True) for pen in pens]
