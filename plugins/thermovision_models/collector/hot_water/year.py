"""A hot-water system's year, and the same roof with separate PV and thermal collectors."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from thermovision import Case, Findings, Floats, InputError, Plot, Quantity, Table, Trace, Values
from thermovision_models.collector import yearly
from thermovision_models.collector.balance import low_light
from thermovision_models.collector.conditions import Exposure
from thermovision_models.collector.declaring import build, number
from thermovision_models.collector.design import SHARE, design_from
from thermovision_models.collector.fluids import liquid
from thermovision_models.collector.hot_water.field import ABOVE_AIR, Field, hybrid_field
from thermovision_models.collector.hot_water.system import (
    WATER_DENSITY,
    WATER_SPECIFIC_HEAT,
    History,
    System,
    demand,
    run,
)
from thermovision_models.collector.weather import HOUR, Year, year_from

MODULE_B0 = 0.05  # a bare module's incidence modifier


@dataclass(frozen=True, kw_only=True)
class Separate:
    """Ordinary flat-plate collectors and PV modules; efficiencies are on the gross area."""

    thermal_share: float = number(
        "Share of thermal collectors", 0.5, "", (0.01, 1), help="Of the roof; the rest is PV"
    )
    thermal_eta0: float = number("Thermal collector η₀", 0.73, "", SHARE)
    thermal_a1: float = number("Thermal collector a₁", 3.5, "W/(m²·K)", (0.1, 100))
    thermal_a2: float = number("Thermal collector a₂", 0.015, "W/(m²·K²)", (0, 1))
    thermal_capacity: float = number("Thermal collector heat capacity", 7000, "J/(m²·K)", (1, 1e6))
    module_efficiency: float = number("PV module efficiency", 0.16, "", (0, 0.5), help="At 25 °C")


@dataclass(frozen=True, eq=False)
class _Outcome:
    history: History  # of each hour
    demand: Floats

    @property
    def solar_fraction(self) -> float:
        return self.history.delivered.sum() / self.demand.sum()


def solar_fraction(case: Case) -> Findings:
    system, year = build(System, case.values), year_from(case.values)
    outcome = _hybrid(case.values, year)
    history, backup = outcome.history, outcome.demand - outcome.history.delivered
    energies = {
        "demand": outcome.demand,
        "delivered": history.delivered,
        "backup": backup,
        "heat": history.heat,
        "tank_loss": history.tank_loss,
        "pipe_loss": history.pipe_loss,
        "electricity": history.electricity,
    }
    months = {name: year.monthly(watts) for name, watts in energies.items()}
    warming = history.tank_temperature[-1] - system.start_temperature
    stored = warming * system.volume * WATER_DENSITY * WATER_SPECIFIC_HEAT / (1000 * HOUR)
    columns = {f"{name.replace('_', ' ').capitalize()} (kWh)": v for name, v in months.items()}
    shown = {name.capitalize(): months[name] for name in ("delivered", "backup", "electricity")}
    return Findings(
        "Hot water in a year",
        {
            "solar_fraction": Quantity(outcome.solar_fraction),
            **{name: Quantity(kwh.sum(), unit="kWh") for name, kwh in months.items()},
            "stored": Quantity(stored, unit="kWh"),
            "pump_time": Quantity(history.pump.sum(), unit="h"),
            "hottest_collector": Quantity(history.collector_temperature.max(), unit="°C"),
        },
        tables=[yearly.monthly_table(columns)],
        plots=[yearly.monthly_plot(shown)],
        notes=[
            f"{design_from(case.values).total_area:.4g} m² at {year.place}. Heat is what the coil "
            "gives the tank: it is delivered, lost or stored. The solar fraction is the share of "
            "the demand that is delivered."
        ],
    )


def separate(case: Case) -> Findings:
    values, year = case.values, year_from(case.values)
    other, roof = build(Separate, values), design_from(values).total_area
    outcomes = {
        "PV-thermal": _hybrid(values, year),
        "Separate": _year(values, year, lambda sun: _separate_field(other, values, roof, sun)),
    }
    totals = np.array([_totals(outcome) for outcome in outcomes.values()])
    gains = 100 * (totals[0] / np.where(totals[1] > 0, totals[1], np.nan) - 1)
    rows = [
        (name, *total, outcome.solar_fraction)
        for (name, outcome), total in zip(outcomes.items(), totals, strict=True)
    ]
    title, kinds = f"Two uses of {roof:.4g} m² of roof", ("Heat", "Electricity")
    bars = [Trace(name, np.arange(2.0), totals[i], "bars") for i, name in enumerate(outcomes)]
    return Findings(
        "Against separate collectors",
        {
            "more_heat": Quantity(gains[0], unit="%"),
            "more_electricity": Quantity(gains[1], unit="%"),
        },
        tables=[Table(title, ("Roof", "Heat (kWh)", "Electricity (kWh)", "Solar fraction"), rows)],
        plots=[Plot(title, "", "Energy a year (kWh)", bars, categories=kinds)],
        notes=[
            f"The separate roof is {100 * other.thermal_share:g} % thermal collectors and the rest "
            "PV modules, with the same tank, pipes and use."
        ],
    )


def yields(case: Case) -> Floats:
    return _totals(_hybrid(case.values, year_from(case.values)))


def _totals(outcome: _Outcome) -> Floats:
    return np.array([outcome.history.heat.sum(), outcome.history.electricity.sum()]) / 1000


def _hybrid(values: Values, year: Year) -> _Outcome:
    design, flow, capacity = design_from(values), values["specific_flow"], values["capacity"]
    return _year(values, year, lambda sun: hybrid_field(design, sun, flow, capacity))


def _year(values: Values, year: Year, field: Callable[[Exposure], Field]) -> _Outcome:
    system = build(System, values)
    if not system.daily_volume:
        raise InputError(None, "No hot water is used.", "Set daily_volume above 0.")
    # The first row is only the start, at midnight.
    exposure = year.exposure.where(np.append(0, np.arange(len(year.months))))
    time = np.arange(len(year.months) + 1, dtype=float) * HOUR
    draw = system.draw(time)
    fluid, air = liquid(values["glycol"]), exposure.air_temperature
    history = run(system, field(exposure), fluid, time, air, draw)
    return _Outcome(History(*(each[1:] for each in history)), demand(system, draw)[1:])


def _separate_field(other: Separate, values: Values, roof: float, sun: Exposure) -> Field:
    from pvlib.temperature import faiman

    area = other.thermal_share * roof
    loss = other.thermal_a1 * ABOVE_AIR + other.thermal_a2 * np.maximum(ABOVE_AIR, 0) ** 2
    gain = other.thermal_eta0 * sun.effective_irradiance(values["b0"])[:, None] - loss
    cells = faiman(sun.irradiance, sun.air_temperature, sun.wind)
    efficiency = other.module_efficiency * (1 - values["temperature_coefficient"] * (cells - 25))
    watts = (
        (roof - area) * efficiency * low_light(sun.irradiance) * sun.effective_irradiance(MODULE_B0)
    )
    return Field(
        area, other.thermal_capacity, area * gain, np.outer(watts, np.ones(len(ABOVE_AIR)))
    )
