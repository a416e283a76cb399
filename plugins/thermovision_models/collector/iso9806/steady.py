"""The steady-state test: its periods, their efficiencies with GUM budgets, and the curve."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from thermovision import Case, Findings, Floats, InputError, Plot, Quantity, Table, Trace
from thermovision_models.collector.declaring import build, number
from thermovision_models.collector.iso9806.equation import Rig, labels, specific_heat
from thermovision_models.collector.iso9806.readings import Readings, stretches
from thermovision_models.collector.warning import warn

# How far each may stray from its mean in a steady period; the flow by a share of it.
LIMITS = {
    "irradiance": 50.0,
    "inlet_temperature": 0.1,
    "flow": 0.01,
    "air_temperature": 1.5,
    "outlet_temperature": 0.4,
    "wind": 1.0,
}
UNITS = {
    "irradiance": "W/m²",
    "inlet_temperature": "°C",
    "outlet_temperature": "°C",
    "air_temperature": "°C",
    "flow": "kg/s",
    "electricity": "W",
    "gross_area": "m²",
}
FEWEST_ROWS = 4
DISTINCT = 5.0  # K between two levels of temperature

Means = Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Procedure:
    """Tolerances are half-widths. Their defaults are those of Pokorný's laboratory."""

    period: float = number("Steady period", 600, "s", (1, 1e5), help="Its length")
    settling: float = number(
        "Settling time", 300, "s", (0, 1e5), help="How long it must be steady before a period"
    )
    least_irradiance: float = number(
        "Lowest irradiance", 700, "W/m²", (1, 3000), help="Periods below it are left out"
    )
    most_incidence: float = number(
        "Largest angle of incidence", 30, "°", (0, 90), help="Periods beyond it are left out"
    )
    irradiance_tolerance: float = number(
        "Pyranometer tolerance", 0.0135, "", (0, 1), help="Relative"
    )
    temperature_tolerance: float = number("Thermometer tolerance", 0.05, "K", (0, 10))
    flow_tolerance: float = number("Flow meter tolerance", 3.5e-5, "", (0, 1), help="Relative")
    electricity_tolerance: float = number(
        "Power meter tolerance", 0.025, "", (0, 1), help="Relative"
    )
    area_tolerance: float = number("Area tolerance", 0.0012, "", (0, 1), help="Relative")

    def type_b(self, name: str, value: float) -> float:
        relative = {
            "irradiance": self.irradiance_tolerance,
            "flow": self.flow_tolerance,
            "electricity": self.electricity_tolerance,
            "gross_area": self.area_tolerance,
        }
        width = relative[name] * value if name in relative else self.temperature_tolerance
        return width / math.sqrt(3)


@dataclass(frozen=True)
class Point:
    """A steady period's means, with their standard uncertainties of type A and B."""

    start: float
    means: Means
    type_a: Means
    type_b: Means
    specific_heat: float  # J/(kg·K)

    def thermal(self, at: Means) -> float:
        inlet, outlet = at["inlet_temperature"], at["outlet_temperature"]
        heat = at["flow"] * self.specific_heat * (outlet - inlet)
        return heat / (at["irradiance"] * at["gross_area"])

    def sensitivity(self, result: Callable[[Means], float], name: str) -> float:
        step = 1e-6 * max(abs(self.means[name]), 1e-2)
        return (result({**self.means, name: self.means[name] + step}) - result(self.means)) / step

    def contributions(self, result: Callable[[Means], float]) -> dict[str, float]:
        return {
            name: abs(self.sensitivity(result, name)) * math.hypot(a, self.type_b[name])
            for name, a in self.type_a.items()
        }

    def quantity(self, result: Callable[[Means], float]) -> Quantity:
        return Quantity(result(self.means), math.hypot(*self.contributions(result).values()))


def electrical(at: Means) -> float:
    return at["electricity"] / (at["irradiance"] * at["gross_area"])


def excess(at: Means) -> float:
    return (at["inlet_temperature"] + at["outlet_temperature"]) / 2 - at["air_temperature"]


