"""Heat conduction in a layered cylinder, by finite volumes. It shares nothing with the models.

The nodes lie on the layers' faces. The network is reduced to a few dozen first-order lags by
projection on its own responses (a rational Krylov basis), so time needs no stepping.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.interpolate import CubicSpline

from thermovision.core.arrays import Floats

_FINEST = 6e-4  # m: rows grow in proportion to this plus their distance from the heated plane
_GROWTH = 0.035
_RATES = np.geomspace(2e-4, 20, 13)  # 1/s; they suit seconds to hours
FLASH_RATES = np.geomspace(1e-2, 1e3, 30)
_THERMOSTAT = 1e8  # W/(m²·K)


@dataclass(frozen=True)
class Slab:
    thickness: float  # m
    conductivity: float  # W/(m·K)
    heat_capacity: float  # J/(m³·K)


@dataclass(frozen=True)
class Joint:
    resistance: float | Callable[[Floats], Floats]  # m²·K/W, or that at each radius


@dataclass(frozen=True)
class Plane:
    """A named place between two layers, perhaps with a thin sheet in it."""

    name: str
    capacity: float = 0.0  # J/(m²·K)
    conductance: float = 0.0  # W/K: sideways conductivity times thickness


Part = Slab | Joint | Plane


class Cylinder:
    """`parts` from the bottom up, heated evenly in the plane `heated`.

    The mantle and the top lose heat to the air by `surface_loss`, and so does the bottom if it
    stands on no thermostat. Temperatures are rises in K, as times × `radii`. The reduced
    network is exact for heat that grows exponentially at any of `rates`.
    """

    def __init__(
        self,
        parts: Sequence[Part],
        heated: str,
        radius: float,
        surface_loss: float,
        thermostat: bool = True,
        rings: int = 14,
        rates: Floats = _RATES,
    ) -> None:
        self.radii = np.linspace(0, radius, rings + 1)
        edges = np.r_[0, (self.radii[1:] + self.radii[:-1]) / 2, radius]
        self._areas = areas = np.pi * np.diff(edges**2)
        nodes, resistances, self._planes = _rows(parts, heated, self.radii)
        height, capacity, sideways = nodes.T
        to_air, heating = np.zeros((2, len(nodes), rings + 1))
        to_air[:, -1] = 2 * np.pi * radius * height * surface_loss
        to_air[[-1] if thermostat else [0, -1]] += areas * surface_loss
        heating[self._planes[heated]] = areas
        sinks = to_air.copy()
        sinks[0] += areas * _THERMOSTAT * thermostat
        across = np.outer(sideways, 2 * np.pi * edges[1:-1] * rings / radius)
        inputs = np.column_stack([heating.ravel(), to_air.ravel()])
        network = across, areas / resistances, sinks, np.outer(capacity, areas).ravel()
        self._lags, shapes = _reduced(*network, inputs, rates)
        self._by_heater, self._by_air = inputs.T @ shapes
        self._shapes = shapes.reshape(*sinks.shape, -1)

    def heated(self, plane: str, time: Floats, switches: Floats, fluxes: Floats) -> Floats:
        """The rise when the heater takes each of `fluxes` (W/m²) at each of `switches` (s)."""
        since = np.maximum(time[:, None] - switches, 0)
        lagged = -np.diff(fluxes, prepend=0) @ np.expm1(-since[..., None] / self._lags)
        return self._on(plane, lagged * self._by_heater)

    def in_drifting_air(self, plane: str, time: Floats, rate: float) -> Floats:
        """The rise in air that has long changed by `rate` K/s, and passes 0 at time 0."""
        return self._on(plane, rate * (time[:, None] - self._lags) * self._by_air)

    def in_swinging_air(self, plane: str, time: Floats, period: float, phasor: complex) -> Floats:
        """The rise in air at Im(phasor · exp(2πi · time/period)) K."""
        rate = 2j * np.pi / period
        lagged = phasor * np.exp(rate * time[:, None]) / (1 + rate * self._lags)
        return self._on(plane, lagged.imag * self._by_air)

    def mean(self, rise: Floats) -> Floats:
        return rise @ self._areas / self._areas.sum()

    def at(self, rise: Floats, radii: Floats | float) -> Floats:
        return CubicSpline(self.radii**2, rise, axis=-1)(np.square(radii))

    def _on(self, plane: str, amplitudes: Floats) -> Floats:
        return amplitudes @ self._shapes[self._planes[plane]].T


def _rows(
    parts: Sequence[Part], heated: str, radii: Floats
) -> tuple[Floats, Floats, dict[str, int]]:
    """Each row's height, capacity and sideways conductance; the resistances between; the planes."""
    faces = np.cumsum([0, *(part.thickness if isinstance(part, Slab) else 0 for part in parts)])
    faces -= faces[[isinstance(part, Plane) and part.name == heated for part in parts].index(True)]
    stretched = np.sign(faces) * np.log1p(np.abs(faces) / _FINEST)
    nodes, resistances, planes = [np.zeros(3)], [], {}
    for part, low, high in zip(parts, stretched, stretched[1:], strict=False):
        if isinstance(part, Plane):
            planes[part.name] = len(nodes) - 1
            nodes[-1] = nodes[-1] + np.array([0, part.capacity, part.conductance])
        elif isinstance(part, Joint):
            if part.resistance:
                resistance = part.resistance
                resistances.append(resistance(radii) if callable(resistance) else resistance)
                nodes.append(np.zeros(3))
        elif part.thickness > 0:
            steps = np.linspace(low, high, 1 + math.ceil((high - low) / _GROWTH))
            for height in np.diff(_FINEST * np.sign(steps) * np.expm1(np.abs(steps))):
                half = height / 2 * np.array([1, part.heat_capacity, part.conductivity])
                nodes[-1:] = nodes[-1] + half, half
                resistances.append(height / part.conductivity)
    return np.array(nodes), np.array([each + 0 * radii for each in resistances]), planes


def _reduced(
    across: Floats, along: Floats, sinks: Floats, capacity: Floats, inputs: Floats, rates: Floats
) -> tuple[Floats, Floats]:
    """The time constants of the reduced network, and its modes as nodes × modes."""
    width = sinks.shape[1]
    band = np.zeros((width + 1, sinks.size))  # the conductance matrix's lower diagonals
    band[1] = -np.pad(across, ((0, 0), (0, 1))).ravel()
    band[width, :-width] = -along.ravel()
    band[0] = sinks.ravel() - sum(band[k] + np.roll(band[k], k) for k in (1, width))
    responses = []
    for rate in rates:
        shifted = np.vstack([band[0] + rate * capacity, band[1:]])
        responses.append(linalg.solveh_banded(shifted, inputs, lower=True, check_finite=False))
    basis = np.linalg.qr(np.hstack(responses))[0]
    lower = sparse.dia_array((band[[1, width]], [-1, -width]), shape=(sinks.size,) * 2)
    coupling = basis.T @ (lower @ basis)
    conductance = basis.T * band[0] @ basis + coupling + coupling.T
    lags, modes = linalg.eigh(basis.T * capacity @ basis, conductance)
    return np.maximum(lags, 1e-9), basis @ modes
