"""Every specimen on one line: its name, whether it is the reference, and its film."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QGridLayout, QWidget

from thermovision.core.errors import InputError
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.fields import CheckField, ChoiceField, NumberField, TextField
from thermovision.gui.widgets.parts import discard
from thermovision.gui.widgets.theme import GAP, text_label
from thermovision.study.document import Study
from thermovision.study.editing import change_part

_HEADINGS = {
    "name": "Specimen",
    "reference": "No film",
    "thickness": "Film's thickness",
    "heat_capacity": "Its heat capacity",
    "sides": "It lies on",
}
_FILM = ("thickness", "heat_capacity", "sides")
_MEGA = 1e6


class SpecimenGrid(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.rows: list[dict[str, Any]] = []
        self._grid = QGridLayout(self)
        self._grid.setHorizontalSpacing(2 * GAP)
        self._grid.setContentsMargins(0, 0, 0, 0)
        for place, heading in enumerate(_HEADINGS.values()):
            self._grid.addWidget(text_label(heading, "hint"), 0, place)
            self._grid.setColumnStretch(place, (3, 0, 2, 2, 2)[place])

    def refresh(self) -> None:
        study = self._session.study
        while len(self.rows) > len(study.specimen):
            for field in self.rows.pop().values():
                discard(field)
        while len(self.rows) < len(study.specimen):
            self._add_row()
        for specimen, fields in zip(study.specimen, self.rows, strict=True):
            film, is_reference = specimen.film, specimen.name == study.reference
            fields["name"].set_value(specimen.name)
            fields["reference"].set_value(is_reference)
            capacity = film.heat_capacity if film else None
            fields["thickness"].set_value(film and film.thickness)
            fields["thickness"].set_needed(bool(study.reference) and not (film or is_reference))
            fields["heat_capacity"].set_value(capacity and capacity / _MEGA)
            fields["heat_capacity"].setPlaceholderText("Fitted" if film else "")
            fields["sides"].set_value(film.sides if film else 1)
            for key, field in fields.items():
                field.setAccessibleName(f"{_HEADINGS[key]}: {specimen.name}")
                field.setEnabled(key not in _FILM or not is_reference)

    def _add_row(self) -> None:
        endless = float("inf")
        fields: dict[str, Any] = {
            "name": TextField(),
            "reference": CheckField(),
            "thickness": NumberField("m", bounds=(0, endless)),
            "heat_capacity": NumberField("MJ/(m³·K)", bounds=(0, 100)),
            "sides": ChoiceField({1: "One side", 2: "Both sides"}),
        }
        fields["reference"].setToolTip("The reference, against which the films are read")
        fields["heat_capacity"].setToolTip("Density times specific heat. Fitted if left empty.")
        fields["sides"].setToolTip("Of the heater. One side is the sensor's.")
        for place, (key, field) in enumerate(fields.items()):
            self._grid.addWidget(field, len(self.rows) + 1, place)
            field.edited.connect(partial(self._edit, len(self.rows), key))
        self.rows.append(fields)

    def _edit(self, index: int, key: str, value: Any) -> None:
        session = self._session
        if key == "name":
            session.apply("Rename a specimen", lambda s: change_part(s, (index,), name=value))
        elif key == "reference":
            session.apply("Choose the reference", partial(_with_reference, index, value))
        else:
            value = round(value * _MEGA, 3) if key == "heat_capacity" and value else value
            session.apply("Describe a film", partial(_with_film, index, key, value))


def _with_film(index: int, key: str, value: float | None, study: Study) -> Study:
    """A film is there for as long as it has a thickness."""
    film = study.specimen[index].film
    if key == "thickness" and value is None:
        return change_part(study, (index,), film=None)
    if key != "thickness" and film is None:
        raise InputError(None, "This specimen has no film yet.", "Give its thickness first.")
    return change_part(study, (index,), film=(film.given() if film else {}) | {key: value})


def _with_reference(index: int, is_reference: bool, study: Study) -> Study:
    if not is_reference:
        return study.changed(reference=None)
    return change_part(study, (index,), film=None).changed(reference=study.specimen[index].name)