def steady_curve(case: Case) -> Findings:
    points = _points(case)
    above = np.array([excess(point.means) for point in points])
    sun = np.array([point.means["irradiance"] for point in points])
    levels = _levels(above)
    if levels < 2:
        cause = f"All {len(points)} steady periods lie at one temperature, which gives no curve."
        raise InputError(None, cause, "Test at four or more inlet temperatures.")
    if levels < 4:
        message = f"The steady periods lie at {levels} temperatures; ISO 9806 asks for four."
        warn("few_temperatures", message)
    found = _coefficients(points, min(levels, 3))
    if len(found) == 3 and found["a2"].value < 0:
        found = _coefficients(points, 2)
    notes = [] if "a2" in found else ["The periods give no positive a2, so the curve is a line."]

    efficiencies = [point.quantity(point.thermal) for point in points]
    measured, spread = np.array([(each.value, each.uncertainty) for each in efficiencies]).T
    values = [each.value for each in found.values()]
    if np.mean(((_terms(above, sun)[:, : len(found)] @ values - measured) / spread) ** 2) > 4:
        warn(
            "not_steady",
            "The periods lie further from the curve than their uncertainties allow. Wind, sky or "
            "slow warming may matter: use the analysis quasi_dynamic.",
        )
    line = np.linspace(min(above.min(), 0), above.max(), 50)
    fitted = _terms(line, sun.mean())[:, : len(found)] @ values
    traces = [
        Trace("Steady periods", above / sun, measured, "points", error=2 * spread),
        Trace(f"Curve at {sun.mean():.0f} W/m²", line / sun.mean(), fitted),
    ]
    headings = ("Point", "From (s)", "G (W/m²)", "Inlet (°C)", "Mean above air (K)", "Efficiency")
    rows = [
        (i + 1, f"{p.start:.0f}", sun[i], p.means["inlet_temperature"], above[i], efficiencies[i])
        for i, p in enumerate(points)
    ]
    return Findings(
        "Steady-state test",
        found,
        tables=[Table("Steady periods", headings, rows)],
        plots=[Plot("Efficiency curve", "(Mean − air) / G (m²·K/W)", "Efficiency", traces)],
        notes=notes,
        labels=labels(),
    )


def point_budget(case: Case) -> Findings:
    points, place = _points(case), round(case.values["point"])
    if place > len(points):
        cause = f"There is no test point {place}."
        raise InputError(None, cause, f"Choose a point from 1 to {len(points)}.")
    point = points[place - 1]
    results: dict[str, Callable[[Means], float]] = {"thermal": point.thermal}
    if "electricity" in point.means:
        results["electrical"] = electrical
    return Findings(
        f"Test point {place}, from {point.start:.0f} s",
        {f"{kind}_efficiency": point.quantity(result) for kind, result in results.items()},
        tables=[_budget(point, kind, result) for kind, result in results.items()],
        notes=["Type A is the scatter of the mean; type B is the instrument's tolerance over √3."],
    )


def _budget(point: Point, kind: str, result: Callable[[Means], float]) -> Table:
    slopes = {name: point.sensitivity(result, name) for name in point.means}
    shares = sorted(point.contributions(result).items(), key=lambda item: -item[1])
    rows = [
        (n, UNITS[n], point.means[n], point.type_a[n], point.type_b[n], slopes[n], part)
        for n, part in shares
        if part
    ]
    headings = ("Source", "Unit", "Mean", "Type A", "Type B", "Sensitivity", "Contribution")
    return Table(f"Standard uncertainty of the {kind} efficiency", headings, rows)


def _points(case: Case) -> list[Point]:
    rig, procedure = build(Rig, case.values), build(Procedure, case.values)
    points = [
        _point(period, rig, procedure)
        for rows in stretches(case, rig)
        for period in reversed(list(_periods(rows, procedure)))
    ]
    if not points:
        cause = (
            f"The log is never steady for {procedure.settling + procedure.period:g} s at "
            f"{procedure.least_irradiance:g} W/m² or more, within {procedure.most_incidence:g}° of "
            "the normal (irradiance ±50 W/m², inlet ±0.1 K, outlet ±0.4 K, air ±1.5 K, wind "
            "±1 m/s, flow ±1 %)."
        )
        remedy = "Lower period, settling or least_irradiance, or use the analysis quasi_dynamic."
        raise InputError(None, cause, remedy)
    return points


