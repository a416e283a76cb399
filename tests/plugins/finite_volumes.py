"""The stack by finite volumes in r and z: a solution that shares nothing with the models.

Rings of equal width; rows that grow away from the heater; time by TR-BDF2 steps that grow from a
tiny first one. A pulse is the difference of two steps.
"""

import math

import numpy as np
from scipy import sparse
from scipy.interpolate import CubicSpline
from scipy.sparse.linalg import splu


def finite_volumes(time, *, power=1.0, start=0.0, duration=math.inf, cells=24, **rig):
    """The sensor's rise, for the parameters of `pulse.stack`; extrapolated from two grids."""
    lag = np.asarray(time, float) - start
    grids = (Rig(lag.max(), cells=count, **rig) for count in (cells // 2, cells))
    coarse, fine = (grid.step(lag) - grid.step(lag - duration) for grid in grids)
    return power * (4 * fine - coarse) / 3


class Rig:
    """One solution for a step of 1 W/m² until `end`, to be read at any time and radius.

    `cells`, a multiple of 4, sets rings, rows and time steps. Errors fall with its square.
    """

    def __init__(
        self,
        end,
        *,
        conductivity,
        specific_heat,
        density,
        distance,
        radius,
        surface_loss,
        backing,
        cover=0.0,
        film_thickness=0.0,
        film_resistance=0.0,
        film_heat_capacity=0.0,
        film_sides=1,
        heater_capacity=0.0,
        contact_resistance=0.0,
        sensor_radius=0.0,
        sensor_width=0.0,
        cells=32,
    ):
        self.sensor = sensor_radius, sensor_width
        self.edges = np.linspace(0, radius, cells + 1)
        self.centres = (self.edges[1:] + self.edges[:-1]) / 2
        self.areas = np.pi * np.diff(self.edges**2)

        # A row is its height, conductivity, heat capacity per area and resistance.
        def rows(heights, conducts=conductivity, capacity=density * specific_heat):
            return [(dz, conducts, capacity * dz, dz / conducts) for dz in heights if dz]

        if film_thickness:
            conducts = film_thickness / film_resistance
            film = rows([4 * film_thickness / cells] * (cells // 4), conducts, film_heat_capacity)
        else:
            film = [(0, 1, 0, film_resistance)] if film_resistance else []
        lower = film * (film_sides - 1) + rows(_graded(backing, distance, cells))
        upper = film + rows([distance / cells] * cells)
        heater = (0, 1, heater_capacity, 2 * contact_resistance)
        stack = [*lower[::-1], heater, *upper, *rows(_graded(cover, distance, cells))]
        height, conducts, capacity, resistance = np.array(stack).T

        rim = 2 * np.pi * radius * height * _behind(surface_loss, radius / cells / 2 / conducts)
        to_air = np.zeros((len(stack), cells))
        to_air[:, -1] = rim
        to_air[-1] += self.areas * _behind(surface_loss, resistance[-1] / 2)
        sinks = to_air.copy()
        sinks[0] += self.areas * 2 / resistance[0]
        across = np.outer(conducts * height, 2 * np.pi * self.edges[1:-1] * cells / radius)
        along = np.outer(2 / (resistance[1:] + resistance[:-1]), self.areas)
        source = np.zeros_like(sinks)
        source[len(lower)] = self.areas

        times, fields = _march(
            np.outer(capacity, self.areas).ravel(),
            _network(across, along, sinks),
            source.ravel(),
            end,
            steps=cells // 2,
        )
        fields = fields.reshape(-1, *sinks.shape)
        row = len(lower) + len(upper)
        beyond = fields[:, row + 1] if cover else 0.0
        outwards = 2 / resistance[row + 1] if cover else surface_loss
        face = beyond + (fields[:, row] - beyond) / (1 + outwards * resistance[row] / 2)
        self._face = CubicSpline(times, face)
        self._lost = CubicSpline(times, (fields * to_air).sum(axis=(1, 2)) / self.areas.sum())

    def profile(self, time, radii):
        """The rise on the sensor's plane, time × radius."""
        rings = self._face(np.maximum(time, 0))
        return CubicSpline(self.centres**2, rings, axis=-1)(np.square(radii))

    def step(self, time):
        """The sensor's rise: the mean over its ring."""
        inner, width = self.sensor
        parts = (np.arange(64) + 0.5) / 64
        radii = np.sqrt(inner**2 + parts * ((inner + width) ** 2 - inner**2))
        return self.profile(time, radii).mean(axis=-1)

    def lost(self, time):
        """The energy, in J/m², that has left the mantle and the top."""
        return self._lost.antiderivative()(np.maximum(time, 0))


def _behind(coefficient, resistance):
    return coefficient / (1 + coefficient * resistance)


def _graded(thickness, scale, cells):
    """Row heights that start at about scale/cells and grow."""
    count = cells // 4 * math.ceil(4 * math.log1p(thickness / scale))
    return np.diff(np.geomspace(scale, scale + thickness, count + 1)) if thickness else []


def _network(across, along, sinks):
    """The conductance matrix of the cells."""
    cell = np.arange(sinks.size).reshape(sinks.shape)
    one = np.append(cell[:, :-1], cell[:-1])
    other = np.append(cell[:, 1:], cell[1:])
    links = sparse.coo_array((np.append(across, along), (one, other)), shape=(sinks.size,) * 2)
    links = links + links.T
    return sparse.diags_array(links.sum(axis=1) + sinks.ravel()) - links


def _march(capacity, network, source, end, steps, doublings=14):
    """Times and fields from 0 to past `end`; the step doubles every `steps` steps."""
    stage = 2 - math.sqrt(2)
    times, fields = [0.0], [np.zeros(source.size)]
    for doubling in range(-doublings, 0):
        dt = 1.01 * end * 2.0**doubling / steps
        half = stage * dt / 2
        matrix = sparse.diags_array(capacity) + half * network
        solve = splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A").solve
        for _ in range(steps):
            now = fields[-1]
            between = 2 * solve(capacity * now + half * source) - now
            blend = (between - (1 - stage) ** 2 * now) / (stage * (2 - stage))
            fields.append(solve(capacity * blend + half * source))
            times.append(times[-1] + dt)
    return np.array(times), np.array(fields)
