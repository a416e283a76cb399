"""A run's contact side: temperatures and the heater, from its log."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from thermovision.calibration.heater import Heater, read_heater
from thermovision.calibration.sensors import SensorSettings, to_temperature
from thermovision.core.errors import InputError, Question, naming
from thermovision.core.progress import SILENT, Progress
from thermovision.core.series import Log, Series
from thermovision.measure.quality import without_spikes
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.provenance import Origin, origin
from thermovision.readers.logs.reading import read_log
from thermovision.readers.logs.settings import LogSettings
from thermovision.study.contact import Channel, Contact
from thermovision.study.document import only


@dataclass(frozen=True, eq=False)
class ContactResult:
    origin: Origin
    log: Log = field(repr=False)
    temperature: Series | None  # None for a log that holds only the heater
    pairs: Mapping[str, Series]  # further sensors, by the region that each is compared with
    heater: Heater | None
    warnings: tuple[str, ...]


def read_contact(contact: Contact, cache: Cache, progress: Progress = SILENT) -> ContactResult:
    return cache.get(("readings", contact), lambda: _read(contact, progress))


def _read(contact: Contact, progress: Progress) -> ContactResult:
    if contact.path is None:
        raise InputError(None, "No log is named.", "Give its path.")
    log = read_log(contact.path, only(contact, LogSettings), progress)
    warnings = list(log.warnings)

    def temperature(channel: Channel) -> Series:
        series, doubts = to_temperature(log, channel, only(contact, SensorSettings))
        series, spikes = without_spikes(series)
        warnings.extend([*doubts, *spikes])
        return series

    with naming(log.path):
        channel = _only_sensor(log, contact) if contact.channel is None else contact.channel
        main = None if channel is None else temperature(channel)
        pairs = {region: temperature(channel) for region, channel in contact.pairs.items()}
        heater = read_heater(log, contact.heater) if contact.heater else None
    warnings.extend(heater.warnings if heater else ())
    return ContactResult(origin(log.path, [log.path]), log, main, pairs, heater, tuple(warnings))


def _only_sensor(log: Log, contact: Contact) -> str | None:
    """The channel to read when the study names none."""
    heater = contact.heater
    used = [
        contact.cold_junction,
        *([heater.current, heater.voltage, heater.power] if heater else []),
    ]
    taken = [log[key] for key in used if isinstance(key, str | int)]
    spare = [channel for channel in log.channels if channel not in taken]
    in_degrees = [channel for channel in spare if channel.unit == "°C" and not contact.sensor]
    names = [channel.name for channel in in_degrees or spare]
    if len(names) > 1:
        cause = "It has several channels that could be the contact sensor."
        remedy = f"Choose the channel: {', '.join(names)}."
        raise Question(log.path, cause, remedy, "channel", names)
    return names[0] if names else None
