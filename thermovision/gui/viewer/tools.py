"""The buttons that choose what the pointer draws."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QWidget

from thermovision.gui.viewer.drawing import RegionCanvas
from thermovision.gui.widgets.icons import IconButton

_TOOLS = {
    "": "Select, move and pan",
    "circle": "Circle: drag from its centre",
    "rect": "Box: drag from corner to corner",
    "point": "Spot: click on it",
    "line": "Line: drag from end to end",
    "ellipse": "Ellipse: drag from its centre",
    "ring": "Ring: drag from its centre",
    "polygon": "Polygon: click each corner, then the first again",
}


class ShapeTools(QWidget):
    def __init__(self, canvas: RegionCanvas) -> None:
        super().__init__()
        self._canvas = canvas
        self.buttons = {tool: IconButton(tool or "select", text) for tool, text in _TOOLS.items()}
        row = QHBoxLayout(self)
        row.setSpacing(0)
        row.setContentsMargins(0, 0, 0, 0)
        for tool, button in self.buttons.items():
            button.setCheckable(True)
            button.clicked.connect(partial(self._choose, tool))
            row.addWidget(button)
        canvas.tool_changed.connect(self._show_tool)
        self._show_tool()

    def _choose(self, tool: str) -> None:
        self._canvas.set_tool(tool)
        self._canvas.setFocus()

    def _show_tool(self) -> None:
        for tool, button in self.buttons.items():
            button.setChecked(tool == self._canvas.tool)
