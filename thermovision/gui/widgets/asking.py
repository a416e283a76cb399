"""An error in place; one that is a question comes with the means to answer it."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QWidget

from thermovision.calibration.sensors import AS_LOGGED, SENSORS
from thermovision.calibration.thermometers import THERMOCOUPLES
from thermovision.core.asides import sentences, without_flags
from thermovision.core.errors import InputError, Question
from thermovision.core.findings import label
from thermovision.gui.widgets.fields import CheckField, ChoiceField, TextField
from thermovision.gui.widgets.forms import field_for, setting_label
from thermovision.gui.widgets.parts import SETTING, Notice, button, column, discard, order_tabs
from thermovision.study.camera import Camera
from thermovision.study.contact import Contact

_MOST_BUTTONS = 4
_SENSORS = {
    name: f"{name}-type thermocouple" if name in THERMOCOUPLES else name for name in SENSORS
}
_DEGREES = {"C": "°C", "F": "°F", "K": "K"}
WORDS = {  # for each choice of a setting
    "date_order": {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"},
    "decimal": {".": "Point (1.5)", ",": "Comma (1,5)"},
    "scale_unit": _DEGREES,
    "sensor": _SENSORS | {AS_LOGGED: "As logged, not converted"},
    "separator": {",": "Comma", ";": "Semicolon", "|": "Bar", "tab": "Tab", "space": "Space"},
    "temperature_unit": _DEGREES,
    "time_unit": {"us": "µs", "ms": "ms", "s": "s", "min": "min", "h": "h", "d": "days"},
}


class Asking(Notice):
    """A setting that both tables have is taken as that of `table`."""

    answered = Signal(str, object)  # the setting, and its value

    def __init__(self, table: type[Camera | Contact] = Camera) -> None:
        super().__init__()
        self._tables = table, Camera, Contact
        self.answers: QWidget | None = None
        self._shown = ""
        self._is_in_dialogue = False

    def ask(self, error: InputError | None) -> None:
        """After an answer, the keyboard goes on to the next question."""
        follows, self._is_in_dialogue = self._is_in_dialogue, False
        if str(error) == self._shown:
            return
        self._shown = str(error)
        if self.answers:
            if (focused := self.answers.focusWidget()) and focused.hasFocus():
                focused.clearFocus()  # or Qt hands the keyboard to whichever field comes next
            discard(self.answers)
        self.answers = self._answers(error) if isinstance(error, Question) else None
        if isinstance(error, Question) and error.choices:
            self.say([f"{without_flags(error.cause)} Choose one:"])
        else:
            self.say([str(sentences(error))] if error else [])  # with no link: it is answered here
        if self.answers:
            self.body.addWidget(self.answers)
            order_tabs(self)
            if follows:
                self.answers.show()
                (self.answers.findChild(QPushButton) or self.answers).setFocus()

    def _answer(self, setting: str, value: object) -> None:
        self.answered.emit(setting, value)
        self._is_in_dialogue = True

    def _answers(self, question: Question) -> QWidget | None:
        setting, choices = question.setting, question.choices
        answer = partial(self._answer, setting)
        words = WORDS.get(setting, {})
        named = {choice: words.get(choice, choice) for choice in choices}
        if 0 < len(choices) <= _MOST_BUTTONS:
            return column(*(button(text, partial(answer, each)) for each, text in named.items()))
        kind = next((kind for kind in self._tables if setting in kind.model_fields), None)
        title = setting_label(kind, setting) if kind else label(setting)
        field = ChoiceField(named) if choices else field_for(kind, setting) if kind else None
        if not field:
            return None
        field.setAccessibleName(f"Answer: {title}")
        field.setProperty(SETTING, f"{kind.__name__.lower()}.{setting}" if kind else setting)
        if isinstance(field, ChoiceField | TextField):
            field.setPlaceholderText("Choose…" if isinstance(field, ChoiceField) else title)
        if isinstance(field, CheckField):
            field.setText(title)
        field.set_value(None)
        field.edited.connect(answer)
        return field
