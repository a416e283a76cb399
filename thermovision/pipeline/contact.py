"""A run's contact side: temperatures and the heater, from its log."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from thermovision.calibration.heater import Heater, read_heater
from thermovision.calibration.heater_thermometer import heater_thermometer
from thermovision.calibration.sensors import SensorSettings, to_temperature
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question, naming
from thermovision.core.progress import SILENT, Progress
from thermovision.core.series import Log, Series
from thermovision.measure.quality import without_spikes
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.provenance import Origin, origin
from thermovision.readers.logs.reading import read_log
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.preparation.heatings import repeats
from thermovision.readers.preparation.settings import Preparation
from thermovision.readers.preparation.steps import prepare
from thermovision.study.contact import Channel, Contact
from thermovision.study.document import only

_ROOM = 20.0  # °C, for a heater whose log holds no other temperature


@dataclass(frozen=True, eq=False)
class ContactResult:
    origin: Origin
    log: Log = field(repr=False)
    temperature: Series | None  # None for a log that holds only the heater
    pairs: Mapping[str, Series]  # further sensors, by the region that each is compared with
    heater: Heater | None  # None where no power is logged
    warnings: tuple[str, ...]
    heater_temperature: Series | None = None  # °C; NaN in rows that do not show it


def read_contact(contact: Contact, cache: Cache, progress: Progress = SILENT) -> ContactResult:
    return cache.get(("readings", contact), lambda: _read(contact, cache, progress))


def logged(contact: Contact, cache: Cache, progress: Progress = SILENT) -> Log:
    """The log before it is prepared. Runs that share a file read it once."""
    path, settings = contact.path, only(contact, LogSettings)
    if path is None:
        raise InputError(None, "No log is named.", "Give its path.")
    return cache.get(("log", path, settings), lambda: read_log(path, settings, progress))


def _read(contact: Contact, cache: Cache, progress: Progress) -> ContactResult:
    log = prepare(logged(contact, cache, progress), only(contact, Preparation))
    warnings = list(log.warnings)

    def temperature(channel: Channel) -> Series:
        settings = only(contact, SensorSettings)
        if log[channel].unit == "W" and not settings.sensor:  # a collector's heat
            return log[channel]
        series, found = to_temperature(log, channel, settings)
        series, spikes = without_spikes(series)
        warnings.extend([*found, *spikes])
        return series

    with naming(log.path):
        channel = _only_sensor(log, contact) if contact.channel is None else contact.channel
        main = None if channel is None else temperature(channel)
        pairs = {region: temperature(channel) for region, channel in contact.pairs.items()}
        has_power = contact.heater and contact.heater.gives_power
        heater = read_heater(log, contact.heater) if contact.heater and has_power else None
        own, found = _heater_temperature(log, contact, heater, main)
    warnings += [*(heater.warnings if heater else ()), *found]
    if heater and (count := len(repeats(heater))):
        text = (
            f"The log holds {count} heatings, which are taken as one run. To have a run for "
            f"each, split it, or give each run its heating, from 1 to {count}."
        )
        warnings.append(Diagnostic(text, "several_heatings", "note", setting="contact.heating"))
    tables = [contact.flow.density_table, contact.flow.specific_heat_table] if contact.flow else []
    source = origin(log.path, [log.path, *filter(None, tables)])
    return ContactResult(source, log, main, pairs, heater, tuple(warnings), own)


def _heater_temperature(
    log: Log, contact: Contact, heater: Heater | None, sensor: Series | None
) -> tuple[Series | None, Sequence[str]]:
    settings = contact.heater
    if settings and settings.thermometer and heater:
        before = sensor.known().where(sensor.known().time <= heater.start) if sensor else None
        resting = float(np.median(before.values)) if before and before.values.size else _ROOM
        return heater_thermometer(log, settings, heater, resting)
    if not settings or settings.temperature is None:
        return None, ()
    is_celsius = log[settings.temperature].unit == "°C"
    conversion = SensorSettings() if is_celsius else only(contact, SensorSettings)
    series, warnings = to_temperature(log, settings.temperature, conversion)
    cleaned, spikes = without_spikes(series)
    if heater and spikes:
        lost = log.time[np.isnan(cleaned.values) & ~np.isnan(series.values)]
        if np.any((heater.start <= lost) & (lost <= heater.start + heater.duration)):
            return series, warnings  # a short pulse looks like a spike
    return cleaned, (*warnings, *spikes)


def _only_sensor(log: Log, contact: Contact) -> str | None:
    """The channel to read when the study names none."""
    used = [contact.cold_junction, *(contact.heater.channels if contact.heater else [])]
    taken = [log[key] for key in used if isinstance(key, str | int)]
    spare = [channel for channel in log.channels if channel not in taken]
    in_degrees = [channel for channel in spare if channel.unit == "°C" and not contact.sensor]
    names = [log.key_of(channel) for channel in in_degrees or spare]
    if len(names) > 1:
        cause = "It has several channels that could be the contact sensor."
        remedy = f"Choose the channel: {', '.join(names)}."
        raise Question(log.path, cause, remedy, "channel", names)
    return names[0] if names else None
