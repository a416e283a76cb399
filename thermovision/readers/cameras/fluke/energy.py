"""The radiometry of every kind of .is2: counts give energy, and a curve gives temperature."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from thermovision.calibration.radiometry import EnergyCurve, overlaid, sight
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame
from thermovision.readers.cameras.counts import EVERY_COUNT, Counts, CountTable
from thermovision.readers.faults import Damaged, unverified
from thermovision.readers.plausibility import stored_radiometry
from thermovision.readers.settings import named


@dataclass(frozen=True)
class Detector:
    """energy = gain × count + offset."""

    curve: EnergyCurve
    limits: tuple[float, ...]  # °C, low and high
    gain: float = 1.0
    offset: float = 0.0
    capped: bool = False  # SmartView shows anything hotter than the range as its limit

    def __post_init__(self) -> None:
        if not self.curve.segments:
            raise Damaged("it has no calibration curve")


def fluke_radiometry(
    emissivity: float, background: float, transmission: float, changes: Radiometry
) -> tuple[Radiometry, tuple[str, ...]]:
    own, warnings = stored_radiometry(
        emissivity=emissivity, reflected_temperature=background, window_transmission=transmission
    )
    return own, warnings + (() if changes.window_transmission else unverified_window(own))


def unverified_window(radiometry: Radiometry) -> tuple[str, ...]:
    if radiometry.window_transmission in (None, 1):
        return ()
    return (
        unverified(
            f"A {named('window_transmission')} below 1 is unverified for Fluke files. The window "
            "was taken to be at the reflected temperature."
        ),
    )


def fluke_frames(
    counts: Callable[[], Counts], detector: Detector, own: Radiometry
) -> Callable[[int, Radiometry], Frame]:
    return lambda _, changes: _table(detector, own, changes).frame(counts())


@lru_cache(32)
@np.errstate(all="ignore")
def _table(detector: Detector, own: Radiometry, changes: Radiometry) -> CountTable:
    energy = detector.gain * EVERY_COUNT + detector.offset
    # The range bounds the signal, so it stays where it is when the user changes the settings.
    low, high = sight(detector.curve, own).signal(detector.limits)
    seen = np.minimum(energy, high) if detector.capped and low < high else energy
    celsius = sight(detector.curve, overlaid(own, changes)).celsius(seen)
    return CountTable.of(celsius, (low < energy) & (energy < high))
