"""The heat balance of a glazed PV-thermal collector (Pokorný 2020, chapter 3).

The outer balance gives the losses from the absorber's temperature. The inner one gives that
temperature from the losses and the liquid. They are repeated until they agree.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thermovision import Floats, InputError
from thermovision_models.collector.conditions import Exposure, check_flow
from thermovision_models.collector.correlations import (
    GAPS,
    WINDS,
    clear_sky,
    radiation,
    tube_nusselt,
    warn_outside,
)
from thermovision_models.collector.design import Design
from thermovision_models.collector.fluids import GASES, liquid
from thermovision_models.collector.solving import converge, lagged
from thermovision_models.collector.warning import warn

HOTTEST_CELLS = 250.0  # °C, the limit of a polysiloxane gel


class Temperatures(NamedTuple):
    """In °C, each a mean over the collector but for `outlet`."""

    absorber: Floats
    glass_inside: Floats
    glass: Floats
    insulation: Floats
    frame: Floats
    liquid: Floats
    outlet: Floats


@dataclass(frozen=True, eq=False)
class Losses:
    """Coefficients in W/(m²·K) on the aperture, and the surfaces' temperatures under them."""

    front: Floats
    back: Floats
    edge: Floats
    to_sky: Floats  # W/m² that an absorber at the air's temperature still loses
    surfaces: tuple[Floats, Floats, Floats, Floats]

    @property
    def total(self) -> Floats:
        return self.front + self.back + self.edge


@dataclass(frozen=True, eq=False)
class Balance:
    """Powers are in W, of all the collectors."""

    temperatures: Temperatures
    losses: Losses
    efficiency_factor: Floats  # F′
    gain: Floats  # from the absorber to the liquid; in a steady state, the heat
    electricity: Floats
    heat_loss: Floats


# The liquid gains conductance·(stagnation − T) W at temperature T. From these two, and its flow's
# heat capacity in W/K, a transport gives its mean and its outlet temperature.
Transport = Callable[[Floats, Floats, Floats], tuple[Floats, Floats]]


def steady(design: Design, exposure: Exposure, flow: Floats, inlet: Floats) -> Balance:
    return dynamic(design, exposure, flow, inlet, np.zeros(1), capacity=0, segments=1)


def dynamic(
    design: Design,
    exposure: Exposure,
    flow: Floats,
    inlet: Floats,
    time: Floats,
    capacity: float,
    segments: int,
) -> Balance:
    """With `capacity` J/(m²·K) shared among `segments` in series, steady at the first time."""
    segment_capacity = capacity * design.total_area / segments

    def transport(conductance: Floats, stagnation: Floats, stream: Floats) -> tuple[Floats, Floats]:
        # Weighted so that a steady segment has Hottel and Whillier's exponential profile exactly.
        own = conductance / segments
        units = own / np.maximum(stream, 1e-12 * own)
        carried = own * np.exp(-units) / -np.expm1(-units)
        outlet, outlets = inlet, np.zeros_like(own)
        for _ in range(segments):
            source = own * stagnation + carried * outlet
            outlet = lagged(time, segment_capacity, own + carried, source)
            outlets += outlet
        return (outlets - (stream - carried) / own * (outlet - inlet)) / segments, outlet

    return _solve(design, exposure, flow, transport)


def held_at(design: Design, exposure: Exposure, flow: Floats, mean: Floats) -> Balance:
    """With the liquid kept at a `mean` temperature, as an efficiency curve has it."""
    return _solve(design, exposure, flow, lambda *_: (mean, mean))


def warn_of_ranges(design: Design, exposure: Exposure, found: Temperatures) -> None:
    wind, gap = WINDS[design.wind_correlation], GAPS[design.gap_correlation]
    name = f'The wind_correlation "{design.wind_correlation}"'
    warn_outside(name, "a wind (m/s)", exposure.wind, (0, wind.fastest))
    name = f'The gap_correlation "{design.gap_correlation}"'
    warn_outside(name, "a tilt (°)", np.array([design.tilt]), gap.tilts)
    rayleigh = _rayleigh(design, found) * (math.cos(math.radians(design.tilt)) ** gap.upright)
    kind = "Ra·cos(tilt)" if gap.upright else "a Rayleigh number"
    warn_outside(name, kind, rayleigh[rayleigh > 0], gap.rayleighs)
    warn_outside("The cells' model", "an absorber (°C)", found.absorber, (-90, HOTTEST_CELLS))
    if design.aperture_area < 0.75 * design.gross_area:
        warn(
            "small_aperture",
            f"The aperture area of {design.aperture_area:.3g} m² is only "
            f"{100 * design.aperture_area / design.gross_area:.0f} % of the gross area. For a "
            "larger collector, also give its aperture, its cells' area and its tubes.",
            "aperture_area",
        )
    covered = design.tubes * design.tube_pitch * design.tube_length
    if not 0.8 < covered / design.aperture_area < 1.2:
        warn(
            "tube_layout",
            f"tubes × tube_pitch × tube_length is {covered:.3g} m², but aperture_area is "
            f"{design.aperture_area:.3g} m². The tubes are taken to serve the whole aperture.",
            "tube_pitch",
        )


def low_light(irradiance: Floats) -> Floats:
    """A cell's efficiency relative to that at 1000 W/m²."""
    return 1 + 0.03 * np.log(np.maximum(irradiance, 1e-3) / 1000)


