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
    if not thickness:
        nothing = np.zeros_like(uptake, dtype=complex)
        return Layer(nothing + 1, nothing, nothing)
    depth = thickness * np.sqrt(uptake / conductivity) + 1e-30  # in decay lengths, and never 0
    decay = np.exp(-depth)
    share = 1 / (1 + decay * decay)
    # tanh(depth)/depth, from the one exponential; a series where that would lose digits.
    ratio = np.where(np.abs(depth) < 1e-3, 1 - depth * depth / 3, (2 * share - 1) / depth)
    reached = np.asarray(thickness * ratio, dtype=complex)
    return Layer(2 * decay * share, reached / conductivity, reached * uptake)
