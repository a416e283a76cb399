"""Collectors, a pump, two pipes and a coil in a stratified tank, with a back-up heater after it."""

import math
from bisect import bisect
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thermovision import Floats, InputError
from thermovision_models.collector.declaring import choice, number
from thermovision_models.collector.fluids import Liquid
from thermovision_models.collector.hot_water.field import ABOVE_AIR, Field

DAY = 86400.0
WATER_DENSITY, WATER_SPECIFIC_HEAT = 1000.0, 4180.0
LONGEST_STEP, SHORTEST_STEP = 360.0, 5.0  # s

# The relative draw in each hour from midnight.
PROFILES = {
    "peaks": (0, 0, 0, 0, 0, 1, 8, 12, 8, 4, 3, 3, 4, 4, 3, 3, 3, 5, 8, 11, 10, 6, 3, 1),
    "even": (1,) * 24,
    "morning": (0,) * 6 + (1,) * 3 + (0,) * 15,
    "evening": (0,) * 18 + (1,) * 4 + (0,) * 2,
}

LOOP, TANK, USE = "Loop", "Tank", "Use"
LIQUID = (0.0, 100.0)


@dataclass(frozen=True, kw_only=True)
class System:
    specific_flow: float = number(
        "Flow per area",
        0.0111,
        "kg/(s·m²)",
        (1e-3, 0.5),
        help="While the pump runs, on the gross area",
        group=LOOP,
    )
    pump_on: float = number(
        "Pump start difference",
        8,
        "K",
        (0, 100),
        help="Collector above the coil's water",
        group=LOOP,
    )
    pump_off: float = number(
        "Pump stop difference", 2, "K", (0, 100), help="Outlet above the coil's water", group=LOOP
    )
    collector_limit: float = number(
        "Highest collector temperature",
        130,
        "°C",
        (0, 300),
        help="The pump stays off above it",
        group=LOOP,
    )
    pipe_length: float = number(
        "Pipe length", 20, "m", (0, 1e4), help="There and back, in the outside air", group=LOOP
    )
    pipe_loss: float = number(
        "Pipe heat loss", 0.2, "W/(m·K)", (0, 100), help="Of the insulated pipe", group=LOOP
    )
    coil: float = number("Coil conductance", 700, "W/K", (1, 1e7), group=LOOP)

    volume: float = number("Tank volume", 0.34, "m³", (1e-3, 1e3), group=TANK)
    layers: float = number("Tank layers", 10, "", (1, 100), help="1 is a mixed tank", group=TANK)
    tank_loss: float = number(
        "Tank heat loss", 2.0, "W/K", (0, 1e4), help="From the tank to its room", group=TANK
    )
    tank_limit: float = number(
        "Highest tank temperature", 85, "°C", LIQUID, help="The pump stays off above it", group=TANK
    )
    room_temperature: float = number(
        "Room temperature", 15, "°C", (-30, 60), help="Around the tank", group=TANK
    )
    start_temperature: float = number("Initial tank temperature", 15, "°C", LIQUID, group=TANK)

    daily_volume: float = number("Daily hot water use", 0.2, "m³", (0, 1e3), group=USE)
    profile: str = choice(
        "Use profile", PROFILES, help="When it is used; time 0 is midnight", group=USE
    )
    hot_temperature: float = number(
        "Hot water temperature", 55, "°C", LIQUID, help="At the tap", group=USE
    )
    cold_temperature: float = number(
        "Cold water temperature", 10, "°C", LIQUID, help="Of the mains", group=USE
    )

    def __post_init__(self) -> None:
        for low, high in (("pump_off", "pump_on"), ("cold_temperature", "hot_temperature")):
            if getattr(self, low) >= getattr(self, high):
                raise InputError(None, f"{low} is not below {high}.", "Correct one of them.")

    def draw(self, time: Floats) -> Floats:
        """kg/s at the tap, as the mean since the time before."""
        shares = np.cumsum((0, *PROFILES[self.profile])) / sum(PROFILES[self.profile])
        days = time // DAY + np.interp(time % DAY, np.linspace(0, DAY, 25), shares)
        return np.append(0, np.diff(days) / np.diff(time)) * self.daily_volume * WATER_DENSITY


class History(NamedTuple):
    """Powers in W, as means since the time before; temperatures in °C."""

    heat: Floats  # from the coil into the tank
    electricity: Floats
    delivered: Floats  # from the tank to the tap
    pipe_loss: Floats
    tank_loss: Floats
    pump: Floats  # the share of the time that it runs
    collector_temperature: Floats
    top_temperature: Floats
    bottom_temperature: Floats
    tank_temperature: Floats  # the mean


def demand(system: System, draw: Floats) -> Floats:
    return draw * WATER_SPECIFIC_HEAT * (system.hot_temperature - system.cold_temperature)


def run(
    system: System, field: Field, fluid: Liquid, time: Floats, air: Floats, draw: Floats
) -> History:
    """Each row's weather and draw hold for the interval that ends at it."""
    stream = system.specific_flow * field.area * float(fluid.specific_heat(np.array(45.0)))
    tank, loop = _Tank(system), _Loop(system, field, stream, float(air[0]))
    longest = tank.longest_step(loop.coil, draw.max())
    rows: list[tuple[float, ...]] = [(0.0,) * 6 + (loop.temperature, *tank.temperatures())]
    intervals = zip(
        np.diff(time).tolist(),
        *(each[1:].tolist() for each in (air, draw, field.gain, field.electricity)),
        strict=True,
    )
    for length, outside, tap, gains, watts in intervals:
        count = math.ceil(length / longest)
        step, steps = length / count, []
        for _ in range(count):
            heat, electricity, piped = loop.advance(step, outside, gains, watts, tank)
            delivered, lost = tank.advance(step, heat, tap)
            steps.append((heat, electricity, delivered, piped, lost, loop.pumping))
        means = (sum(each) / count for each in zip(*steps, strict=True))
        rows.append((*means, loop.temperature, *tank.temperatures()))
    history = History(*np.array(rows).T)
    liquid = history.collector_temperature
    fluid.warn_of_range(np.append(liquid.min(), liquid[history.pump == 1]))
    return history


