"""A canvas on which regions are drawn, picked, moved and reshaped."""

from collections.abc import Mapping, Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from thermovision.gui.viewer import shapes
from thermovision.gui.widgets.canvas import Canvas
from thermovision.gui.widgets.outlines import outline_items, outline_pens, region_items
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
    clicked = Signal(int, int)  # a pixel's x and y, with no shape chosen

    def __init__(self, name: str = "Thermograph") -> None:
        super().__init__(name)
        self.regions: tuple[Region, ...] = ()
        self.selected: int | None = None
        self.tool = ""  # the shape that the pointer draws
        self._grab: tuple[complex, int | None] | None = None  # where, and by which handle
        self._draft: Region | None = None
        self._corners: list[complex] = []  # of an unfinished polygon
        self._items: list[Any] = []
        self._moves: dict[str, complex] = {}  # of regions that follow their targets
        self._pressed: QPointF | None = None
        self._ringed: tuple[int, int] | None = None
        theme.changed.connect(self._redraw)

    @property
    def selected_region(self) -> Region | None:
        return None if self.selected is None else self.regions[self.selected]

    def as_shown(self, region: Region) -> Region:
        """The region where it is in this frame, if it follows its target."""
        move = self._moves.get(region.name)
        return shapes.moved(region, move) if move else region

    def show_moves(self, moves: Mapping[str, tuple[float, float]]) -> None:
        """How far following regions are from their drawn places, by name."""
        if (steps := {name: complex(*move) for name, move in moves.items()}) != self._moves:
            self._moves = steps
            self._redraw()

    def show_regions(self, regions: Sequence[Region]) -> None:
        if tuple(regions) != self.regions:
            self.regions = tuple(regions)
            self._grab = self._draft = None
            self.select(self.selected if (self.selected or 0) < len(regions) else None)

    def ring_pixel(self, pixel: tuple[int, int] | None) -> None:
        """Mark the stored pixel (x, y) that a chart is about."""
        self._ringed = pixel
        self._redraw()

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
        place, self._pressed = self._place(event), None if self.tool else event.position()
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
            (start, handle), region = self._grab, self.selected_region
            if self.tool:
                self._draft = shapes.drawn(self._new_name(self.tool), self.tool, start, place)
            elif region and handle is not None:
                self._draft = shapes.reshaped(
                    region, handle, place - self._moves.get(region.name, 0)
                )
            elif region:
                self._draft = shapes.moved(region, place - start)
            self._redraw()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grab, draft = self._grab, self._draft
        self._grab = self._draft = None
        if not draft and event.button() == Qt.MouseButton.LeftButton:
            self._report_click(event)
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
            arrow = _ARROWS[key] * (10 if far else 1)
            step = complex(*(arrow.real, arrow.imag) @ self.orientation.matrix)
            self.change_selected("Move", shapes.moved(self.regions[self.selected], step))
        else:
            super().keyPressEvent(event)

    @property
    def _grip(self) -> float:
        return _GRIP * self.box.viewPixelSize()[0]

    def _place(self, event: QMouseEvent) -> complex:
        """Kept inside the picture while drawing or dragging."""
        x, y = self.to_stored(self.box.mapSceneToView(self.mapToScene(event.position().toPoint())))
        if self.shape and (self.tool or self._grab):
            x, y = (
                min(max(x, -0.49), self.shape[1] - 0.51),
                min(max(y, -0.49), self.shape[0] - 0.51),
            )
        return complex(x, y)

    def _report_click(self, event: QMouseEvent) -> None:
        place, (rows, columns) = self._place(event), self.shape or (0, 0)
        x, y = round(place.real), round(place.imag)
        is_click = (
            self._pressed is not None and (event.position() - self._pressed).manhattanLength() < 4
        )
        if is_click and 0 <= x < columns and 0 <= y < rows:
            self.clicked.emit(x, y)

    def _reshaped(self) -> None:
        super()._reshaped()
        self._redraw()

    def _handle_at(self, place: complex) -> int | None:
        region = self.selected_region
        spots = shapes.handles(self.as_shown(region)) if region else []
        near = {index: abs(spot - place) for index, spot in enumerate(spots)}
        return min((i for i in near if near[i] <= self._grip), key=near.__getitem__, default=None)

    def _region_at(self, place: complex) -> int | None:
        """The one whose outline is nearest, so that a small region inside a large one is found."""
        depths = [shapes.depth(self.as_shown(region), place) for region in self.regions]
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
        shown = list(map(self.as_shown, shown))
        self._items = [
            item
            for index, region in enumerate(shown)
            for item in region_items(
                self,
                region.name,
                region.outline(),
                theme.colours.curve(index + 1),
            )
        ]
        if spots := sketch or ([] if marked is None else shapes.handles(shown[marked])):
            places = self.to_view([(spot.real, spot.imag) for spot in spots])
            self._items += outline_items(*places.T) if sketch else []
            self._items.append(pg.ScatterPlotItem(pos=places, symbol="s", pen="k", brush="w"))
        if self._ringed:
            places = self.to_view([self._ringed])
            self._items += [
                pg.ScatterPlotItem(pos=places, size=11, pen=pen, brush=None)
                for pen in outline_pens()
            ]
        for item in self._items:
            self.box.addItem(item, ignoreBounds=True)
