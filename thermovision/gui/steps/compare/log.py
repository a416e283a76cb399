"""The log: what the file holds, which channel is which, and what comes of that."""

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
from thermovision.gui.steps.compare.preparation import PreparationFolds, channel_choices
from thermovision.gui.steps.page import SessionPanel, changing, heading, hint, split, with_entry
from thermovision.gui.widgets.asking import WORDS, Asking
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.dialogs import choose_file
from thermovision.gui.widgets.fields import ChoiceField, FileField, NumberField, NumbersField
from thermovision.gui.widgets.findings import BlocksView, alerts
from thermovision.gui.widgets.forms import SettingsForm
from thermovision.gui.widgets.parts import Fold, button, column
from thermovision.gui.widgets.tables import TableView
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.contact import ContactResult, logged, read_contact
from thermovision.readers.description import describe_log
from thermovision.readers.logs.reading import preview_log
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.preparation.heatings import repeats
from thermovision.readers.preparation.settings import Preparation
from thermovision.readers.preparation.steps import prepare
from thermovision.report.blocks import Block
from thermovision.study.contact import Contact
from thermovision.study.document import only
from thermovision.study.repeats import split_run

_AUTOMATIC = {None: "Automatic"}
_HEATER_UNITS = {"power": "W", "current": "A", "voltage": "V"}
_THERMOMETERS = {
    None: "Not used",
    "nickel": "Nickel foil",
    "copper": "Copper foil",
    "platinum": "Platinum film",
    "resistance": "Other resistance",
    "forward_voltage": "Cell's forward voltage",
}


@dataclass(eq=False)
class _OpenedLog:
    """As far as the file could be read, and the error that stopped it."""

    preview: Table | None = None
    log: Log | None = None
    prepared: Log | None = None
    readings: ContactResult | None = None
    error: InputError | None = None