class _Tank:
    """Equal layers from the bottom up. The coil lies in the lowest third."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.layers = [float(system.start_temperature)] * round(system.layers)
        self.layer_mass = system.volume * WATER_DENSITY / len(self.layers)
        self.coiled = max(round(len(self.layers) / 3), 1)

    def temperatures(self) -> tuple[float, float, float]:
        return self.layers[-1], self.layers[0], sum(self.layers) / len(self.layers)

    def around_coil(self) -> float:
        return sum(self.layers[: self.coiled]) / self.coiled

    def longest_step(self, coil: float, draw: float) -> float:
        """In which nothing moves a layer more than half the way to what acts on it."""
        conductance = coil / self.coiled + self.system.tank_loss / len(self.layers)
        step = self.layer_mass / (conductance / WATER_SPECIFIC_HEAT + draw) / 2
        if step < SHORTEST_STEP:
            cause = "The tank's layers are too small for the collectors or the draw."
            raise InputError(None, cause, "Raise volume, or lower layers; volumes are in m³.")
        return min(step, LONGEST_STEP)

    def advance(self, step: float, heat: float, tap: float) -> tuple[float, float]:
        """Takes `heat` W from the coil; gives the W delivered and the W lost."""
        system, layers = self.system, self.layers
        cold, room = system.cold_temperature, system.room_temperature
        # A mixing valve adds cold water when the tank is hotter than the tap needs.
        rise, needed = layers[-1] - cold, system.hot_temperature - cold
        drawn = tap * needed / max(rise, needed)
        moved = drawn * step / self.layer_mass
        per_watt = step / (self.layer_mass * WATER_SPECIFIC_HEAT)
        cooled = system.tank_loss / len(layers) * per_watt
        new = [
            own + moved * (below - own) + cooled * (room - own)
            for below, own in zip([cold, *layers], layers, strict=False)
        ]
        for index in range(self.coiled):
            new[index] += heat * per_watt / self.coiled
        self.layers = new if new == sorted(new) else _mixed(new)
        lost = system.tank_loss * (sum(layers) / len(layers) - room)
        return drawn * WATER_SPECIFIC_HEAT * rise, lost


def _mixed(layers: list[float]) -> list[float]:
    """Water that is warmer than what lies above it rises and mixes with that."""
    pools: list[tuple[float, int]] = []
    for mean in layers:
        count = 1
        while pools and pools[-1][0] > mean:
            below, more = pools.pop()
            mean, count = (mean * count + below * more) / (count + more), count + more
        pools.append((mean, count))
    return [mean for mean, count in pools for _ in range(count)]


class _Loop:
    """The collectors as one node at the mean of their inlet and outlet, and their controller."""

    def __init__(self, system: System, field: Field, stream: float, temperature: float) -> None:
        self.system, self.stream = system, stream
        self.temperature, self.pumping = temperature, False
        self.capacity = field.capacity * field.area
        self.above_air = ABOVE_AIR.tolist()
        self.kept = math.exp(-system.pipe_length * system.pipe_loss / 2 / stream)  # by one pipe
        effectiveness = 1 - math.exp(-system.coil / stream)
        self.coil = effectiveness * stream
        # Above the air, inlet = returned·outlet + taken·tank.
        self.returned, self.taken = self.kept**2 * (1 - effectiveness), self.kept * effectiveness

    def advance(
        self, step: float, air: float, gains: list[float], watts: list[float], tank: _Tank
    ) -> tuple[float, float, float]:
        """Gives the W into the tank, of electricity, and lost from the pipes."""
        own, store = self.temperature - air, tank.around_coil() - air
        self._switch(own, store, tank.layers[-1])
        index = bisect(self.above_air, own, 1, len(gains) - 1)
        low, high = self.above_air[index - 1 : index + 1]
        conductance = (gains[index - 1] - gains[index]) / (high - low)
        source = gains[index] + conductance * high
        if self.pumping:
            carried = 2 * self.stream / (1 + self.returned)
            conductance += carried * (1 - self.returned)
            source += carried * self.taken * store
        settled = source / conductance
        decay = conductance * step / self.capacity
        self.temperature = air + settled + (own - settled) * math.exp(-decay)
        mean = settled - (own - settled) * math.expm1(-decay) / decay

        slope = (watts[index] - watts[index - 1]) / (high - low)
        electricity = max(watts[index] + slope * (mean - high), 0)
        if not self.pumping:
            return 0.0, electricity, 0.0
        outlet = self._outlet(mean, store)
        heat = self.coil * (self.kept * outlet - store)
        return heat, electricity, 2 * self.stream * (outlet - mean) - heat

    def _outlet(self, mean: float, store: float) -> float:
        return (2 * mean - self.taken * store) / (1 + self.returned)

    def _switch(self, own: float, store: float, top: float) -> None:
        system = self.system
        if top >= system.tank_limit or self.temperature >= system.collector_limit:
            self.pumping = False
        elif self.pumping:
            self.pumping = self._outlet(own, store) - store > system.pump_off
        else:
            self.pumping = own - store >= system.pump_on
