"""A picture with its colour bar, its regions and the tools for both: a frame, or a map."""

import html
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy

from thermovision.core.arrays import Mask
from thermovision.core.picture import Levels, Picture
from thermovision.core.units import QuantityType
from thermovision.gui.state.session import Session
from thermovision.gui.viewer.display import DisplayForm
from thermovision.gui.viewer.drawing import RegionCanvas
from thermovision.gui.viewer.levels import LevelBar
from thermovision.gui.viewer.tools import ShapeTools
from thermovision.gui.widgets.export import ExportDialog
from thermovision.gui.widgets.icons import IconButton
from thermovision.gui.widgets.parts import fill, row, tool_button
from thermovision.gui.widgets.theme import GAP, MARGIN, styled, text_label
from thermovision.report.painting import levels_of, palette_of, value_text


class PictureViewer(QFrame):
    """A subclass says what there is to show. `picture` is that, as it is shown."""

    painted = Signal()

    def __init__(self, session: Session, *, for_frames: bool) -> None:
        super().__init__()
        styled(self, "card")
        self.session = session
        self.picture: Picture | None = None
        self._dragged: Levels | None = None  # while an end of the colour bar is held
        self._pixel: tuple[int, int] | None = None
        self.canvas, self.bar, self.form = RegionCanvas(), LevelBar(), DisplayForm(for_frames)
        self.tools = ShapeTools(self.canvas)
        self.reading = text_label()
        self.key = QLabel(self.canvas)
        self.key.setAutoFillBackground(True)
        self.key.hide()
        self.key.move(GAP // 2, GAP // 2)
        self.key.setBackgroundRole(QPalette.ColorRole.Base)
        self._empty = text_label(role="hint", wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._lay_out()

        self.form.edited.connect(self._edit)
        self.bar.dragged.connect(self._drag)
        self.bar.dropped.connect(self._drop)
        self.bar.reset.connect(lambda: self._edit("levels", None))
        self.canvas.hovered.connect(self._hover)

    @property
    def quantity(self) -> QuantityType:
        """What the values are: the unit that they are stored in, and the one that is shown."""
        raise NotImplementedError

    @property
    def is_current(self) -> bool:
        """Whether numbers may be taken from `picture`: not if its settings have changed since."""
        return self.picture is not None

    @property
    def clipped(self) -> Mask | None:
        """The clipped pixels, whether or not they are marked."""
        return self.picture.clipped if self.picture else None

    def paint(self) -> None:
        if not self.isVisible():
            return
        picture = self._make_picture()
        if picture is None or self.picture is None:
            self._pictures.setVisible(picture is not None)
            self._empty.setVisible(picture is None)
            self.tools.setEnabled(picture is not None)
            self._export.setEnabled(picture is not None)
        if picture is None:
            self._empty.setText(self._why_empty())
        else:
            levels = self._dragged or levels_of(picture)
            picture = replace(picture, levels=levels)
            self._show_key(self.canvas.show_values(picture))
            self.bar.show_levels(picture.image, levels, palette_of(picture), picture.unit)
        self.picture = picture
        if self._popup.isVisible():
            self._show_form()
        self._hover(self._pixel)
        self.painted.emit()

    def export(self) -> None:
        if self.picture:
            crop = self.canvas.visible_part()
            dialog = self._dialog(self.picture.cropped(*crop) if crop else self.picture)
            dialog.exported.connect(self.session.exported)
            dialog.open()

    def change_display(self, key: str, value: Any) -> None:
        """As an edit of the study, which keeps it."""
        session = self.session
        display = session.study.display.changed(**{key: value})
        session.apply("Change the display", lambda study: study.changed(display=display))

    def _make_picture(self) -> Picture | None:
        raise NotImplementedError

    def _why_empty(self) -> str:
        return ""

    def _display_values(self) -> dict[str, Any]:
        """For the form, by its keys."""
        raise NotImplementedError

    def _dialog(self, picture: Picture) -> ExportDialog:
        return ExportDialog(self, picture)

    def _lay_out(self) -> None:
        self._popup = styled(QFrame(self, Qt.WindowType.Popup), "popup")
        fill(self._popup, self.form, margin=MARGIN)
        self._opener = tool_button("Display ▾", "Display settings", self._open)
        whole = IconButton("whole", "Reset zoom (0)")
        whole.clicked.connect(self.canvas.show_whole)
        self._export = IconButton("save", "Export a figure")
        self._export.clicked.connect(self.export)
        self.reading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._head = QHBoxLayout()
        for widget in (self.tools, self.reading, self._opener, whole, self._export):
            self._head.addWidget(widget, int(widget is self.reading))
        self._head.insertSpacing(1, GAP)
        self._pictures = row(self.canvas, self.bar)
        self._column = fill(self, self._pictures, self._empty, margin=GAP // 2)
        self._column.insertLayout(0, self._head)
        self._column.setSpacing(2)
        self._column.setStretch(1, 1)
        self._column.setStretch(2, 1)

    def _open(self) -> None:
        self._show_form()
        self._popup.adjustSize()
        corner = self._opener.mapToGlobal(self._opener.rect().bottomLeft())  # clear of the picture
        furthest = self.screen().availableGeometry().right() - self._popup.width()
        self._popup.move(min(corner.x(), furthest), corner.y())
        self._popup.show()
        self.form.fields["palette"].setFocus()

    def _show_form(self) -> None:
        self.form.show_display(self._display_values(), self.quantity)

    def _edit(self, key: str, value: Any) -> None:
        if key in ("levels", "isotherm") and value:
            value = tuple(sorted(value)) if value[0] != value[1] else None
        self.change_display(key, value)
        self.paint()

    def _drag(self, low: float, high: float) -> None:
        self._dragged = low, high
        self.paint()

    def _drop(self) -> None:
        if levels := self._dragged:
            self._dragged, quantity = None, self.quantity
            places = 2 - int(np.floor(np.log10(levels[1] - levels[0])))
            texts = (str(round(level, places)) for level in levels)
            self._edit("levels", [quantity.read(text, quantity.display_unit) for text in texts])

    def _show_key(self, colours: dict[str, str]) -> None:
        text = "<br>".join(
            f'<font color="{own}">■</font> {html.escape(name)}' for name, own in colours.items()
        )
        if text != self.key.text():
            self.key.setText(text)
            self.key.adjustSize()
            self.key.setVisible(bool(text))

    def _hover(self, pixel: tuple[int, int] | None) -> None:
        self._pixel, picture = pixel, self.picture if self.is_current else None
        if not (pixel and picture) or np.any(np.array(pixel[::-1]) >= picture.image.shape):
            self.reading.setText("")
            return
        x, y = pixel
        value, clipped = picture.image[y, x], self.clipped
        text = "Unknown" if np.isnan(value) else value_text(picture, value)
        text += " (clipped)" * bool(clipped is not None and clipped[y, x])
        self.reading.setText(f"{text} at {x}, {y}")
