"""The one dialog that exports a chart or a picture, with a preview of the file to come."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QWidget,
)

from thermovision.core.arrays import Rgb
from thermovision.core.asides import sentences
from thermovision.core.errors import InputError
from thermovision.core.findings import Plot
from thermovision.core.picture import Picture
from thermovision.core.progress import Progress
from thermovision.gui.state.jobs import Jobs
from thermovision.gui.state.preferences import recall, remember
from thermovision.gui.widgets.dialogs import Kinds, choose_output
from thermovision.gui.widgets.fields import CheckField, ChoiceField, NumberField
from thermovision.gui.widgets.forms import Form
from thermovision.gui.widgets.parts import Notice, button, column, fill
from thermovision.gui.widgets.theme import MARGIN, named, styled, text_label
from thermovision.report.plots import (
    Drawable,
    FigureStyle,
    draw,
    font_warnings,
    save_plots,
    to_pixels,
)

FIGURE_KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF"}
_PRESETS = {  # width in m, font size in points, and dots an inch
    (0.085, 8.0, 300): "Journal, one column",
    (0.175, 8.0, 300): "Journal, two columns",
    (0.16, 10.0, 300): "Thesis, text width",
    (0.254, 16.0, 150): "Slide",
    None: "Custom",
}
_PREVIEW = QSize(600, 440)


class ExportDialog(QDialog):
    """`choices` are further fields, for a subclass that draws more than one figure."""

    exported = Signal(object)  # the Path that was written

    def __init__(self, parent: QWidget, figure: Plot | Picture, *choices: QWidget) -> None:
        super().__init__(parent.window())
        self.setWindowTitle("Export")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.figure, self.figure_style = figure, _recalled_style()
        self.jobs = Jobs(self)
        self.form, self.notice = _style_form(), Notice()
        self.preview = styled(named(QLabel(), "Preview"), "card")
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(_PREVIEW + QSize(2 * MARGIN, 2 * MARGIN))
        self.summary = text_label(role="hint")
        self._progress = named(QProgressBar(textVisible=False), "Progress")
        self._progress.hide()
        self._ticker = QTimer(self, interval=100)
        self.copy_button = button("Copy to clipboard", self._copy)
        self.save_button = button("Save…", self._save, "primary")
        self._lay_out(choices)
        self.form.edited.connect(self._restyle)
        self._ticker.timeout.connect(self._show_progress)
        self.finished.connect(self.jobs.close)

    def open(self) -> None:
        super().open()
        self.refresh()

    def refresh(self) -> None:
        style, source = self.figure_style, self._source()
        preset = style.width, style.font_size, style.dpi
        self.form.show_values(dict(style) | {"preset": preset if preset in _PRESETS else None})
        sharpness = self.devicePixelRatio()

        def work(progress: Progress) -> tuple[Rgb, str, tuple[str, ...]]:
            drawing = draw([source(progress)], style)
            zoom = min(_PREVIEW.width() / drawing.width, _PREVIEW.height() / drawing.height)
            inches = drawing.width / 72, drawing.height / 72
            size = "{:.0f} × {:.0f} mm; ".format(*(25.4 * side for side in inches))
            size += "{:.0f} × {:.0f} pixels".format(*(style.dpi * side for side in inches))
            return to_pixels(drawing, 72 * zoom * sharpness), size, font_warnings(drawing)

        self.jobs.start("preview", work, lambda found: self._show(*found), self._refuse)

    def _source(self) -> Callable[[Progress], Drawable]:
        """What gives the figure, on another thread."""
        figure = self.figure
        return lambda _: figure

    def _kinds(self) -> Kinds:
        return FIGURE_KINDS

    def _writer(self, path: Path) -> Callable[[Progress], Iterable[str]]:
        """What writes the file and returns its warnings, on another thread."""
        style, source = self.figure_style, self._source()
        return lambda progress: save_plots([source(progress)], path, style)

    def _lay_out(self, choices: Iterable[QWidget]) -> None:
        buttons = QDialogButtonBox()
        buttons.addButton(self.copy_button, buttons.ButtonRole.ActionRole)
        buttons.addButton(self.save_button, buttons.ButtonRole.AcceptRole)
        buttons.addButton(button("Close", self.reject), buttons.ButtonRole.RejectRole)
        side, both = column(*choices, self.form, self.notice, None), QWidget()
        side.setFixedWidth(320)
        abreast = QHBoxLayout(both)
        abreast.setSpacing(MARGIN)
        abreast.setContentsMargins(0, 0, 0, 0)
        abreast.addWidget(side)
        abreast.addWidget(column(self.preview, self.summary, None))
        fill(self, both, self._progress, buttons, margin=MARGIN)
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)

    def keyPressEvent(self, event: Any) -> None:
        """Enter takes a typed value into the preview, or presses the button in focus."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif isinstance(focused := self.focusWidget(), QPushButton):
            focused.click()

    def _restyle(self, key: str, value: Any) -> None:
        changes = {key: value}
        if key == "preset":
            changes = dict(zip(("width", "font_size", "dpi"), value or (), strict=False))
        self.figure_style = self.figure_style.changed(**changes)
        remember("figure", self.figure_style.model_dump_json())
        self.refresh()

    def _show(self, pixels: Rgb, size: str, warnings: Iterable[str]) -> None:
        pixmap = QPixmap.fromImage(_image(pixels))
        pixmap.setDevicePixelRatio(self.devicePixelRatio())
        self.preview.setPixmap(pixmap)
        self.summary.setText(size)
        self.notice.say(warnings)

    def _refuse(self, error: InputError) -> None:
        self.notice.say([sentences(error)])

    def _copy(self) -> None:
        style, source = self.figure_style, self._source()

        def copy(pixels: Rgb) -> None:
            image = _image(pixels)
            image.setDotsPerMeterX(round(style.dpi / 0.0254))
            image.setDotsPerMeterY(image.dotsPerMeterX())
            QApplication.clipboard().setImage(image)
            self.accept()

        self._start(lambda progress: to_pixels(draw([source(progress)], style), style.dpi), copy)

    def _save(self) -> None:
        name = re.sub(r"[^\w -]+", "", self.figure.title)[:60].strip() or "Figure"
        if not (path := choose_output(self, "Export", Path(name), self._kinds())):
            return

        def done(warnings: Iterable[str]) -> None:
            self.exported.emit(path)
            if warnings:
                self.summary.setText(f"{path.name} was written. Note the warning.")
                self.notice.say(warnings)
            else:
                self.accept()

        self._start(self._writer(path), done)

    def _start(self, work: Callable[[Progress], Any], done: Callable[[Any], object]) -> None:
        self.jobs.start("export", work, done, self._refuse)
        self._ticker.start()
        self._show_progress()

    def _show_progress(self) -> None:
        job = next((job for job in self.jobs.active if job.key == "export"), None)
        self._progress.setVisible(job is not None)
        self.save_button.setEnabled(job is None)
        if job:
            self._progress.setValue(round(100 * job.fraction))
        else:
            self._ticker.stop()


def _style_form() -> Form:
    form = Form()
    form.put("preset", ChoiceField(_PRESETS), "Size")
    form.put("width", NumberField("m", bounds=(0.03, 1)))
    form.put("height", NumberField("m", placeholder="Automatic", bounds=(0.03, 1)))
    form.put("font_size", NumberField("pt", bounds=(4, 48)))
    form.put("dpi", NumberField("dpi", bounds=(30, 2400), whole=True), "Resolution")
    form.put("title", CheckField(), "Show the title")
    return form


def _recalled_style() -> FigureStyle:
    with suppress(ValueError):
        return FigureStyle.model_validate_json(recall("figure", "{}"))
    return FigureStyle()


def _image(pixels: Rgb) -> QImage:
    rows, columns = pixels.shape[:2]
    return QImage(pixels.data, columns, rows, 3 * columns, QImage.Format.Format_RGB888).copy()
