"""What a PV-thermal design delivers: its efficiency curve, its year, and the cost of a film."""

from dataclasses import replace

import numpy as np

from thermovision import (
    Analysis,
    Case,
    Findings,
    Floats,
    InputError,
    Parameter,
    Plot,
    Quantity,
    Table,
    Trace,
)
from thermovision_models.collector import balance, yearly
from thermovision_models.collector.conditions import (
    AIR,
    DIFFUSE,
    FLOW,
    INCIDENCE,
    INLET,
    IRRADIANCE,
    WIND,
    Exposure,
    constants,
)
from thermovision_models.collector.declaring import parameters_of
from thermovision_models.collector.design import Design, design_from
from thermovision_models.collector.fluids import liquid
from thermovision_models.collector.iso9806.equation import labels
from thermovision_models.collector.weather import SITE, Year, year_from

INLETS_ABOVE_AIR = np.arange(0.0, 61, 10)


def efficiency_curve(case: Case) -> Findings:
    design = design_from(case.values)
    given = constants((IRRADIANCE, AIR, WIND, FLOW, INCIDENCE, DIFFUSE), case.inputs)
    sun, air, flow = given["irradiance"][0], given["air_temperature"][0], given["flow"][0]
    if sun == 0 or flow == 0:
        cause = "An efficiency curve needs both sun and flow."
        raise InputError(None, cause, "Set irradiance and flow above 0.")
    inlet = air + INLETS_ABOVE_AIR
    exposure = Exposure.of(given).where(np.zeros(len(inlet), int))
    found = balance.steady(design, exposure, given["flow"], inlet)
    at, losses = found.temperatures, found.losses
    balance.warn_of_ranges(design, exposure, at)
    liquid(design.glycol).warn_of_range(np.append(inlet, at.outlet))
    stagnant = balance.steady(design, Exposure.of(given), np.zeros(1), inlet[:1])

    excess = (inlet + at.outlet) / 2 - air
    thermal, electrical = np.array([found.gain, found.electricity]) / (sun * design.total_area)
    eta0, slope, bend = np.polynomial.polynomial.polyfit(excess, thermal, 2)
    efficiencies = {
        "Mean above air (K)": excess,
        "Thermal efficiency": thermal,
        "Electrical efficiency": electrical,
        "Outlet (°C)": at.outlet,
        "Absorber (°C)": at.absorber,
        "Glass (°C)": at.glass,
    }
    coefficients = {
        "Front (W/(m²·K))": losses.front,
        "Back (W/(m²·K))": losses.back,
        "Edges (W/(m²·K))": losses.edge,
        "U (W/(m²·K))": losses.total,
        "F′": found.efficiency_factor,
    }
    traces = [
        Trace("Thermal", excess / sun, thermal),
        Trace("Electrical", excess / sun, electrical),
    ]
    return Findings(
        "Efficiency curve",
        {
            "eta0": Quantity(eta0),
            "a1": Quantity(-slope * sun, unit="W/(m²·K)"),
            "a2": Quantity(-bend * sun, unit="W/(m²·K²)"),
            "stagnation_temperature": Quantity(stagnant.temperatures.absorber[0], unit="°C"),
        },
        labels=labels(),
        tables=[
            _by_inlet("Efficiency on the gross area", inlet, efficiencies),
            _by_inlet("Loss coefficients on the aperture", inlet, coefficients),
        ],
        plots=[Plot("Efficiency curve", "(Mean − air) / G (m²·K/W)", "Efficiency", traces)],
        notes=[
            f"At {sun:g} W/m², with air at {air:g} °C, a wind of {given['wind'][0]:g} m/s and a "
            f"flow of {flow:.4g} kg/s."
        ],
    )


def yearly_yield(case: Case) -> Findings:
    design, year = design_from(case.values), year_from(case.values)
    heat, electricity = map(year.monthly, _hours(design, year, case))
    sun = year.monthly(year.exposure.irradiance)
    columns = {"Sun (kWh/m²)": sun, "Heat (kWh)": heat, "Electricity (kWh)": electricity}
    return Findings(
        "Yearly yield",
        {
            "irradiation": Quantity(sun.sum(), unit="kWh/m²"),
            "heat": Quantity(heat.sum(), unit="kWh"),
            "electricity": Quantity(electricity.sum(), unit="kWh"),
            "heat_per_area": Quantity(heat.sum() / design.total_area, unit="kWh/m²"),
            "electricity_per_area": Quantity(electricity.sum() / design.total_area, unit="kWh/m²"),
        },
        tables=[yearly.monthly_table(columns)],
        plots=[yearly.monthly_plot({"Heat": heat, "Electricity": electricity})],
        notes=[_operation(design, year, case)],
    )


