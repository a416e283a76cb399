"""The standard curves of thermocouples and resistance thermometers, both ways."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from thermovision.core.arrays import ZERO_CELSIUS, Floats
from thermovision.core.errors import unknown_name

# The span of each ITS-90 reference function, in °C.
THERMOCOUPLES = {
    "B": (0.0, 1820.0),
    "E": (-270.0, 1000.0),
    "J": (-210.0, 1200.0),
    "K": (-270.0, 1372.0),
    "N": (-270.0, 1300.0),
    "R": (-50.0, 1768.1),
    "S": (-50.0, 1768.1),
    "T": (-270.0, 400.0),
}
_TYPE_B_LOWEST = 50.0  # below 42 °C, two temperatures give one voltage
_TABLE_ROUNDING = 0.5e-6  # V


def thermocouple_voltage(kind: str, celsius: ArrayLike) -> Floats:
    """Volts against a junction at 0 °C (ITS-90); NaN outside the type's span."""
    from nptdms import thermocouples

    low, high = thermocouple_span(kind)
    celsius = np.asarray(celsius, dtype=float)
    reference = getattr(thermocouples, f"type_{kind.lower()}")
    millivolts = reference.celsius_to_mv(np.clip(celsius, low, high))
    return np.where((low <= celsius) & (celsius <= high), millivolts / 1000, np.nan)


def thermocouple_temperature(kind: str, volts: ArrayLike, cold_junction: ArrayLike) -> Floats:
    """°C of the hot junction, with the cold one added as a voltage; NaN outside the type's span."""
    low, high = thermocouple_span(kind)
    low = _TYPE_B_LOWEST if kind.upper() == "B" else low
    total = np.asarray(volts, dtype=float) + thermocouple_voltage(kind, cold_junction)
    return _invert(partial(thermocouple_voltage, kind), total, (low, high), _TABLE_ROUNDING)


def thermocouple_span(kind: str) -> tuple[float, float]:
    if kind.upper() not in THERMOCOUPLES:
        raise unknown_name(None, "thermocouple", kind, THERMOCOUPLES)
    return THERMOCOUPLES[kind.upper()]


@dataclass(frozen=True)
class Metal:
    """A resistance thermometer's metal: R/R₀ as a function of °C, over `span`."""

    ratio: Callable[[Floats], Floats]
    span: tuple[float, float]

    def temperature(self, ratio: ArrayLike) -> Floats:
        """°C at R/R₀; NaN outside the span."""
        return _invert(self.ratio, np.asarray(ratio, dtype=float), self.span, 5e-5)


def _platinum(celsius: Floats) -> Floats:
    """IEC 60751."""
    below_zero = polyval(celsius, [1, 3.9083e-3, -5.775e-7, 4.183e-10, -4.183e-12])
    return np.where(celsius < 0, below_zero, polyval(celsius, [1, 3.9083e-3, -5.775e-7]))


def _nickel(celsius: Floats) -> Floats:
    """DIN 43760, 6180 ppm/K."""
    return np.asarray(polyval(celsius, [1, 5.485e-3, 6.65e-6, 0, 2.805e-11, 0, -2e-17]), float)


def _copper(celsius: Floats) -> Floats:
    """GOST 6651, 4280 ppm/K."""
    cold = np.minimum(celsius, 0)
    return 1 + 4.28e-3 * celsius - 6.2032e-7 * cold * (cold + 6.7) + 8.5154e-10 * cold**3


METALS = {
    "Pt": Metal(_platinum, (-200.0, 850.0)),
    "Ni": Metal(_nickel, (-60.0, 250.0)),
    "Cu": Metal(_copper, (-180.0, 200.0)),
}
NTC_SPAN = (-80.0, 300.0)


def beta_coefficients(resistance_at_25: float, beta: float) -> tuple[float, float, float]:
    """The Steinhart–Hart coefficients of an NTC that is given by its B constant."""
    return 1 / (ZERO_CELSIUS + 25) - float(np.log(resistance_at_25)) / beta, 1 / beta, 0.0


def ntc_temperature(ohms: ArrayLike, coefficients: tuple[float, float, float]) -> Floats:
    """°C by Steinhart and Hart, 1/T = a + b ln R + c ln³ R; NaN outside `NTC_SPAN`."""
    a, b, c = coefficients
    with np.errstate(all="ignore"):
        celsius = 1 / polyval(np.log(ohms), [a, b, 0, c]) - ZERO_CELSIUS
    return np.where((NTC_SPAN[0] <= celsius) & (celsius <= NTC_SPAN[1]), celsius, np.nan)


def _invert(
    curve: Callable[[Floats], Floats], readings: Floats, span: tuple[float, float], margin: float
) -> Floats:
    """Through a fine table of the rising curve: ITS-90's own inverses are up to 0.06 K off."""
    celsius = np.linspace(*span, 40_001)
    table = curve(celsius)
    inside = (table[0] - margin <= readings) & (readings <= table[-1] + margin)
    return np.where(inside, np.interp(readings, table, celsius), np.nan)
