"""Forms, with fields made from what a class of settings declares."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, cast, get_args, get_origin

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLabel, QWidget

from thermovision.core.findings import label
from thermovision.core.settings import Settings
from thermovision.core.units import QuantityType
from thermovision.gui.widgets.fields import (
    CheckField,
    ChoiceField,
    Field,
    FileField,
    NameOrNumberField,
    NumberField,
    NumbersField,
    SizeField,
    TextField,
)
from thermovision.gui.widgets.parts import SETTING, discard, order_tabs
from thermovision.gui.widgets.theme import GAP, literal, text_label

AnyField = TypeVar("AnyField", bound=Field)

LABEL_WIDTH = 124  # so that the fields of neighbouring forms line up


class Form(QWidget):
    """Labelled fields, by key."""

    edited = Signal(str, object)  # the key, and its new value

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, Any] = {}
        self._rows = QFormLayout(self, horizontalSpacing=GAP, verticalSpacing=GAP - 2)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def put(self, key: str, field: AnyField, text: str = "", tip: str = "") -> AnyField:
        text = text or label(key)
        self.fields[key] = field
        field.setProperty(SETTING, key)
        field.setAccessibleName(text)
        field.setToolTip(literal(tip))
        field.edited.connect(partial(self.edited.emit, key))
        if isinstance(field, CheckField):
            field.setText(text)
            self._rows.addRow(field)
        else:
            name = text_label(text, wrap=True)
            name.setFixedWidth(LABEL_WIDTH)
            name.setToolTip(literal(tip))
            self._rows.addRow(name, field)
        return field

    def keep(
        self, keys: Sequence[str], make: Callable[[], Field], text: Callable[[str], str] = str
    ) -> None:
        """Have one field for each of `keys`, and no others."""
        if list(keys) != list(self.fields):
            for child in self.children():
                if isinstance(child, QWidget):
                    discard(child)
            self.fields = {}
            for key in keys:
                self.put(key, make(), text(key))
            order_tabs(self)

    def show_values(self, values: Mapping[str, Any]) -> None:
        for key, field in self.fields.items():
            field.set_value(values.get(key))

    def relabel(self, key: str, text: str) -> None:
        cast(QLabel, self._rows.labelForField(self.fields[key])).setText(text)

    def show_row(self, key: str, visible: bool) -> None:
        self._rows.setRowVisible(self.fields[key], visible)


class SettingsForm(Form):
    """A field for each of `keys`; with none given, for every setting that is a single value."""

    def __init__(self, kind: type[Settings], *keys: str, empty: bool = False) -> None:
        super().__init__()
        self._kind = kind
        for key in keys or (() if empty else kind.model_fields):
            if keys or field_for(kind, key):
                self.add(key)

    def add(self, key: str, text: str = "", field: Field | None = None, tip: str = "") -> Any:
        field = field or field_for(self._kind, key)
        assert field, f"{key} needs a field of its own"
        text = text or setting_label(self._kind, key)
        return self.put(key, field, text, tip or self._kind.model_fields[key].description or "")

    def show_settings(self, settings: Settings | None) -> None:
        """A number that is left at its default shows faintly."""
        given = settings.given() if settings else {}
        for key, field in self.fields.items():
            declared = self._kind.model_fields[key]
            default = None if declared.is_required() else declared.default
            faint = isinstance(field, TextField)
            field.set_value(given.get(key, None if faint else default))


def setting_label(kind: type[Settings], key: str) -> str:
    """The plain name that a setting declares, or else its key as words."""
    quantity = kind.quantity(key)
    return quantity.label if quantity else kind.model_fields[key].title or label(key)


def field_for(kind: type[Settings], key: str) -> Field | None:
    """A field that suits a setting's type, or None if it is more than a few plain values."""
    declared = kind.model_fields[key]
    kinds = list(_alternatives(declared.annotation))
    quantity = kind.quantity(key) or QuantityType(key)
    if get_origin(kinds[0]) is Literal:
        automatic = {None: "Automatic"} if NoneType in kinds else {}
        return ChoiceField(automatic | {each: label(str(each)) for each in get_args(kinds[0])})
    if bool in kinds:
        return CheckField()
    if str in kinds and float not in kinds:
        return (NameOrNumberField if int in kinds else TextField)(placeholder="Automatic")
    if Path in kinds:
        return FileField()
    if float in kinds and any(get_origin(each) is tuple for each in kinds):
        return SizeField(quantity.unit)
    if float in kinds or int in kinds:
        number = NumberField(quantity.unit, whole=float not in kinds, shown=quantity.display_unit)
        number.suggest(declared.default if isinstance(declared.default, int | float) else None)
        return number
    if get_args(kinds[0]) == (float, float):
        return NumbersField(("from", "to"), quantity.unit)
    return None


def _alternatives(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is Annotated:
        yield from _alternatives(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for each in get_args(annotation):
            yield from _alternatives(each)
    else:
        yield annotation
