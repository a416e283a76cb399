"""The picture, the settings that suit its kind of file, and what they lead to."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QSlider

from thermovision.core.arrays import Rgb
from thermovision.core.errors import Question
from thermovision.core.findings import Table
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Sequence as Frames
from thermovision.gui.state.session import Session
from thermovision.gui.steps.calibrate.colours import ColourForm
from thermovision.gui.steps.calibrate.marking import MarkingCanvas
from thermovision.gui.steps.calibrate.subject import Subject
from thermovision.gui.steps.page import SessionPanel, changing, heading, hint, split
from thermovision.gui.widgets.asking import Asking
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.findings import BlocksView, alerts
from thermovision.gui.widgets.forms import SettingsForm
from thermovision.gui.widgets.parts import Fold, Later, button, column, row
from thermovision.gui.widgets.plots import PictureView
from thermovision.gui.widgets.theme import named, text_label
from thermovision.readers.sequences import open_pictures
from thermovision.readers.settings import CameraSettings
from thermovision.readers.timeline import UNTIMED
from thermovision.report.blocks import Block, Picture
from thermovision.study.document import only

_TIME_SOURCES = {
    None: "Automatic", "stamps": "Time stamps", "names": "File names",
    "interval": "Frame interval",
}  # fmt: skip
_NO_TIMES = Question(
    None, "The frames carry no times.", "Give the seconds from one to the next.", "interval"
)


class CalibrationPanel(SessionPanel):
    def __init__(self, session: Session, subject: Subject | None = None) -> None:
        super().__init__(session)
        self._subject = subject = subject or Subject(session)
        self._pictures: Sequence[Rgb] | None = None
        self._path: object = None
        self._prefers_colours = self._awaits_question = False
        self.canvas, self.asking = MarkingCanvas(), Asking()
        self._prompt, self._frame_name = hint(), text_label(role="hint")
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Frame")
        self._scrubber = row(self.slider, self._frame_name)
        self.radiometry = SettingsForm(Radiometry)
        self._by_colour = button(
            "Read the picture's colours instead", partial(self._prefer_colours, True), "link"
        )
        self._by_data = button(
            "Keep the file's own temperatures", partial(self._prefer_colours, False), "link"
        )
        self._about = hint()
        self._measured = Later(
            column(heading("Radiometry"), self._about, self.radiometry, self._by_colour)
        )
        self._false_colour = Later(lambda: self.colours)
        self._thermograph = Later(lambda: self.thermograph)
        for either in (self._measured, self._false_colour, self._thermograph):
            either.hide()
        self.timing = SettingsForm(CameraSettings, "interval")
        self.timing.add("time_source", "Times from", ChoiceField(_TIME_SOURCES))
        self.grid = SettingsForm(
            CameraSettings, "temperature_unit", "kelvin_per_count", "count_zero",
            "variable", "time_axis", "frame_size",
        )  # fmt: skip
        self._grid_fold = Fold("Files of plain numbers", self.grid)
        self.view = BlocksView("The calibration")
        self.outcome = Cover(self.view)
        side = [
            self.asking,
            self._by_data,
            self._false_colour,
            self._measured,
            Fold("Frame times", self.timing),
            self._grid_fold,
        ]
        picture = column(self._prompt, self.canvas, self._thermograph, self._scrubber)
        self._cover = self.arrange(side, split(picture, self.outcome, 0.56))

        self._opening = self.task(self._show_pictures, failed=lambda _: self._show_pictures(None))
        self._decoding = self.task(
            self.canvas.show_picture, failed=lambda _: self.canvas.show_picture(None)
        )
        self._described: Frames | None = None
        for source in (
            self.radiometry.edited,
            self.timing.edited,
            self.grid.edited,
            self.asking.answered,
        ):
            source.connect(self._change)
        self.canvas.prompted.connect(self._prompt.setText)
        self.canvas.rest()
        self.slider.valueChanged.connect(subject.frame_cache.seek)
        self._opened_with = self._settings()
        subject.frame_cache.opened.connect(self._note_opening)
        self.follow(
            subject.frame_cache.opened, subject.frame_cache.moved, subject.frame_cache.decoded
        )

    @cached_property
    def colours(self) -> ColourForm:
        form = ColourForm(self._subject, self.canvas)
        form.labels_accepted.connect(self._await_question)
        return form

    @cached_property
    def thermograph(self) -> PictureView:
        return PictureView()

    def refresh(self) -> None:
        recording, frame_cache = self._subject.recording, self._subject.frame_cache
        path, sequence = recording.path, frame_cache.sequence
        if not path:
            self._cover.say("There are no thermographs to calibrate. Drop some on this window.")
            return
        if self._subject.is_exported_curve:
            self._cover.say("The camera data is a table of temperatures. It needs no calibration.")
            return
        self._cover.lift()
        if path != self._path:
            self._path, self._prefers_colours = path, False
            self._take_pictures(None)
        self._opening.run(path, lambda _: open_pictures(path))
        for form in (self.radiometry, self.timing, self.grid):
            form.show_settings(recording)
        asked = frame_cache.error.setting if isinstance(frame_cache.error, Question) else ""
        has_scale = recording.has_scale or self._subject.calibrates_to_contact
        wanted = self._prefers_colours or has_scale or asked == "scale"
        by_colour = self._pictures is not None and wanted
        waits_for_scale = by_colour and not has_scale
        self.outcome.setVisible(not waits_for_scale)  # which leaves the picture all the room
        self._by_data.setVisible(waits_for_scale and sequence is not None)
        for widget in (self._false_colour, self.canvas, self._prompt):
            widget.setVisible(by_colour)
        self._thermograph.setVisible(
            not (by_colour or self._opening.is_busy or frame_cache.frame is None)
        )
        self._measured.setVisible(
            not by_colour and bool(sequence or only(recording, Radiometry).given())
        )
        self._grid_fold.setVisible(
            not by_colour and bool(asked or (sequence and not sequence.radiometry))
        )
        self._by_colour.setVisible(self._pictures is not None)
        if sequence:
            self._show_radiometry(sequence.radiometry)
        self._show_frame(by_colour)
        self._show_outcome()
        if self._awaits_question and has_scale and self._is_opened():
            self._awaits_question = False
            if self.canvas.hasFocus():  # the user has not gone on meanwhile
                self._focus_question()

    def _await_question(self) -> None:
        """The next question comes once the frames are open. Until then, keys change nothing."""
        self._awaits_question = True
        self.canvas.setFocus()

    def _focus_question(self) -> None:
        if answers := self.asking.answers:
            answers.show()
            (answers.findChild(QPushButton) or answers).setFocus()
        else:
            self.colours.contrast.setFocus()

    def _is_opened(self) -> bool:
        """Whether the frames, or their error, are of the present settings."""
        frame_cache = self._subject.frame_cache
        is_settled = bool(frame_cache.sequence or frame_cache.error)
        return is_settled and self._opened_with == self._settings()

    def _settings(self) -> CameraSettings:
        return only(self._subject.recording, CameraSettings)

    def _note_opening(self) -> None:
        """The cache keeps its old frames while it reads them with new settings."""
        self._opened_with = self._settings()

    def _reopen(self) -> None:
        self._subject.frame_cache.open(None)
        self._subject.frame_cache.open(self._subject.recording)

    def _change(self, key: str, value: Any) -> None:
        self._subject.edit(changing(key), **{key: value})

    def _prefer_colours(self, wanted: bool) -> None:
        self._prefers_colours = wanted
        self.refresh()

    def _take_pictures(self, pictures: Sequence[Rgb] | None) -> None:
        if pictures is self._pictures:
            return
        self._pictures = pictures
        self._decoding.drop()
        self.canvas.show_picture(None)
        self.canvas.rest()
        self.colours.show_pictures(pictures)

    def _show_pictures(self, pictures: Sequence[Rgb] | None) -> None:
        self._take_pictures(pictures)
        self.refresh()

    def _show_radiometry(self, used: Radiometry | None) -> None:
        self._about.setText(
            "The file holds temperatures. Its own settings show faintly; type over any of them."
            if used
            else "The file holds finished temperatures, so there is nothing to calibrate."
        )
        for key, field in self.radiometry.fields.items():
            value = getattr(used, key, None)
            self.radiometry.show_row(key, value is not None or field.value() is not None)
            field.suggest(value)

    def _show_frame(self, by_colour: bool) -> None:
        frame_cache, pictures = self._subject.frame_cache, self._pictures
        count = len(pictures or frame_cache.sequence or ())
        index = min(frame_cache.index, max(count - 1, 0))
        self._scrubber.setVisible(count > 1)
        self._frame_name.setText(f"Frame {index}")
        self.slider.blockSignals(True)
        self.slider.setRange(0, max(count - 1, 0))
        self.slider.setValue(index)
        self.slider.blockSignals(False)
        if by_colour and pictures:
            self._decoding.run(index, lambda _: pictures[index])
        elif not (by_colour or self._opening.is_busy) and (frame := frame_cache.frame):
            shown = self.thermograph.figure
            if not (isinstance(shown, Picture) and shown.image is frame.temperature):
                picture = Picture("Thermograph", frame.temperature, "°C", clipped=frame.clipped)
                self.thermograph.show_picture(picture)

    def _show_outcome(self) -> None:
        frame_cache = self._subject.frame_cache
        sequence, error = frame_cache.sequence, frame_cache.error
        if not self._is_opened():
            self.asking.ask(None)
            self.outcome.wait(lambda: self.session.is_busy, self._reopen)
            return
        if sequence is None:
            asks_scale = isinstance(error, Question) and error.setting == "scale"
            self.asking.ask(None if asks_scale else error)  # the colour bar's form asks for that
            self.outcome.say("The frames cannot be read yet: see the note on the left.")
            return
        self.asking.ask(
            _NO_TIMES if sequence.time_source == UNTIMED and len(sequence) > 1 else error
        )
        self.outcome.lift()
        if sequence is not self._described:
            self._described = sequence
            self.view.show_blocks(_blocks(sequence))


def _blocks(sequence: Frames) -> list[Block]:
    rows, columns = sequence.shape
    facts = [
        *sequence.info.items(),
        ("Size", f"{columns} × {rows}"),
        ("Frames", str(len(sequence))),
    ]
    facts += [("Times from", sequence.time_source)] * (len(sequence) > 1)
    blocks = alerts(sequence.warnings)
    if found := sequence.calibration:
        blocks += [*found.plots, *found.all_tables(), *found.notes]
    return [*blocks, Table("The files", ("Property", "Value"), facts)]
