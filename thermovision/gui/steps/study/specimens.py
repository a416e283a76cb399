"""Every specimen on one line: its name, whether it is the reference, and its film."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Any

from PySide6.QtWidgets import QGridLayout, QWidget

from thermovision.core.errors import InputError
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.fields import (
    CheckField,
    ChoiceField,
    NumberField,
    TextField,
    ToleranceField,
)
from thermovision.gui.widgets.materials import MaterialButton
from thermovision.gui.widgets.parts import SETTING, discard, order_tabs
from thermovision.gui.widgets.theme import GAP, literal, text_label
from thermovision.study.document import Specimen, Study, overlay
from thermovision.study.editing import change_part, change_tolerance
from thermovision.study.materials import POLYMERS, TOLERANCES, Material

_CAPACITY = "J/(m³·K)"
_TOLERANCE_TIP = "How far off the value may be: in the same unit, or such as 5 %."


@dataclass(frozen=True)
class _Column:
    heading: str
    width: int  # pixels
    make: Callable[[], Any]
    tip: str = ""
    name: str = ""  # that a screen reader speaks, if not the heading


_COLUMNS = {
    "name": _Column("Specimen", 200, TextField),
    "label": _Column("Specimen", 200, text_label),
    "reference": _Column(
        "Reference", 64, CheckField, "The specimen with no film, to compare the others with."
    ),
    "film.thickness": _Column("Film thickness", 110, partial(NumberField, "m", bounds=(0, inf))),
    "tolerances.film_thickness": _Column(
        "± Tolerance", 76, partial(ToleranceField, "m"), _TOLERANCE_TIP, "Tolerance of thickness"
    ),
    "film.heat_capacity": _Column(
        "Volumetric heat capacity", 160, partial(NumberField, _CAPACITY, bounds=(0, 1e8)),
        "Density times specific heat capacity. If empty, that of a typical polymer.",
    ),
    "tolerances.film_heat_capacity": _Column(
        "± Tolerance", 76, partial(ToleranceField, _CAPACITY), _TOLERANCE_TIP,
        "Tolerance of heat capacity",
    ),
    "handbook": _Column(
        "", 104, partial(MaterialButton, "Handbook", "", [POLYMERS]),
        "Fill in the heat capacity of a common polymer, with its tolerance.", "Handbook value",
    ),
    "film.sides": _Column(
        "Coated sides", 104, partial(ChoiceField, {1: "One side", 2: "Both sides"}),
        "Of the heater. One side is the sensor's.",
    ),
    "film.material": _Column(
        "Shared material", 220, partial(TextField, placeholder="None"),
        "Films with the same name here are fitted with one conductivity.",
    ),
    "film.absorptance": _Column(
        "Solar absorptance", 130, partial(NumberField, bounds=(0, 1)), "Of the film on its cell."
    ),
    "film.emissivity": _Column("Emissivity", 130, partial(NumberField, bounds=(0, 1))),
}  # fmt: skip
MORE = ("label", "film.material", "film.absorptance", "film.emissivity")
MAIN = tuple(key for key in _COLUMNS if key not in MORE)


class SpecimenGrid(QWidget):
    def __init__(self, session: Session, keys: Sequence[str]) -> None:
        super().__init__()
        self._session, self._keys = session, keys
        self.rows: list[dict[str, Any]] = []
        self._grid = QGridLayout(self)
        self._grid.setHorizontalSpacing(GAP)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setColumnStretch(len(keys), 1)
        self._headings = {key: text_label(_COLUMNS[key].heading, "hint") for key in keys}
        for place, heading in enumerate(self._headings.values()):
            self._grid.addWidget(heading, 0, place)

    def refresh(self, with_films: bool = True) -> None:
        specimens = self._session.study.specimen
        while len(self.rows) > len(specimens):
            for field in self.rows.pop().values():
                discard(field)
        while len(self.rows) < len(specimens):
            self._add_row()
        for index, specimen in enumerate(specimens):
            self._show_row(index, specimen)
        for widgets in (self._headings, *self.rows):
            for key in self._keys[1:]:
                widgets[key].setVisible(with_films)

    def _show_row(self, index: int, specimen: Specimen) -> None:
        study, film = self._session.study, specimen.film
        is_reference = specimen.name == study.reference
        model = overlay(study.model, specimen.model)
        values: dict[str, Any] = {"name": specimen.name, "reference": is_reference, "film.sides": 1}
        if film:
            values |= {f"film.{key}": value for key, value in film}
            values |= {f"tolerances.{key}": value for key, value in model.tolerances.items()}
        setup = self._session.setup  # a warning leads to the film in view, or else to the first
        is_meant = not setup or setup.specimen in (specimen.name, study.reference)
        for key, field in self.rows[index].items():
            column = _COLUMNS[key]
            field.setAccessibleName(f"{column.name or column.heading}: {specimen.name}")
            field.setProperty(SETTING, key if is_meant else None)
            if key == "label":
                field.setText(specimen.name)
            elif key != "handbook":
                field.set_value(values.get(key))
            if key == "film.thickness":
                field.setEnabled(not is_reference)
                field.set_needed(bool(study.reference) and not (film or is_reference))
            elif key == "film.heat_capacity":
                field.setEnabled(not is_reference)
                field.setPlaceholderText("typical" if film else "")
            elif key.startswith("tolerances."):
                field.setEnabled(film is not None)
                field.setPlaceholderText(model.assume if film else "")
            elif key not in ("name", "label", "reference"):
                field.setEnabled(not is_reference)

    def _add_row(self) -> None:
        index, fields = len(self.rows), {key: _COLUMNS[key].make() for key in self._keys}
        self.rows.append(fields)
        for place, (key, field) in enumerate(fields.items()):
            field.setToolTip(literal(_COLUMNS[key].tip))
            field.setFixedWidth(max(_COLUMNS[key].width, self._headings[key].sizeHint().width()))
            self._grid.addWidget(field, index + 1, place)
            if key == "handbook":
                field.chosen.connect(partial(self._fill_in, index))
            elif key != "label":
                field.edited.connect(partial(self._edit, index, key))
        order_tabs(self)

    def _edit(self, index: int, key: str, value: Any) -> None:
        apply, (table, _, name) = self._session.apply, key.partition(".")
        if key == "name":
            apply("Rename a specimen", lambda s: change_part(s, (index,), name=value))
        elif key == "reference":
            apply("Choose the reference", partial(_with_reference, index, value))
        elif table == "tolerances":
            apply("Change a film's tolerance", lambda s: change_tolerance(s, index, name, value))
        else:
            apply("Change a film", partial(_with_film, index, name, value))

    def _fill_in(self, index: int, material: Material) -> None:
        def change(study: Study) -> Study:
            study = _with_film(index, "heat_capacity", material.heat_capacity, study)
            return change_tolerance(study, index, "film_heat_capacity", TOLERANCES["heat_capacity"])

        self._session.apply(f"Take the heat capacity of {material.name}", change)


def _with_film(index: int, key: str, value: object, study: Study) -> Study:
    """A film is there for as long as it has a thickness."""
    film = study.specimen[index].film
    if key == "thickness" and value is None:
        return change_part(study, (index,), film=None)
    if film:
        return change_part(study, (index,), film=film.changed(**{key: value}))
    if key != "thickness":
        raise InputError(None, "This specimen has no film yet.", "Type its thickness first.")
    return change_part(study, (index,), film={key: value})


def _with_reference(index: int, is_reference: bool, study: Study) -> Study:
    if not is_reference:
        return study.changed(reference=None)
    return change_part(study, (index,), film=None).changed(reference=study.specimen[index].name)