class LogPanel(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._shown = _OpenedLog()
        self.asking = Asking(Contact)
        self.file = SettingsForm(Contact, empty=True)
        self.file.add("path", "Log", FileField())
        self.sensor, self.heater, self.layout_form = _sensor_form(), _heater_form(), _layout_form()
        self.preparation, self._pulse = PreparationFolds(), hint()
        self.heating = SettingsForm(Contact, empty=True)
        self.heating.add(
            "heating", "Heating number", tip="Which of the log's heatings this run is."
        )
        self._split = button("Make a run of each heating", self._split_run)
        self.preview, self.view = TableView(), BlocksView("What the log gives")
        self._outcome = Cover(split(column(heading("File preview"), self.preview), self.view, 0.38))
        side = [
            self.file, self.asking,
            heading("Contact sensor"), self.sensor,
            heading("Heater"), self._pulse, self._split, self.heating, self.heater,
            self.preparation,
            Fold("How the file is read", self.layout_form),
        ]  # fmt: skip
        self._cover = self.arrange(side, self._outcome)
        self._reading = self.task(self._show, self._outcome, text="Reading the log")
        for source in (self.file, self.layout_form, self.heating, self.preparation):
            source.edited.connect(partial(self.change, "contact"))
        self.asking.answered.connect(partial(self.change, "contact"))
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

    def _repeats(self) -> list[tuple[float, float]]:
        heater = self._shown.readings and self._shown.readings.heater
        return repeats(heater) if heater else []

    def _split_run(self) -> None:
        session = self.session
        alignment = session.run.alignment if session.run and session.run_is_current else None
        if session.setup and (spans := self._repeats()):
            offset = alignment.offset.value if alignment else None
            split = partial(split_run, place=session.setup.place, spans=spans, offset=offset)
            session.apply("Split the run", split)

    def _show_settings(self) -> None:
        contact, fields = self.session.contact, self.sensor.fields
        log = self._shown.prepared or self._shown.log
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
        self._show_heater(contact)
        self.preparation.show_settings(contact, self._shown.log, self._shown.prepared)
        columns = {n: f"Column {n}" for n in range(1, len(self.preview.table.headings) + 1)}
        self.layout_form.fields["time"].set_choices(_AUTOMATIC | columns)
        self.layout_form.show_settings(contact)
        self.file.show_settings(contact)
        for field in (fields["channel"], *self.heater.fields.values()):
            # A study file may name a channel by its column's number.
            if log and isinstance(field, ChoiceField) and field.value() in log.columns:
                field.set_value(log.key_of(log.columns[field.value()]))

    def _show_heater(self, contact: Contact) -> None:
        form, heater = self.heater, contact.heater or HeaterSettings()
        units = {key: [unit] for key, unit in _HEATER_UNITS.items()} | {
            "temperature": ["°C", "V", "Ω"]
        }
        for key, kinds in units.items():
            choices = channel_choices(self._shown.log, *kinds)
            form.fields[key].set_choices({None: "Not logged"} | choices)
        can_tell = None not in (heater.current, heater.voltage) and heater.temperature is None
        form.show_row("temperature", not heater.thermometer)
        form.show_row("thermometer", can_tell or bool(heater.thermometer))
        form.show_row(
            "temperature_coefficient", heater.thermometer not in (None, "forward_voltage")
        )
        form.show_row("voltage_coefficient", heater.thermometer == "forward_voltage")
        form.show_settings(contact.heater)
        self._split.setVisible(bool(self._repeats()))
        self.heating.setVisible(bool(contact.heating or self._repeats()))
        self.heating.show_settings(contact)

    def _show(self, reading: _OpenedLog) -> None:
        self._shown = reading
        self.asking.setEnabled(True)
        self.asking.ask(reading.error)
        self.preview.show_table(reading.preview or Table("", (), ()))
        self.view.show_blocks(_blocks(reading))
        heater = reading.readings and reading.readings.heater
        self._pulse.setText(
            f"{format_number(heater.power)} W from {heater.start:g} s, for {heater.duration:g} s."
            if heater
            else "If the log has it, give its power, or two of current, voltage and resistance."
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
    form.add("temperature", "Heater temperature", ChoiceField(), "It shows a film's drop directly.")
    tip = "Its temperature from its current and voltage. A small current must flow at rest too."
    form.add("thermometer", "Heater as thermometer", ChoiceField(_THERMOMETERS), tip)
    form.add("temperature_coefficient", tip="At rest. A metal's is known.")
    form.add("voltage_coefficient", tip="About −2 mV/K for each silicon cell in series.")
    return form


def _layout_form() -> SettingsForm:
    def choice(setting: str) -> ChoiceField:
        return ChoiceField(_AUTOMATIC | WORDS[setting])

    form = SettingsForm(LogSettings, empty=True)
    form.add("time", "Time column", ChoiceField())
    form.add("time_unit", field=choice("time_unit"))
    form.add("time_zone", tip="Of the logger's clock: UTC, +02:00 or Europe/Prague.")
    form.add("interval", tip="Between rows, for a log with no time column.")
    form.add("date_order", field=choice("date_order"))
    form.add("separator", field=choice("separator"))
    form.add("decimal", "Decimal mark", choice("decimal"))
    form.add("encoding", tip="Such as utf-8 or cp1250.")
    form.add("sheet", tip="A workbook's sheet, or a TDMS file's group.")
    form.add("segment", tip="Which part is read, from 1, where the time starts again.")
    return form


def _read(contact: Contact, cache: Cache, progress: Progress) -> _OpenedLog:
    path, settings, reading = contact.path, only(contact, LogSettings), _OpenedLog()
    assert path
    try:
        reading.preview = preview_log(path, settings)
        reading.log = logged(contact, cache, progress)
        reading.prepared = prepare(reading.log, only(contact, Preparation))
        reading.readings = read_contact(contact, cache, progress)
    except InputError as error:
        reading.error = error.with_traceback(None)
    return reading


def _blocks(reading: _OpenedLog) -> list[Block]:
    log, readings = reading.prepared or reading.log, reading.readings
    if log is None:
        return []
    if readings:
        heater, warmth = readings.heater, readings.heater_temperature
        shown = [
            readings.temperature,
            replace(heater.watts, name="Heater power") if heater else None,
            replace(warmth, name="Heater temperature") if warmth else None,
        ]
    else:
        shown = [*log.channels[:6]]
    facts, channels = describe_log(log).tables
    warnings = (readings or log).warnings
    return [*alerts(warnings), *(_plot(series, log) for series in shown if series), channels, facts]


def _plot(series: Series, log: Log) -> Plot:
    """Chosen or averaged rows are points, as lines would bridge the gaps between them."""
    quantity = {"°C": "temperature", "W": "power"}.get(series.unit, "signal")
    is_thinned = log.every_row is not None and series.time is not log.every_row.time
    trace = Trace(series.name, series.time, series.values, "points" if is_thinned else "line")
    return Plot(series.name, "Time (s)", label(quantity, series.unit), [trace])