def film_cost(case: Case) -> Findings:
    design, year = design_from(case.values), year_from(case.values)
    own = {"film_resistance": Quantity(design.film_resistance)} if design.film_resistance else {}
    films = case.films or own
    if not films:
        remedy = "Run this in a study that compares films, or set film_resistance."
        raise InputError(None, "No film's resistance is known.", remedy)

    def totals(resistance: float) -> Floats:
        return _totals(replace(design, film_resistance=resistance), year, case)

    bare, step = totals(0), 1e-5
    rows, costs = [], []
    for index, (name, film) in enumerate(films.items()):
        case.progress.update(index / len(films), f"A year with {name}")
        # A measured resistance may be negative within its uncertainty; the line goes on there.
        resistance = max(film.value, 0)
        left = totals(resistance)
        slope = (left - totals(resistance + step)) / step
        lost = bare - left + slope * (film.value - resistance)
        spread = np.abs(slope) * film.uncertainty
        heat, electricity = (Quantity(*each, "kWh") for each in zip(lost, spread, strict=True))
        share = 100 / bare[0] if bare[0] else np.nan
        rows.append((name, film, heat, Quantity(share * lost[0], share * spread[0]), electricity))
        costs.append((lost, spread))
    headings = ("Resistance (m²·K/W)", "Heat lost (kWh)", "Heat lost (%)", "Electricity lost (kWh)")
    title, places = "What each film costs in a year", np.arange(float(len(films)))
    bars = [
        Trace(name, places, lost, "bars", error=2 * spread)
        for name, (lost, spread) in zip(("Heat", "Electricity"), np.transpose(costs), strict=True)
    ]
    return Findings(
        "Cost of the films",
        {"heat": Quantity(bare[0], unit="kWh"), "electricity": Quantity(bare[1], unit="kWh")},
        tables=[Table(title, ("Film", *headings), rows)],
        plots=[Plot(title, "Film", "Energy lost a year (kWh)", bars, categories=tuple(films))],
        notes=[
            "Heat and electricity are a year's yield with no film. Each film lies once between the "
            "cells and the metal sheet, and only its resistance's uncertainty is carried through.",
            _operation(design, year, case),
        ],
    )


def _hours(design: Design, year: Year, case: Case) -> Floats:
    """Heat and electricity in W, hour by hour. The pump runs whenever the sun gives it heat."""
    flow, inlet = constants((FLOW, INLET), case.inputs).values()
    sunny = year.exposure.irradiance > 0
    exposure = year.exposure.where(sunny)
    pumping = balance.steady(design, exposure, flow, inlet).gain > 0
    found = balance.steady(design, exposure, flow * pumping, inlet)
    balance.warn_of_ranges(design, exposure, found.temperatures)
    liquid(design.glycol).warn_of_range(np.append(inlet, found.temperatures.outlet[pumping]))
    watts = np.zeros((2, len(sunny)))
    watts[:, sunny] = found.gain * pumping, found.electricity
    return watts


def _totals(design: Design, year: Year, case: Case) -> Floats:
    return _hours(design, year, case).sum(axis=1) / 1000


def _operation(design: Design, year: Year, case: Case) -> str:
    flow, inlet = constants((FLOW, INLET), case.inputs).values()
    return (
        f"{design.total_area:.4g} m² at {year.place}, at a tilt of {design.tilt:g}° and an azimuth "
        f"of {case.values['azimuth']:g}°. Liquid enters at {inlet[0]:g} °C and {flow[0]:.4g} kg/s "
        "in every hour in which it gains heat."
    )


def _by_inlet(title: str, inlet: Floats, columns: dict[str, Floats]) -> Table:
    return Table(title, ("Inlet (°C)", *columns), list(zip(inlet, *columns.values(), strict=True)))


_OPERATION = (
    Parameter(INLET.name, INLET.unit, INLET.help, bounds=(-60, 250)),
    Parameter(FLOW.name, FLOW.unit, FLOW.help),
)
ANALYSES = (
    Analysis(
        "efficiency_curve",
        "Steady efficiencies, temperatures and loss coefficients, with η₀, a₁ and a₂",
        efficiency_curve,
        needs_curve=False,
    ),
    Analysis(
        "yearly_yield",
        "Heat and electricity by month, at a constant inlet temperature",
        yearly_yield,
        parameters=SITE,
        needs_curve=False,
    ),
    yearly.sweep(
        lambda case: _totals(design_from(case.values), year_from(case.values), case),
        (*parameters_of(Design), *_OPERATION),
    ),
    Analysis(
        "film_cost",
        "The kWh a year that each film's resistance costs",
        film_cost,
        parameters=SITE,
        needs_curve=False,
    ),
)
