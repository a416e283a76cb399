"""The frame of the run in view, with its colour bar, and another picture beside it."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QKeySequence, QPalette, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
)

from thermovision.calibration.palettes import PALETTES, palette
from thermovision.core.arrays import Image
from thermovision.core.files import write_bytes
from thermovision.core.sequence import Frame
from thermovision.gui.state.preferences import recall, remember
from thermovision.gui.state.session import Session
from thermovision.gui.viewer.beside import Beside
from thermovision.gui.viewer.canvas import CLIPPED, UNKNOWN, Canvas
from thermovision.gui.viewer.display import Display, DisplayForm
from thermovision.gui.viewer.drawing import RegionCanvas
from thermovision.gui.viewer.levels import LevelBar, Levels, Survey, levels_for, survey
from thermovision.gui.viewer.tools import ShapeTools
from thermovision.gui.viewer.transport import Transport
from thermovision.gui.widgets.files import save_as
from thermovision.gui.widgets.icons import IconButton
from thermovision.gui.widgets.parts import fill, row, tool_button
from thermovision.gui.widgets.theme import GAP, MARGIN, styled, text_label
from thermovision.gui.widgets.wording import without_flags

_ISOTHERM = "#d000e676"


class Viewer(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        styled(self, "card")
        self._session, self._frame_cache = session, session.frame_cache
        chosen = recall("palette", Display.palette)
        self.display = Display(chosen if chosen in PALETTES else Display.palette)
        self._baseline: Image | None = None
        self._run_levels: Levels | None = None
        self._is_first_look = True
        self._pixel: tuple[int, int] | None = None
        self.canvas, self.bar, self.form = RegionCanvas(), LevelBar(), DisplayForm()
        self.tools = ShapeTools(self.canvas)
        self.beside = Beside(session, self.canvas)
        self.transport = Transport(self._frame_cache)
        self.reading = text_label()
        self._key = QLabel(self.canvas)
        self._key.move(GAP // 2, GAP // 2)
        self._key.setAutoFillBackground(True)
        self._key.setBackgroundRole(QPalette.ColorRole.Base)
        self._empty = text_label(role="hint", wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._lay_out()

        self.form.edited.connect(self._set_display)
        self.bar.dragged.connect(lambda *levels: self._set_display("levels", _rounded(levels)))
        self.bar.reset.connect(lambda: self._set_display("levels", None))
        self.canvas.hovered.connect(self._hover)
        self.beside.changed.connect(self.paint_frame)
        self._frame_cache.decoded.connect(self.paint_frame)
        self._frame_cache.opened.connect(self._survey)
        session.opened.connect(self._start_afresh)
        play = QShortcut(QKeySequence(Qt.Key.Key_Space), self.canvas, self.transport.play.click)
        play.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.form.show_values(vars(self.display))

    def showEvent(self, event: QShowEvent) -> None:
        self._survey()

    def _lay_out(self) -> None:
        self._popup = styled(QFrame(self, Qt.WindowType.Popup), "popup")
        fill(self._popup, self.form, margin=MARGIN)
        self._opener = tool_button(
            "Display ▾", "Palette, levels, isotherm and baseline", self._open
        )
        whole = IconButton("whole", "Show the whole picture (0)")
        whole.clicked.connect(self.canvas.show_whole)
        save = IconButton("save", "Save the picture as it is shown")
        save.clicked.connect(self._save)
        self.reading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        head = QHBoxLayout()
        for widget in (self.tools, self.reading, self.beside.choice, self._opener, whole, save):
            head.addWidget(widget, int(widget is self.reading))
        head.insertSpacing(1, GAP)
        self._pictures = row(self.canvas, self.beside.canvas, self.bar)
        layout = fill(self, self._pictures, self._empty, self.transport, margin=GAP // 2)
        layout.insertLayout(0, head)
        layout.setSpacing(2)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)

    def _open(self) -> None:
        self._popup.adjustSize()
        corner = self._opener.mapToGlobal(self._opener.rect().bottomRight())
        self._popup.move(corner.x() - self._popup.width(), corner.y())
        self._popup.show()
        self.form.fields["palette"].setFocus()

    def _start_afresh(self) -> None:
        self.display, self._is_first_look = Display(self.display.palette), True
        self.form.show_values(vars(self.display))

    def _set_display(self, key: str, value: Any) -> None:
        if key in ("levels", "isotherm") and value:
            value = tuple(sorted(value)) if value[0] != value[1] else None
        self.display = replace(self.display, **{key: value})
        if key == "palette":
            remember("palette", value)
        if key == "baseline":
            self.display = replace(self.display, levels=None)
            self._survey()
        self.form.show_values(vars(self.display))
        self.paint_frame()

    def _survey(self) -> None:
        """Fetch the baseline, and levels that suit the whole run."""
        sequence, baseline = self._frame_cache.sequence, self.display.baseline
        self._session.jobs.cancel(self)
        self._baseline = self._run_levels = None

        def done(found: Survey) -> None:
            self._baseline, self._run_levels = found.baseline, found.levels
            if (
                self._is_first_look and self._frame_cache.index == 0
            ):  # the first frame is usually blank
                self._frame_cache.seek(found.warmest)
            self._is_first_look = False
            self.paint_frame()

        if sequence and self.isVisible():
            self._session.jobs.start(
                self, partial(survey, sequence, baseline), done, lambda _: None
            )
        self.paint_frame()

    def paint_frame(self) -> None:
        if not self.isVisible():
            return
        frame, sequence = self._frame_cache.frame, self._frame_cache.sequence
        self._pictures.setVisible(frame is not None)
        self._empty.setVisible(frame is None)
        self.tools.setEnabled(frame is not None)
        self.transport.setVisible(sequence is not None and len(sequence) > 1)
        if frame is None:
            self._empty.setText(self._why_empty())
            return
        image, display = self._shown(frame), self.display
        automatic = None if display.each_frame else self._run_levels
        levels = display.levels or automatic or levels_for(image)
        self._fill(self.canvas, frame, image, levels)
        if other := self.beside.frame:
            self._fill(self.beside.canvas, other, self.beside.shown(display.baseline), levels)
        self.bar.show_levels(image, levels, palette(display.palette), self._unit)
        self._show_key(frame)
        plain = self._baseline is None
        self._session.look = {"palette": display.palette, "limits": levels if plain else None}
        self._hover(self._pixel)

    def _fill(self, canvas: Canvas, frame: Frame, image: Image, levels: Levels) -> None:
        display, celsius = self.display, frame.temperature
        canvas.show_temperatures(image, levels, palette(display.palette))
        canvas.show_mask("clipped", frame.clipped if display.mark_clipped else None)
        bands = [display.isotherm, *(region.isotherm for region in self.canvas.regions)]
        masks = [(celsius >= band[0]) & (celsius <= band[1]) for band in bands if band]
        canvas.show_mask("isotherm", np.any(masks, axis=0) if masks else None, _ISOTHERM)

    def _show_key(self, frame: Frame) -> None:
        clipped = self.display.mark_clipped and frame.clipped is not None and frame.clipped.any()
        marks = (
            ("Unknown", UNKNOWN, np.isnan(frame.temperature).any()),
            ("Clipped", CLIPPED, clipped),
        )
        lines = [
            f'<font color="{colour}">■</font> {name}' for name, colour, there in marks if there
        ]
        if "<br>".join(lines) != self._key.text():
            self._key.setText("<br>".join(lines))
            self._key.adjustSize()
        self._key.setVisible(bool(lines))

    def _shown(self, frame: Frame) -> Image:
        return frame.temperature if self._baseline is None else frame.temperature - self._baseline

    @property
    def _unit(self) -> str:
        return "°C" if self._baseline is None else "K"

    def _why_empty(self) -> str:
        if not self._session.camera.path:
            return "This run has no thermographs. Drop a folder or a file on the window."
        if getattr(error := self._frame_cache.error, "setting", "") == "scale":
            return "These pictures hold only colours. Give their scale under Calibrate."
        if error:
            return without_flags(str(error))
        is_stopped = not (self._frame_cache.is_opening or self._frame_cache.sequence)
        return "Stopped. Press F5 to start again." if is_stopped else "Opening the thermographs…"

    def _hover(self, pixel: tuple[int, int] | None) -> None:
        self._pixel, frame = pixel, self._frame_cache.current_frame
        if not (pixel and frame) or np.any(np.array(pixel[::-1]) >= frame.temperature.shape):
            self.reading.clear()
            return
        x, y = pixel
        value = frame.temperature[y, x] - (0 if self._baseline is None else self._baseline[y, x])
        text = "Unknown" if np.isnan(value) else f"{value:z.2f} {self._unit}".replace("-", "−")
        clipped = frame.clipped is not None and frame.clipped[y, x]
        self.reading.setText(f"{text}{' (clipped)' * bool(clipped)} at {x}, {y}")

    def _save(self) -> None:
        png = QBuffer()
        if self._frame_cache.frame and self._pictures.grab().save(png, "PNG"):
            content = bytes(png.data().data())
            save_as(
                self,
                "Thermograph",
                {".png": "PNG picture"},
                lambda path: write_bytes(path, content),
            )


def _rounded(levels: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(round(level, 2) for level in levels)
