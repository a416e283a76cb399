"""A run's camera against its contact sensors: their common clock, and how well they agree."""

from dataclasses import dataclass, field

from thermovision.core.errors import unknown_name
from thermovision.core.quantity import Quantity
from thermovision.core.series import Series
from thermovision.measure.agreement import Agreement, compare
from thermovision.measure.alignment import Alignment, align
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import CameraResult
from thermovision.pipeline.contact import ContactResult
from thermovision.pipeline.faults import Faults
from thermovision.study.camera import Camera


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
        return cache.get(("alignment", task), lambda: align(*task))
    return None if clocks is None else Alignment(Quantity(clocks, 1.0, "s"), drift, "the clocks")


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
