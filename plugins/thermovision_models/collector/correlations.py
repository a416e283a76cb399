"""Heat-transfer correlations and their ranges (Pokorný 2020, tables 3.1 and 3.2)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.constants import Stefan_Boltzmann, zero_Celsius

from thermovision import Floats
from thermovision_models.collector.warning import warn


def radiation(first: Floats, second: Floats, emissivity: float, facing: float = 1.0) -> Floats:
    """W/(m²·K) between two parallel grey surfaces at `first` and `second` °C."""
    a, b = first + zero_Celsius, second + zero_Celsius
    return Stefan_Boltzmann * (a * a + b * b) * (a + b) / (1 / emissivity + 1 / facing - 1)


def clear_sky(air: Floats) -> Floats:
    """The sky's radiant temperature in °C (Swinbank)."""
    return 0.0552 * (air + zero_Celsius) ** 1.5 - zero_Celsius


@dataclass(frozen=True)
class Wind:
    still: float
    slope: float
    fastest: float  # m/s

    def coefficient(self, speed: Floats) -> Floats:
        return self.still + self.slope * speed


WINDS = {
    "mcadams": Wind(5.7, 3.8, 5.0),
    "watmuff": Wind(2.8, 3.0, 7.0),  # Pokorný prints 2.3 for Watmuff's 2.8
    "kumar": Wind(10.03, 4.687, 5.0),
    "test": Wind(8.55, 2.56, 4.0),
}


def _matuska(rayleigh: Floats, tilt: float) -> Floats:
    return (0.1464 - 2.602e-4 * tilt - 2.064e-6 * tilt**2) * rayleigh**0.29


def _hollands(rayleigh: Floats, tilt: float) -> Floats:
    upright = np.maximum(rayleigh * math.cos(math.radians(tilt)), 1708)
    rolls = (1 - 1708 / upright) * (1 - 1708 * math.sin(math.radians(1.8 * tilt)) ** 1.6 / upright)
    return 1 + 1.44 * rolls + np.maximum(np.cbrt(upright / 5830) - 1, 0)


def _randall(rayleigh: Floats, tilt: float) -> Floats:
    return 0.118 * (rayleigh * math.cos(math.radians(tilt - 45)) ** 2) ** 0.29


def _schinkel(rayleigh: Floats, tilt: float) -> Floats:
    factors = (0.080, 0.079, 0.075, 0.074, 0.074, 0.074, 0.072, 0.069, 0.068, 0.062)
    return np.interp(tilt, range(0, 91, 10), factors) * np.cbrt(rayleigh)


def _niemann(rayleigh: Floats, tilt: float) -> Floats:
    columns = ((0.0700, 0.0430, 0.0236), (3200, 4100, 10100), (1.333, 1.360, 1.393))
    m, n, c = (np.interp(tilt, (0, 45, 90), column) for column in columns)
    return 1 + m * rayleigh**c / (rayleigh + n)


@dataclass(frozen=True)
class Gap:
    """Natural convection across a tilted layer that is heated from below."""

    formula: Callable[[Floats, float], Floats]
    rayleighs: tuple[float, float] = (0.0, math.inf)
    tilts: tuple[float, float] = (0.0, 90.0)
    upright: bool = False  # whether `rayleighs` bounds Ra·cos(tilt)

    def nusselt(self, rayleigh: Floats, tilt: float) -> Floats:
        return np.maximum(self.formula(rayleigh, tilt), 1)


GAPS = {
    "matuska": Gap(_matuska),
    "hollands": Gap(_hollands, (0, 1e5), (0, 60)),
    "randall": Gap(_randall, (2.8e3, 2.2e5), (45, 90), upright=True),
    "schinkel": Gap(_schinkel, (1e5, 4e6), upright=True),
    "niemann": Gap(_niemann, (1e2, 1e8)),
}


def tube_nusselt(reynolds: Floats, prandtl: Floats, slenderness: float) -> Floats:
    """Mean over a tube `slenderness` diameters long: Shah's if laminar, Colburn's if turbulent.

    The published branches do not meet, so they are blended: an iteration would hop across a jump.
    """
    graetz = reynolds * prandtl / slenderness
    laminar = _blend(graetz, (30, 37), 4.364 + 0.0722 * graetz, 1.953 * np.cbrt(graetz))
    return _blend(reynolds, (2300, 4000), laminar, 0.023 * reynolds**0.8 * np.cbrt(prandtl))


def _blend(x: Floats, between: tuple[float, float], below: Floats, above: Floats) -> Floats:
    return below + np.interp(x, between, (0, 1)) * (above - below)


def warn_outside(correlation: str, name: str, values: Floats, span: tuple[float, float]) -> None:
    beyond = np.maximum(span[0] - values, values - span[1])
    if np.any(beyond > 0):
        share = np.mean(beyond > 0)
        often = f", and is outside at {100 * share:.2g} % of the points" if share < 0.99 else ""
        warn(
            "correlation_range",
            f"{correlation} holds for {name} from {span[0]:g} to {span[1]:g}. Here it reaches "
            f"{values.flat[beyond.argmax()]:.3g}{often}, so the correlation is extrapolated.",
        )
