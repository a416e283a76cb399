"""The log: what the file holds, which channel is which, and what comes of that."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial

from thermovision.calibration.heater import HeaterSettings
from thermovision.calibration.sensors import AS_LOGGED
from thermovision.calibration.thermometers import THERMOCOUPLES
from thermovision.core.errors import InputError
from thermovision.core.findings import Plot, Table, Trace, label
from thermovision.core.progress import Progress
from thermovision.core.quantity import format_number
from thermovision.core.series import Log, Series
from thermovision.gui.state.session import Session
from thermovision.gui.steps.page import Panel, changing, heading, hint, split, with_entry
from thermovision.gui.widgets.asking import WORDS, Asking
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.dialogs import choose_file
from thermovision.gui.widgets.fields import ChoiceField, FileField, NumberField, NumbersField
from thermovision.gui.widgets.findings import BlocksView, alerts
from thermovision.gui.widgets.forms import SettingsForm
from thermovision.gui.widgets.parts import Fold, column
from thermovision.gui.widgets.tables import TableView
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.contact import ContactResult, read_contact
from thermovision.readers.description import describe_log
from thermovision.readers.logs.reading import preview_log, read_log
from thermovision.readers.logs.settings import LogSettings
from thermovision.report.blocks import Block
from thermovision.study.contact import Channel, Contact
from thermovision.study.document import only

_AUTOMATIC = {None: "Automatic"}
_HEATER_UNITS = {"power": "W", "current": "A", "voltage": "V"}


@dataclass(eq=False)
class _Reading:
    """As far as the file could be read, and the error that stopped it."""

    preview: Table | None = None
    log: Log | None = None
    readings: ContactResult | None = None
    error: InputError | None = None


def channel_choices(log: Log | None, *units: str) -> dict[Channel | None, str]:
    """The channels in one of `units` or in none; all if no unit is asked for."""
    if log is None:
        return {}
    names = Counter(channel.name for channel in log.channels)
    return {
        each.name if names[each.name] == 1 else number: f"{each.name} (column {number})"
        for number, each in log.columns.items()
        if not units or each.unit in ("", *units)
    }


class LogPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._log: Log | None = None
        self.asking = Asking()
        self.file = SettingsForm(Contact, empty=True)
        self.file.add("path", "Log", FileField())
        self.sensor, self.heater, self.layout_form = _sensor_form(), _heater_form(), _layout_form()
        self._pulse = hint()
        self.preview, self.view = TableView(), BlocksView("What the log gives")
        self._outcome = Cover(
            split(column(heading("The file as it is"), self.preview), self.view, 0.38)
        )
        side = [
            self.file, self.asking,
            heading("Contact sensor"), self.sensor,
            heading("Heater"), self._pulse, self.heater,
            Fold("How the file is read", self.layout_form),
        ]  # fmt: skip
        self._cover = self.arrange(side, self._outcome)
        self._reading = self.task(self._show, self._outcome, text="Reading the log")
        for source in (self.file.edited, self.layout_form.edited, self.asking.answered):
            source.connect(partial(self.change, "contact"))
        self.sensor.edited.connect(self._change_sensor)
        self.heater.edited.connect(self._change_heater)

    def refresh(self) -> None:
        contact, cache = self.session.contact, self.session.cache
        if not self.session.setup:
            self._cover.say("Add a run first: drop its thermographs or its log on this window.")
        elif not contact.path:
            text = "This run has no log. Add one to compare the camera with a contact sensor."
            self._cover.say(text, "Choose the log…", self._choose)
        else:
            self._cover.lift()
            self._show_settings()
            self._reading.run(contact, partial(_read, contact, cache))
            self.asking.setEnabled(not self._reading.is_busy)

    def _choose(self) -> None:
        if path := choose_file(self, "Choose the log"):
            self.change("contact", "path", path)

    def _change_sensor(self, key: str, value: object) -> None:
        self.change("contact", key.removesuffix("_channel"), value)

    def _change_heater(self, key: str, value: object) -> None:
        heater = with_entry((self.session.contact.heater or HeaterSettings()).given(), key, value)
        self.session.edit(changing(f"heater's {key}"), "contact", heater=heater or None)

    def _show_settings(self) -> None:
        contact, log, fields = self.session.contact, self._log, self.sensor.fields
        fields["channel"].set_choices(_AUTOMATIC | channel_choices(log))
        fields["cold_junction_channel"].set_choices(
            {None: "Not logged"} | channel_choices(log, "°C")
        )
        logged = isinstance(contact.cold_junction, str)
        junction = "cold_junction_channel" if logged else "cold_junction"
        self.sensor.show_values(
            contact.given() | {"cold_junction": None} | {junction: contact.cold_junction}
        )
        kind = contact.sensor
        for key, visible in {
            "cold_junction": kind in THERMOCOUPLES and not logged,
            "cold_junction_channel": kind in THERMOCOUPLES,
            "nominal_resistance": kind not in (None, AS_LOGGED, *THERMOCOUPLES),
            "beta": kind == "NTC",
            "steinhart_hart": kind == "NTC",
        }.items():
            self.sensor.show_row(key, visible)
        for key, unit in _HEATER_UNITS.items():
            self.heater.fields[key].set_choices({None: "Not logged"} | channel_choices(log, unit))
        self.heater.show_settings(contact.heater)
        columns = {n: f"Column {n}" for n in range(1, len(self.preview.table.headings) + 1)}
        self.layout_form.fields["time"].set_choices(_AUTOMATIC | columns)
        self.layout_form.show_settings(contact)
        self.file.show_settings(contact)

    def _show(self, reading: _Reading) -> None:
        self._log = reading.log
        self.asking.setEnabled(True)
        self.asking.ask(reading.error)
        self.preview.show_table(reading.preview or Table("", (), ()))
        self.view.show_blocks(_blocks(reading))
        heater = reading.readings and reading.readings.heater
        self._pulse.setText(
            f"{format_number(heater.power)} W from {heater.start:g} s, for {heater.duration:g} s."
            if heater
            else "If the log has it, give its power, or two of the other three."
        )
        self._show_settings()


def _sensor_form() -> SettingsForm:
    sensors = {None: "Already a temperature"} | WORDS["sensor"]
    units = {None: "As the log says"} | {
        u: u for u in ("°C", "°F", "K", "V", "mV", "µV", "Ω", "kΩ")
    }
    form = SettingsForm(Contact, empty=True)
    form.add("channel", field=ChoiceField(), tip="The one that is compared with the camera.")
    form.add("sensor", field=ChoiceField(sensors))
    form.add("cold_junction", field=NumberField("°C"))
    form.put("cold_junction_channel", ChoiceField(), "Cold junction's channel")
    form.add("nominal_resistance", tip="A metal's at 0 °C, or an NTC's at 25 °C.")
    form.add("beta", "B constant")
    form.add("steinhart_hart", "Steinhart–Hart", NumbersField("ABC"), "In place of the two above.")
    form.add("channel_unit", "Channel's unit", ChoiceField(units))
    return form


def _heater_form() -> SettingsForm:
    form = SettingsForm(HeaterSettings, empty=True)
    for key in _HEATER_UNITS:
        form.add(key, field=ChoiceField())
    form.add("resistance")
    return form


def _layout_form() -> SettingsForm:
    def choice(setting: str) -> ChoiceField:
        return ChoiceField(_AUTOMATIC | WORDS[setting])

    form = SettingsForm(LogSettings, empty=True)
    form.add("time", "Time column", ChoiceField())
    form.add("time_unit", field=choice("time_unit"))
    form.add("interval", tip="Between rows, for a log with no time column.")
    form.add("date_order", field=choice("date_order"))
    form.add("separator", field=choice("separator"))
    form.add("decimal", "Decimal mark", choice("decimal"))
    form.add("encoding", tip="Such as utf-8 or cp1250.")
    form.add("sheet", tip="A workbook's sheet, or a TDMS file's group.")
    return form


def _read(contact: Contact, cache: Cache, progress: Progress) -> _Reading:
    path, settings, reading = contact.path, only(contact, LogSettings), _Reading()
    assert path
    try:
        reading.preview = preview_log(path, settings)
        reading.log = cache.get(("log", path, settings), lambda: read_log(path, settings, progress))
        reading.readings = read_contact(contact, cache, progress)
    except InputError as error:
        reading.error = error.with_traceback(None)
    return reading


def _blocks(reading: _Reading) -> list[Block]:
    log, readings = reading.log, reading.readings
    if log is None:
        return []
    if readings:
        watts = replace(readings.heater.watts, name="Heater") if readings.heater else None
        shown = [readings.temperature, watts]
    else:
        shown = [*log.channels[:6]]
    facts, channels = describe_log(log).tables
    warnings = (readings or log).warnings
    return [*alerts(warnings), *(_plot(series) for series in shown if series), channels, facts]


def _plot(series: Series) -> Plot:
    quantity = {"°C": "temperature", "W": "power"}.get(series.unit, "signal")
    trace = Trace(series.name, series.time, series.values)
    return Plot(series.name, "Time (s)", label(quantity, series.unit), [trace])
