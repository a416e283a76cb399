"""The frame of the run in view, with its slider, ΔT mode, and another picture beside it."""

from dataclasses import replace
from typing import Any, cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QBoxLayout

from thermovision.core.arrays import Mask
from thermovision.core.asides import without_flags
from thermovision.core.picture import Picture
from thermovision.core.units import QuantityType
from thermovision.gui.state.session import Session
from thermovision.gui.viewer.beside import Beside
from thermovision.gui.viewer.picture_viewer import PictureViewer
from thermovision.gui.viewer.transport import Transport
from thermovision.gui.widgets.export import ExportDialog
from thermovision.gui.widgets.fields import CheckField, NumberField
from thermovision.gui.widgets.parts import SETTING, row
from thermovision.measure.measurement import Measurement
from thermovision.report.thermographs import FramePictures, thermograph

_BY_MODE = ("levels", "isotherm")  # ΔT mode has its own


def current_measurement(session: Session) -> Measurement | None:
    """Of the frames in view, if it is up to date."""
    result = session.run.camera if session.run and session.run_is_current else None
    sequence = session.frame_cache.sequence
    is_same = result and sequence and len(result.measurement.time) == len(sequence)
    return result.measurement if result and is_same else None


def frame_pictures(session: Session) -> FramePictures | None:
    """What draws any frame of the run in view, on the levels of the whole run."""
    if (sequence := session.frame_cache.sequence) is None:
        return None
    looks = session.camera, session.study.display, session.frame_cache.levels
    return FramePictures(sequence, *looks, current_measurement(session))


class Viewer(PictureViewer):
    def __init__(self, session: Session) -> None:
        super().__init__(session, for_frames=True)
        self._frame_cache = session.frame_cache
        self._is_first_look = True
        self.beside = Beside(session, self.canvas)
        self.transport = Transport(self._frame_cache)
        self.delta = CheckField("ΔT since frame")
        self.delta.setToolTip(
            "ΔT mode: the picture, the table, curves and fits are all less that frame."
        )
        self.baseline = NumberField(
            name="Baseline frame", placeholder="0", bounds=(0, float("inf")), whole=True
        )
        self.baseline.setProperty(SETTING, "baseline_frame")
        self.baseline.setFixedWidth(56)
        self._foot = row(self.transport, self.delta, self.baseline)
        self._head.insertWidget(3, self.beside.choice)
        cast(QBoxLayout, self._pictures.layout()).insertWidget(1, self.beside.canvas)
        self._column.addWidget(self._foot)

        self.delta.edited.connect(lambda wanted: self._set_baseline(0 if wanted else None))
        self.baseline.edited.connect(self._set_baseline)
        self.beside.changed.connect(self.paint)
        self._frame_cache.decoded.connect(self.paint)
        self._frame_cache.surveyed.connect(self._show_survey)
        session.opened.connect(self._start_afresh)
        play = QShortcut(QKeySequence(Qt.Key.Key_Space), self.canvas, self.transport.play.click)
        play.setContext(Qt.ShortcutContext.WidgetShortcut)

    @property
    def is_delta(self) -> bool:
        return self.session.camera.baseline_frame is not None

    @property
    def quantity(self) -> QuantityType:
        return self.session.study.display.temperature(self.is_delta)

    @property
    def is_current(self) -> bool:
        return super().is_current and self._frame_cache.current_corrected is not None

    @property
    def clipped(self) -> Mask | None:
        frame = self._frame_cache.corrected
        return frame.clipped if frame else None

    def showEvent(self, event: QShowEvent) -> None:
        self.paint()

    def paint(self) -> None:
        if not self.isVisible():
            return
        sequence, baseline = self._frame_cache.sequence, self.session.camera.baseline_frame
        self._frame_cache.survey()
        self._foot.setVisible(sequence is not None and (len(sequence) > 1 or self.is_delta))
        if (self.delta.isChecked(), self.baseline.value()) != (self.is_delta, baseline):
            self.delta.set_value(self.is_delta)
            self.baseline.set_value(baseline)
        measurement = current_measurement(self.session)
        self.canvas.show_moves(
            measurement.moves(self._frame_cache.frame_index)
            if measurement and self.is_current
            else {}
        )
        super().paint()
        if self.picture and (other := self.beside.frame):
            picture = thermograph(other, self.session.camera, self.session.study.display)
            self.beside.canvas.show_values(replace(picture, levels=self.picture.levels))

    def change_display(self, key: str, value: Any) -> None:
        super().change_display(self._stored_key(key), value)

    def _stored_key(self, key: str) -> str:
        return f"delta_{key}" if self.is_delta and key in _BY_MODE else key

    def _display_values(self) -> dict[str, Any]:
        values = dict(self.session.study.display)
        shown = {key: values[self._stored_key(key)] for key in self.form.fields}
        return shown | {"palette": shown["palette"] or "iron"}

    def _make_picture(self) -> Picture | None:
        view, frame = frame_pictures(self.session), self._frame_cache.corrected
        if view is None or frame is None:
            return None
        if self._frame_cache.current_corrected is None and self.picture:
            return self.picture  # until the frame is read with the new settings
        if view.display.each_frame:
            view = replace(view, levels=None)
        return view.picture(min(self._frame_cache.frame_index, len(view.sequence) - 1), frame)

    def _dialog(self, picture: Picture) -> ExportDialog:
        from thermovision.gui.viewer.export import FramesDialog

        view = frame_pictures(self.session)
        assert view
        return FramesDialog(self, picture, replace(view, crop=self.canvas.visible_part()))

    def _set_baseline(self, frame: int | None) -> None:
        last = len(self._frame_cache.sequence or [0]) - 1
        self.session.edit("Change ΔT mode", "camera", baseline_frame=frame and min(frame, last))
        self.paint()

    def _start_afresh(self) -> None:
        self._is_first_look = True

    def _show_survey(self, warmest: int) -> None:
        if self._is_first_look and self._frame_cache.index == 0:  # which is usually blank
            self._frame_cache.seek(warmest)
        self._is_first_look = False
        self.paint()

    def _why_empty(self) -> str:
        if not self.session.camera.path:
            return "This run has no thermographs. Drop a folder or a file on the window."
        if not self.session.camera.has_frames:
            return "This run's camera file is an exported curve, which has no pictures."
        if getattr(error := self._frame_cache.error, "setting", "") == "scale":
            return "These pictures hold only colours. Give their temperature range under Calibrate."
        if error:
            return without_flags(str(error))
        is_stopped = not (self._frame_cache.is_opening or self._frame_cache.sequence)
        return "Stopped. Press F5 to start again." if is_stopped else "Opening the thermographs…"
