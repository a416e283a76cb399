"""Thermal quadrupoles: a layer in the Laplace domain, in a form that cannot overflow."""

from dataclasses import dataclass

import numpy as np

from thermovision_models.common.laplace import Complexes


@dataclass(frozen=True, eq=False)
class Layer:
    """With flux q from the near face to the far one, per unit area:

    far T = passing · near T − series · far q
    near q = passing · far q + shunt · near T
    """

    passing: Complexes
    series: Complexes
    shunt: Complexes

    def admittance(self, beyond: Complexes | float) -> Complexes:
        """Flux over temperature at the near face, given the same beyond the far one."""
        return self.shunt + self.passing * beyond * self.transmission(beyond)

    def transmission(self, beyond: Complexes | float) -> Complexes:
        """The far face's temperature over the near one's."""
        return self.passing / (1 + self.series * beyond)

    def behind(self, resistance: float) -> "Layer":
        """The same with a contact resistance at its near face."""
        share = 1 / (1 + resistance * self.shunt)
        return Layer(self.passing * share, (self.series + resistance) * share, self.shunt * share)


def slab(thickness: float, conductivity: float, uptake: Complexes) -> Layer:
    """A uniform layer. `uptake` is what it stores (ρc·p) or loses sideways, in W/(m³·K)."""
    depth = thickness * np.sqrt(uptake / conductivity) + 1e-30  # in decay lengths, and never 0
    decay = np.exp(-depth)
    reached = np.asarray(thickness * np.tanh(depth) / depth, dtype=complex)
    return Layer(2 * decay / (1 + decay**2), reached / conductivity, reached * uptake)
