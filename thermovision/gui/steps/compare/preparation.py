"""The settings that prepare a log: units, zeroing, a liquid's flow, the sun, rows and means."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from thermovision.core.series import Log
from thermovision.core.settings import Settings
from thermovision.gui.steps.page import hint, with_entry
from thermovision.gui.widgets.fields import ChoiceField, FileField, NumberField, NumbersField
from thermovision.gui.widgets.forms import Form, SettingsForm
from thermovision.gui.widgets.parts import SETTING, Fold, fill
from thermovision.readers.logs.settings import ChannelSettings, ReadingRange
from thermovision.readers.preparation.settings import Flow, Sun
from thermovision.study.contact import Channel, Contact

_UNITS = "°C °F K V mV µV A mA Ω kΩ W mW kW W/m² m/s kg/s kg/h l/min l/h m³/h m³/s %"
_NONE = {None: "None"}


def channel_choices(log: Log | None, *units: str) -> dict[Channel | None, str]:
    """The channels in one of `units` or in none; all if no unit is asked for."""
    if log is None:
        return {}
    return {
        log.key_of(each): f"{each.name} (column {number})"
        if each.name != f"column {number}"
        else f"Column {number}"
        for number, each in log.columns.items()
        if not units or each.unit in ("", *units)
    }


class _ByChannel(QWidget):
    """A table of settings by channel: one channel's in a form, and all that have some in a line."""

    edited = Signal(object)  # the whole table

    def __init__(self, kind: type[ReadingRange], setting: str, chooser: str) -> None:
        super().__init__()
        self._table: Mapping[str, Settings] = {}
        self._units: Mapping[Any, str] = {}
        self.choice, self.form, self._summary = Form(), SettingsForm(kind, empty=True), hint()
        self._channel = self.choice.put(setting, ChoiceField(), chooser)
        self._channel.edited.connect(self._show_channel)
        self.form.edited.connect(self._change)
        fill(self, self.choice, self.form, self._summary)

    def show_table(self, table: Mapping[str, Settings], units: Mapping[str, str]) -> None:
        """`units` are those of the channels that may be chosen."""
        is_new = table and not self._table and not self.isVisible()
        self._table, self._units = table, units
        self._channel.set_choices([*{**units, **table}])
        if is_new:
            self._channel.set_value(next(iter(table)))
        self._summary.setText(f"Set for: {', '.join(table)}." if table else "")
        self._summary.setVisible(bool(table))
        self._show_channel()

    def _show_channel(self) -> None:
        name = self._channel.value()
        self.form.setEnabled(name is not None)
        for end in ("min", "max"):
            unit = self._units.get(name, "")
            self.form.fields[end].set_unit(*(("", "") if unit == "%" else (unit, unit)))
        self.form.show_settings(self._table.get(name))

    def _change(self, key: str, value: object) -> None:
        name = self._channel.value()
        own = with_entry(self._table[name].given() if name in self._table else {}, key, value)
        self.edited.emit(with_entry(self._table, name, own or None))


