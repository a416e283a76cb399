"""A run's camera against its contact sensors: their common clock, and how well they agree."""

from dataclasses import dataclass, field
from datetime import timedelta

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import unknown_name
from thermovision.core.quantity import Quantity
from thermovision.core.series import Series
from thermovision.measure.agreement import Agreement, compare
from thermovision.measure.alignment import BY_CLOCKS, Alignment, align
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import CameraResult
from thermovision.pipeline.contact import ContactResult
from thermovision.pipeline.faults import Faults
from thermovision.study.camera import Camera

_CLEAR_GAIN = 10.0  # times its uncertainty


@dataclass(frozen=True, eq=False)
class Overlay:
    alignment: Alignment | None = None
    agreements: tuple[Agreement, ...] = ()  # the main pair first
    faults: Faults = field(default_factory=Faults)


def overlay_sensors(
    settings: Camera, camera: CameraResult, contact: ContactResult | None, cache: Cache
) -> Overlay:
    """The alignment, where one can be found, and the agreement of each region with its sensor."""
    faults, alignment = Faults(), None
    with faults.attempt(essential=False):
        alignment = _alignment(settings, camera, contact, cache)
    if not (alignment and contact):
        return Overlay(alignment, faults=faults)
    faults.warnings += alignment.warnings
    faults.warnings += _zone_warnings(camera, contact, alignment)
    if apart := _time_apart(alignment.logger_time(camera.measurement.time), contact.log.time):
        faults.warnings.append(_no_overlap(apart, alignment))
        return Overlay(alignment, faults=faults)
    agreements = []
    for region, sensor in _pairs(camera.main_region(settings), contact):
        if region not in camera.regions:
            faults.errors.append(unknown_name(camera.origin.path, "region", region, camera.regions))
            continue
        with faults.attempt(f'Region "{region}"', essential=False):
            series = alignment.moved(camera.measurement.series(region))
            own = next((r.emissivity for r in settings.regions if r.name == region), None)
            uncertainties = camera.gain_uncertainty, alignment.offset.uncertainty
            agreements.append(
                compare(series, sensor, region, own or camera.emissivity, *uncertainties)
            )
    return Overlay(alignment, tuple(agreements), faults)


def with_contact_gain(camera: CameraResult, overlay: Overlay) -> tuple[CameraResult, Diagnostic]:
    """The camera with its rise scaled to the contact sensor's, and what the reader must know."""
    gain = overlay.agreements[0].gain if overlay.agreements else None
    setting = "camera.gain_from_contact"
    if gain is None or not gain.value > _CLEAR_GAIN * gain.uncertainty:
        text = (
            "The camera keeps its own gain: no thermocouple follows its curve closely enough to "
            "give one. Check the region, the channel and the offset."
        )
        return camera, Diagnostic(text, "no_gain", setting=setting)
    text = (
        f"The camera's rise is divided by {gain.value:.3f}, its gain against the thermocouple, so "
        "its fits are not independent of the thermocouple's."
    )
    return camera.with_gain(gain), Diagnostic(text, "not_independent", "note", setting=setting)


def _zone_warnings(
    camera: CameraResult, contact: ContactResult, alignment: Alignment
) -> list[Diagnostic]:
    zones = {start.utcoffset() for start in (camera.start, contact.log.start) if start}
    if alignment.source != BY_CLOCKS or zones != {None, timedelta(0)}:
        return []
    text = (
        "One clock is in UTC and the other names no time zone, so it is taken as UTC too. If it "
        "shows local time, give the log's time zone."
    )
    return [Diagnostic(text, "unknown_time_zone", setting="contact.time_zone")]


def _time_apart(filmed: Floats, logged: Floats) -> float:
    """The seconds from the end of one record to the start of the other; 0 if they overlap."""
    return float(max(filmed[0] - logged[-1], logged[0] - filmed[-1], 0))


def _no_overlap(apart: float, alignment: Alignment) -> Diagnostic:
    gap = f"{apart / 3600:.1f} h" if apart > 1800 else f"{apart:.0f} s"
    text = (
        f"By the offset from {alignment.source}, the frames and the log lie {gap} apart and do "
        "not overlap. A clock may be wrong or in another time zone. Give the camera's offset."
    )
    return Diagnostic(text, "no_overlap", "serious", setting="camera.offset")


def _alignment(
    settings: Camera, camera: CameraResult, contact: ContactResult | None, cache: Cache
) -> Alignment | None:
    clocks = _clock_offset(camera, contact)
    drift = None if settings.clock_drift is None else Quantity(settings.clock_drift)
    if settings.offset is not None:
        return Alignment(Quantity(settings.offset, 0.0, "s"), drift, "the study")
    if contact and contact.temperature:
        series = camera.measurement.series(camera.main_region(settings))
        task = series, contact.temperature, clocks, settings.clock_drift
        return cache.get(("alignment", task), lambda: align(*task), stored=True)
    return None if clocks is None else Alignment(Quantity(clocks, 1.0, "s"), drift, BY_CLOCKS)


def _pairs(main: str, contact: ContactResult) -> list[tuple[str, Series]]:
    first = {main: contact.temperature} if contact.temperature else {}
    further = [
        (region, sensor)
        for region, sensor in contact.pairs.items()
        if region not in first or first[region].name != sensor.name
    ]
    return [*first.items(), *further]


def _clock_offset(camera: CameraResult, contact: ContactResult | None) -> float | None:
    """The logger's time at the first frame (s) by the two clocks, if both files have one."""
    filmed, logged = camera.start, contact.log.start if contact else None
    if filmed is None or logged is None:
        return None
    if filmed.tzinfo is None or logged.tzinfo is None:  # a clock with no zone shows local time
        filmed, logged = filmed.replace(tzinfo=None), logged.replace(tzinfo=None)
    return (filmed - logged).total_seconds()
