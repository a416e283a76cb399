"""Properties of the gas in a gap and of the liquid in the tubes. Temperatures are in °C."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.constants import g, gas_constant, zero_Celsius

from thermovision import Floats
from thermovision_models.collector.warning import warn


@dataclass(frozen=True)
class Gas:
    """An ideal gas. Conductivity and viscosity are straight lines in kelvin (ISO 15099)."""

    molar_mass: float
    specific_heat: float
    conductivity_line: tuple[float, float]  # slope, intercept
    viscosity_line: tuple[float, float]

    def conductivity(self, celsius: Floats) -> Floats:
        slope, intercept = self.conductivity_line
        return intercept + slope * (celsius + zero_Celsius)

    def rayleigh(self, lower: Floats, upper: Floats, gap: float, pressure: float) -> Floats:
        """Of a layer between two surfaces; 0 where the upper one is the warmer."""
        mean = (lower + upper) / 2
        kelvin = mean + zero_Celsius
        density = pressure * self.molar_mass / (gas_constant * kelvin)
        buoyancy = g * np.maximum(lower - upper, 0) / kelvin
        damping = np.polyval(self.viscosity_line, kelvin) * self.conductivity(mean)
        return buoyancy * gap**3 * density**2 * self.specific_heat / damping


GASES = {
    "argon": Gas(0.039948, 521.9, (5.149e-5, 2.285e-3), (6.451e-8, 3.379e-6)),
    "air": Gas(0.02897, 1007.0, (7.760e-5, 2.873e-3), (4.940e-8, 3.723e-6)),
    "krypton": Gas(0.08380, 248.1, (2.826e-5, 9.443e-4), (7.777e-8, 2.213e-6)),
}


@dataclass(frozen=True, eq=False)
class Liquid:
    """Tables from the freezing point to 100 °C, level beyond both ends."""

    celsius: Floats
    specific_heats: Floats
    conductivities: Floats
    viscosities: Floats

    def specific_heat(self, celsius: Floats) -> Floats:
        return np.interp(celsius, self.celsius, self.specific_heats)

    def conductivity(self, celsius: Floats) -> Floats:
        return np.interp(celsius, self.celsius, self.conductivities)

    def viscosity(self, celsius: Floats) -> Floats:
        return np.interp(celsius, self.celsius, self.viscosities)

    def warn_of_range(self, celsius: Floats) -> None:
        if np.any(celsius < self.celsius[0] - 0.05):
            warn(
                "liquid_freezes",
                f"The liquid falls to {celsius.min():.1f} °C, below its freezing point of "
                f"{self.celsius[0]:z.1f} °C. Raise glycol.",
                "glycol",
            )
        if np.any(celsius > self.celsius[-1]):
            warn(
                "liquid_boils",
                f"The liquid reaches {celsius.max():.0f} °C. It is taken not to boil, and to "
                "keep its properties of 100 °C.",
            )


@lru_cache(maxsize=8)
def liquid(glycol: float) -> Liquid:
    """Water with a mass fraction of propylene glycol (Melinder 2010)."""
    from scp.propylene_glycol import PropyleneGlycol
    from scp.water import Water

    fluid = PropyleneGlycol(glycol) if glycol else Water()
    celsius = np.linspace(fluid.t_min, fluid.t_max, 101)
    properties = (fluid.specific_heat, fluid.conductivity, fluid.viscosity)
    return Liquid(celsius, *(np.vectorize(each)(celsius) for each in properties))