class PreparationFolds(QWidget):
    edited = Signal(str, object)  # a key of `Contact`, and its new value

    def __init__(self) -> None:
        super().__init__()
        self._contact = Contact()
        self._sun_draft: dict[str, Any] = {}  # until it has all that it needs
        self.channels, self.keep = _channel_table(), _keep_table()
        self.zero, self.zero_window = Form(), SettingsForm(Contact, empty=True)
        self.zero.setProperty(SETTING, "zero")
        self.zero_window.add("zero_window", field=NumbersField(("from", "to"), "s"))
        self.flow, self.sun = _flow_form(), SettingsForm(Sun)
        self.rows = SettingsForm(Contact, empty=True)
        self.rows.add("average", tip="Means over this time replace the rows.")
        zeroing = hint(
            "Each further sensor is shifted to read like the first, before the heating or between "
            "the given times. One alone is shifted to read 0."
        )
        fill(
            self,
            Fold("Units and corrections", self.channels),
            Fold("Zero the sensors", zeroing, self.zero, self.zero_window),
            Fold("Liquid flow", hint("Adds mass_flow, specific_heat and heat."), self.flow),
            Fold("Sun angle", hint("Adds incidence, the sun's angle on this plane."), self.sun),
            Fold("Select and average rows", self.keep, self.rows),
        )
        self.channels.edited.connect(partial(self.edited.emit, "channels"))
        self.keep.edited.connect(partial(self.edited.emit, "keep"))
        self.zero.edited.connect(self._change_zero)
        self.flow.edited.connect(self._change_flow)
        self.sun.edited.connect(self._change_sun)
        self.zero_window.edited.connect(self.edited)
        self.rows.edited.connect(self.edited)

    def show_settings(self, contact: Contact, logged: Log | None, prepared: Log | None) -> None:
        """The channels on offer are those of the log as `logged`, or for rows as `prepared`."""

        def units(log: Log | None) -> dict[str, str]:
            return {log.key_of(each): each.unit for each in log.channels} if log else {}

        self._contact = contact
        self.channels.show_table(contact.channels, units(logged))
        self.keep.show_table(contact.keep, {"time": "s"} | units(prepared or logged))
        places = [str(place) for place in range(len(contact.zero) + 1)]
        self.zero.keep(places, ChoiceField, lambda place: f"Sensor {int(place) + 1}")
        for field in self.zero.fields.values():
            field.set_choices(_NONE | channel_choices(logged))
        self.zero.show_values(dict(zip(places, contact.zero, strict=False)))
        for key, field in self.flow.fields.items():
            if key in ("channel", "inlet", "outlet"):
                kinds = ("m³/s", "kg/s") if key == "channel" else ("°C",)
                field.set_choices(_NONE | channel_choices(logged, *kinds))
            self.flow.show_row(key, key == "channel" or contact.flow is not None)
        self.flow.show_settings(contact.flow)
        self.sun.show_values(contact.sun.given() if contact.sun else self._sun_draft)
        self.zero_window.show_settings(contact)
        self.rows.show_settings(contact)

    def _change_zero(self, place: str, channel: Channel | None) -> None:
        chosen = with_entry({str(n): c for n, c in enumerate(self._contact.zero)}, place, channel)
        self.edited.emit("zero", tuple(dict.fromkeys(chosen.values())) or None)

    def _change_flow(self, key: str, value: object) -> None:
        flow = with_entry(self._contact.flow.given() if self._contact.flow else {}, key, value)
        self.edited.emit("flow", flow if "channel" in flow else None)

    def _change_sun(self, key: str, value: object) -> None:
        sun = self._contact.sun
        given = with_entry(sun.given() if sun else self._sun_draft, key, value)
        needed = {key for key, field in Sun.model_fields.items() if field.is_required()}
        for name in needed:
            self.sun.fields[name].set_needed(bool(given) and name not in given)
        self._sun_draft = {} if needed <= given.keys() else given
        self.edited.emit("sun", None if self._sun_draft else given or None)


def _channel_table() -> _ByChannel:
    table = _ByChannel(ChannelSettings, "channels", "Channel to correct")
    units = {None: "As the log says"} | {unit: unit for unit in _UNITS.split()}
    table.form.add("unit", field=ChoiceField(units), tip="Of the numbers, after factor and offset.")
    table.form.add("factor", tip="The numbers in the file are multiplied by it.")
    table.form.add("offset", tip="It is added after the factor.")
    table.form.add("min", "Lowest valid", NumberField(), "A lower reading is left out.")
    table.form.add("max", "Highest valid", NumberField(), "A higher reading is left out.")
    return table


def _keep_table() -> _ByChannel:
    table = _ByChannel(ReadingRange, "keep", "Keep rows where")
    table.form.add("min", "is at least", NumberField())
    table.form.add("max", "is at most", NumberField())
    return table


def _flow_form() -> SettingsForm:
    form = SettingsForm(Flow, empty=True)
    form.add("channel", "Flow", ChoiceField(), "A volume flow or a mass flow.")
    form.add("inlet", "Inlet temperature", ChoiceField())
    form.add("outlet", "Outlet temperature", ChoiceField())
    form.add("meter", "Flow meter at")
    form.add("glycol", tip="Its share of the mass, in water. It gives what is not stated below.")
    for key, text in (("density", "Density"), ("specific_heat", "Specific heat")):
        form.add(key)
        form.add(f"{key}_table", f"{text} table", FileField(), "Two columns: °C, and the value.")
    return form