def _periods(rows: Readings, procedure: Procedure) -> Iterator[Readings]:
    """From the end backwards, since a level of temperature is steadiest just before the next."""
    time = rows["time"]
    if len(time) < FEWEST_ROWS:
        return
    slack = np.median(np.diff(time)) / 2  # each row stands for one interval
    settles = np.searchsorted(time, time - procedure.settling - procedure.period + slack)
    starts = np.searchsorted(time, time - procedure.period + slack)
    covered = time - time[0] + 3 * slack >= procedure.settling + procedure.period
    candidates = covered & (np.arange(len(time)) - starts + 1 >= FEWEST_ROWS)
    taken = len(time)
    for end in np.flatnonzero(candidates)[::-1]:
        whole = slice(settles[end], end + 1)
        if (
            end < taken
            and rows["irradiance"][whole].mean() >= procedure.least_irradiance
            and np.abs(rows["incidence"][whole]).mean() <= procedure.most_incidence
            and all(_is_steady(name, rows[name][whole]) for name in LIMITS)
        ):
            taken = starts[end]
            yield {name: values[taken : end + 1] for name, values in rows.items()}


def _is_steady(name: str, values: Floats) -> bool:
    mean = values.mean()
    return bool(np.abs(values - mean).max() <= LIMITS[name] * (mean if name == "flow" else 1))


def _point(period: Readings, rig: Rig, procedure: Procedure) -> Point:
    columns = {name: period[name] for name in UNITS if name in period}
    means = {name: float(values.mean()) for name, values in columns.items()}
    type_a = {name: v.std(ddof=1) / math.sqrt(len(v)) for name, v in columns.items()}
    means["gross_area"], type_a["gross_area"] = rig.gross_area, 0
    type_b = {name: procedure.type_b(name, mean) for name, mean in means.items()}
    liquid = specific_heat(
        period, rig, (period["inlet_temperature"] + period["outlet_temperature"]) / 2
    )
    return Point(period["time"][0], means, type_a, type_b, float(liquid.mean()))


def _levels(temperatures: Floats) -> int:
    count, last = 0, -math.inf
    for temperature in np.sort(temperatures):
        if temperature - last >= DISTINCT:
            count, last = count + 1, temperature
    return count


def _terms(above: Floats, sun: Floats) -> Floats:
    return np.column_stack([np.ones_like(above), -above / sun, -(above**2) / sun])


def _coefficients(points: list[Point], count: int) -> dict[str, Quantity]:
    """Weighted least squares. An instrument's error is the same at every point, so it is carried
    through whole, not averaged away."""
    weights = 1 / np.maximum([point.quantity(point.thermal).uncertainty for point in points], 1e-6)

    def solve(shifted: str | None = None) -> tuple[Floats, Floats, Floats]:
        means = [{n: x + (n == shifted) * p.type_b[n] for n, x in p.means.items()} for p in points]
        above, sun = np.array([(excess(at), at["irradiance"]) for at in means]).T
        efficiency = np.array([point.thermal(at) for point, at in zip(points, means, strict=True)])
        terms = _terms(above, sun)[:, :count]
        solver = np.linalg.pinv(terms * weights[:, None]) * weights
        return solver @ efficiency, solver, efficiency - terms @ (solver @ efficiency)

    values, solver, residuals = solve()
    systematic = sum((solve(name)[0] - values) ** 2 for name in points[0].means)
    # Whichever is larger: the scatter within the periods, or that of the periods about the curve.
    within = [
        sum((point.sensitivity(point.thermal, name) * a) ** 2 for name, a in point.type_a.items())
        for point in points
    ]
    misfit = np.sum((weights * residuals) ** 2) / max(len(points) - count, 1)
    scatter = np.maximum(solver**2 @ within, solver**2 @ (misfit / weights**2))
    units = {"eta0": "", "a1": "W/(m²·K)", "a2": "W/(m²·K²)"}
    found = zip(units.items(), values, np.sqrt(scatter + systematic), strict=False)
    return {name: Quantity(value, spread, unit) for (name, unit), value, spread in found}
