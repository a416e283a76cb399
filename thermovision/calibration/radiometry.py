"""From a detector's signal to a surface's temperature, and back. Temperatures are °C."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from thermovision.core.arrays import ZERO_CELSIUS, Floats
from thermovision.core.radiometry import Radiometry


class Response(Protocol):
    """A camera's signal from a black body. An impossible signal has the temperature NaN."""

    def signal(self, celsius: ArrayLike) -> Floats: ...

    def celsius(self, signal: Floats) -> Floats: ...


@dataclass(frozen=True)
class PlanckCurve:
    """signal = gain / (exp(b / T) − f) − offset. FLIR calls the gain R1 / R2."""

    gain: float
    b: float  # K
    f: float = 1.0
    offset: float = 0.0

    @np.errstate(all="ignore")
    def signal(self, celsius: ArrayLike) -> Floats:
        return self.gain / (np.exp(self.b / np.add(celsius, ZERO_CELSIUS)) - self.f) - self.offset

    @np.errstate(all="ignore")
    def celsius(self, signal: Floats) -> Floats:
        radiance = signal + self.offset
        kelvin = self.b / np.log(self.gain / radiance + self.f)
        possible = (radiance > 0) & (kelvin > 0) & np.isfinite(kelvin)
        return np.where(possible, kelvin - ZERO_CELSIUS, np.nan)


# Planck's law at 10 µm, which stands for a camera of the 8–14 µm band whose curve is not known.
LONG_WAVE = PlanckCurve(gain=1.0, b=1438.777)


@dataclass(frozen=True)
class EnergyCurve:
    """Fluke's curve: signal = a T² + b T + c, in segments. The outer two extend without end."""

    segments: tuple[tuple[float, ...], ...]  # lowest temperature, a, b, c; coldest first

    @np.errstate(all="ignore")
    def signal(self, celsius: ArrayLike) -> Floats:
        t = np.asarray(celsius, float)
        lows, *terms = np.array(self.segments).T
        a, b, c = np.take(terms, np.searchsorted(lows[1:], t, side="right"), axis=1)
        return (a * t + b) * t + c

    @np.errstate(all="ignore")
    def celsius(self, signal: Floats) -> Floats:
        lows, *terms = np.array(self.segments).T
        a, b, c = np.take(terms, np.searchsorted(self.signal(lows[1:]), signal, "right"), axis=1)
        # The rising root, in the form that stays exact as `a` goes to 0.
        t = 2 * (signal - c) / (b + np.sqrt(b * b + 4 * a * (signal - c)))
        return np.where((t > -ZERO_CELSIUS) & np.isfinite(t), t, np.nan)


@dataclass(frozen=True)
class Atmosphere:
    """FLIR's two-band model of moist air, with the constants that most of its cameras carry."""

    alpha1: float = 0.006569
    alpha2: float = 0.01262
    beta1: float = -0.002276
    beta2: float = -0.00667
    x: float = 1.9

    @np.errstate(all="ignore")
    def transmission(self, distance: float, celsius: float, humidity: float) -> float:
        """The share of radiation that crosses `distance` metres; `humidity` is from 0 to 1."""
        water = humidity * np.exp(np.polyval([6.8455e-7, -0.00027816, 0.06939, 1.5587], celsius))
        first = np.exp(-np.sqrt(distance) * (self.alpha1 + self.beta1 * np.sqrt(water)))
        second = np.exp(-np.sqrt(distance) * (self.alpha2 + self.beta2 * np.sqrt(water)))
        return float(self.x * first + (1 - self.x) * second)


@dataclass(frozen=True)
class Sight:
    """The way from a surface to the detector: measured = share × emitted + stray."""

    response: Response
    share: float
    stray: float

    @np.errstate(all="ignore")
    def signal(self, celsius: ArrayLike) -> Floats:
        """What the detector measures of a surface at this temperature."""
        return self.share * self.response.signal(celsius) + self.stray

    @np.errstate(all="ignore")
    def celsius(self, signal: Floats) -> Floats:
        """The temperature of the surface that the detector measured."""
        return self.response.celsius((signal - self.stray) / self.share)


def sight(response: Response, settings: Radiometry, atmosphere: Atmosphere | None = None) -> Sight:
    """A grey surface that reflects its surroundings, seen through air and then a window.

    A temperature that is not set is the reflected one, and with no `atmosphere` the air is clear.
    """
    reflected = _or(settings.reflected_temperature, 20.0)
    air = _or(settings.air_temperature, reflected)
    distance, humidity = _or(settings.object_distance, 0.0), _or(settings.humidity, 0.5)
    layers = (
        (_or(settings.emissivity, 1.0), reflected),
        (atmosphere.transmission(distance, air, humidity) if atmosphere else 1.0, air),
        (_or(settings.window_transmission, 1.0), _or(settings.window_temperature, reflected)),
    )
    share, stray = 1.0, 0.0
    for passed, celsius in layers:  # each passes a share on, and fills the rest with its own glow
        share *= passed if passed > 0 else np.nan
        stray = passed * stray + (1 - passed) * float(response.signal(celsius))
    return Sight(response, share, stray)


def overlaid(settings: Radiometry, changes: Radiometry) -> Radiometry:
    """`settings` with whatever `changes` sets. Either may be of a class that has more fields."""
    fields = Radiometry.model_fields
    values = {key: _or(getattr(changes, key), getattr(settings, key)) for key in fields}
    return Radiometry(**{key: value for key, value in values.items() if value is not None})


def _or(value: float | None, default: float) -> float:
    return default if value is None else value
