"""An error in place; one that is a question comes with the means to answer it."""

import re
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from thermovision.core.errors import InputError, Question
from thermovision.core.findings import label
from thermovision.gui.widgets.fields import ChoiceField, NumberField
from thermovision.gui.widgets.forms import UNITS
from thermovision.gui.widgets.parts import Notice, button, column, discard, order_tabs

_MOST_BUTTONS = 4
WORDS = {
    ".": "Point (1.5)", ",": "Comma (1,5)", "dmy": "Day, month, year", "mdy": "Month, day, year",
    "ymd": "Year, month, day", "C": "°C", "F": "°F", "us": "µs",
}  # fmt: skip
SEPARATORS = {",": "Comma", ";": "Semicolon", "|": "Bar", "tab": "Tab", "space": "Space"}


def without_flags(text: str) -> str:
    """A message as the window words it: the command line's flags mean nothing here."""
    text = re.sub(r"`thermovision calibrate --guess-scales[^`]*`", "“Changing scale”", text)
    return re.sub(r" \((?:LOG )?--[^()]*\)", "", text)


def sentences(error: InputError) -> str:
    return without_flags(f"{error.cause} {error.remedy}")


class Asking(Notice):
    answered = Signal(str, object)  # the setting, and its value

    def __init__(self) -> None:
        super().__init__()
        self.answers: QWidget | None = None
        self._shown = ""

    def ask(self, error: InputError | None) -> None:
        if str(error) == self._shown:
            return
        self._shown = str(error)
        if self.answers:
            discard(self.answers)
        self.answers = self._answers(error) if isinstance(error, Question) else None
        self.say([sentences(error)] if error else [])
        if self.answers:
            self.body.addWidget(self.answers)
            order_tabs(self)

    def _answers(self, question: Question) -> QWidget | None:
        setting, choices = question.setting, question.choices
        answer = partial(self.answered.emit, setting)
        words = SEPARATORS if setting == "separator" else WORDS
        named = {choice: words.get(choice, choice) for choice in choices}
        if 0 < len(choices) <= _MOST_BUTTONS:
            return column(*(button(text, partial(answer, each)) for each, text in named.items()))
        if not choices and setting not in UNITS:
            return None
        name = f"Answer: {label(setting)}"
        field = ChoiceField(named, name) if choices else NumberField(UNITS[setting], name)
        field.setPlaceholderText("Choose…" if choices else label(setting))
        field.set_value(None)
        field.edited.connect(answer)
        return field
