"""A run whose camera file is a table that the camera's own program exported."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from thermovision.core.errors import InputError, Question
from thermovision.core.series import Log
from thermovision.gui.state.session import Session
from thermovision.gui.steps.compare.log import channel_choices
from thermovision.gui.steps.page import Task, changing
from thermovision.gui.widgets.asking import WORDS, Asking
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.forms import SettingsForm
from thermovision.gui.widgets.parts import Fold, fill
from thermovision.pipeline.needs import TABLE_SUFFIXES
from thermovision.readers.logs.reading import read_log
from thermovision.readers.logs.settings import LogSettings
from thermovision.study.camera import Camera
from thermovision.study.document import only
from thermovision.study.editing import Reach, change_settings

_LAYOUT = {
    "time": "Time column", "time_unit": "", "time_zone": "", "interval": "Row interval",
    "date_order": "", "separator": "", "decimal": "Decimal mark", "encoding": "", "sheet": "",
}  # fmt: skip


class ExportedCurve(QWidget):
    """Shown where the file is, or could be, such a table."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.form, self.asking = SettingsForm(Camera, empty=True), Asking()
        self.column = self.form.add("channel", field=ChoiceField())
        self.layout_form = SettingsForm(LogSettings, empty=True)
        for key, text in _LAYOUT.items():
            choices = ChoiceField({None: "Automatic"} | WORDS[key]) if key in WORDS else None
            self.layout_form.add(key, text, choices)
        fill(self, self.form, self.asking, Fold("Table format", self.layout_form))
        self._reading = Task(session.jobs, self._list, None, self._refuse, "")
        self.form.edited.connect(self._change)
        self.layout_form.edited.connect(self._change)
        self.asking.answered.connect(self._change)

    def refresh(self) -> None:
        camera = self._session.camera
        path, settings = camera.path, only(camera, LogSettings)
        if isinstance(path, Path) and (
            path.suffix.lower() in TABLE_SUFFIXES or not camera.has_frames
        ):
            self._reading.run((path, settings), lambda progress: read_log(path, settings, progress))
            self.column.set_value(camera.channel)
            self.layout_form.show_settings(camera)
        else:
            self._reading.drop()
            self.hide()

    def _list(self, log: Log) -> None:
        choices = channel_choices(log, "°C", "K")
        self.column.set_choices({None: "None: the file holds frames"} | choices)
        self.column.set_value(self._session.camera.channel)
        self.asking.ask(None)
        self.show()

    def _refuse(self, error: InputError) -> None:
        session = self._session
        self.asking.ask(error)
        could_be = isinstance(error, Question) and session.frame_cache.sequence is None
        self.setVisible(could_be or not session.camera.has_frames)

    def _change(self, key: str, value: object) -> None:
        where = self._session.place, Reach.RUN
        self._session.apply(
            changing(key), lambda study: change_settings(study, *where, "camera", {key: value})
        )