def _solve(design: Design, exposure: Exposure, flow: Floats, transport: Transport) -> Balance:
    check_flow(flow, design.total_area)
    air, area = exposure.air_temperature, design.collectors * design.aperture_area
    transmitted = design.transmittance * exposure.effective_irradiance(design.b0)
    rated = transmitted * _cell_share(design, exposure.irradiance)

    def electricity(cells: Floats) -> Floats:
        return rated * (1 - design.temperature_coefficient * (cells - design.reference_temperature))

    def balance(guess: Temperatures) -> Balance:
        losses = _losses(design, exposure, guess)
        # Warmer cells give less electricity and so more heat, which acts as a smaller loss.
        net_loss = losses.total - rated * design.temperature_coefficient
        if np.any(net_loss <= 0):
            cause = "The cells' heat grows faster with temperature than the collector's losses."
            raise InputError(None, cause, "Check irradiance and temperature_coefficient.")
        absorbed = design.absorptance * transmitted - electricity(air) - losses.to_sky
        stagnation = air + absorbed / net_loss
        factor = _efficiency_factor(design, net_loss, flow, guess.liquid)
        conductance = factor * net_loss * area
        stream = flow * liquid(design.glycol).specific_heat(guess.liquid)
        mean, outlet = transport(conductance, stagnation, stream)
        absorber = stagnation + factor * (mean - stagnation)
        return Balance(
            Temperatures(absorber, *losses.surfaces, mean, outlet),
            losses,
            factor,
            gain=conductance * (stagnation - mean),
            electricity=area * np.maximum(electricity(absorber), 0),
            heat_loss=area * (losses.total * (absorber - air) + losses.to_sky),
        )

    start = np.add.outer([30, 5, 5, 25, 1, 25, 25], air)
    # Losses grow with temperature, so a full step overshoots in stagnation.
    found = converge(lambda at: np.array(balance(Temperatures(*at)).temperatures), start, step=0.85)
    return balance(Temperatures(*found))


def _cell_share(design: Design, irradiance: Floats) -> Floats:
    """The share of the light on the aperture that cells at their reference temperature convert."""
    if design.circuit == "open":
        return np.zeros_like(irradiance)
    return design.cell_area / design.aperture_area * design.cell_efficiency * low_light(irradiance)


def _rayleigh(design: Design, at: Temperatures) -> Floats:
    return GASES[design.gas].rayleigh(at.absorber, at.glass_inside, design.gap, design.gas_pressure)


def _losses(design: Design, exposure: Exposure, at: Temperatures) -> Losses:
    """Resistances in series, with convection and radiation side by side in each."""
    air = exposure.air_temperature
    wind = WINDS[design.wind_correlation].coefficient(exposure.wind)

    sky = air
    if design.sky == "clear":
        sky = air + (clear_sky(air) - air) * (1 + math.cos(math.radians(design.tilt))) / 2
    to_sky = radiation(at.glass, sky, design.glass_emissivity)
    outside = 1 / (wind + to_sky)
    surroundings = (wind * air + to_sky * sky) * outside
    nusselt = GAPS[design.gap_correlation].nusselt(_rayleigh(design, at), design.tilt)
    gas = nusselt * GASES[design.gas].conductivity((at.absorber + at.glass_inside) / 2)
    emissivities = design.absorber_emissivity, design.glass_inner_emissivity
    gap = design.gap / (gas + design.gap * radiation(at.absorber, at.glass_inside, *emissivities))
    front = 1 / (gap + design.glass_thickness / design.glass_conductivity + outside)
    forwards = front * (at.absorber - surroundings)

    # Heated from above, the air behind the absorber lies still.
    still = GASES["air"].conductivity((at.absorber + at.insulation) / 2)
    emissivities = design.absorber_back_emissivity, design.insulation_emissivity
    across = radiation(at.absorber, at.insulation, *emissivities)
    back_gap = design.back_gap / (still + design.back_gap * across)
    behind = 1 / (wind + radiation(at.frame, air, design.frame_emissivity, design.roof_emissivity))
    back = 1 / (back_gap + design.back_insulation / design.back_conductivity + behind)
    backwards = back * (at.absorber - air)
    edge = 1 / (design.edge_insulation / design.edge_conductivity + behind)

    on_aperture = design.gross_area / design.aperture_area
    return Losses(
        front * on_aperture,
        back * on_aperture,
        edge * design.edge_area / design.aperture_area,
        to_sky=front * on_aperture * (air - surroundings),
        surfaces=(
            at.absorber - forwards * gap,
            surroundings + forwards * outside,
            at.absorber - backwards * back_gap,
            air + backwards * behind,
        ),
    )


def _efficiency_factor(design: Design, loss: Floats, flow: Floats, mean: Floats) -> Floats:
    """F′ of the film, the fin, the bond and the tube's wall in series."""
    beneath_film = loss / (1 + loss * design.film_resistance)
    sideways = (
        design.sheet_conductivity * design.sheet_thickness
        + design.cell_conductivity * design.cell_thickness
        + design.laminate_conductivity * design.laminate_thickness
        + design.glass_conductivity * design.inner_glass_thickness
    )
    fin = design.tube_pitch / 2 - design.bond_half_width
    m = np.sqrt(beneath_film / sideways)
    collecting_width = 2 * (design.bond_half_width + np.tanh(m * fin) / m)

    fluid = liquid(design.glycol)
    viscosity, conductivity = fluid.viscosity(mean), fluid.conductivity(mean)
    tube_flow = flow / (design.collectors * design.tubes)
    reynolds = 4 * tube_flow / (math.pi * design.tube_diameter * viscosity)
    prandtl = viscosity * fluid.specific_heat(mean) / conductivity
    nusselt = tube_nusselt(reynolds, prandtl, design.tube_length / design.tube_diameter)

    bond = design.bond_thickness / (design.bond_conductivity * design.bond_half_width)
    resistance = (
        1 / (beneath_film * collecting_width) + bond + 1 / (math.pi * nusselt * conductivity)
    )
    return 1 / (loss * design.tube_pitch * resistance)
