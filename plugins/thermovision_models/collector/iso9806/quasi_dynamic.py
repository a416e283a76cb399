"""The quasi-dynamic test: a linear regression on every row, steady or not."""

import numpy as np

from thermovision import Case, Findings, Floats, InputError, Plot, Quantity, Trace, Values
from thermovision_models.collector.conditions import Exposure
from thermovision_models.collector.declaring import build, parameters_of
from thermovision_models.collector.iso9806.equation import (
    Coefficients,
    Rig,
    labels,
    net_longwave,
    warn_of_diffuse,
)
from thermovision_models.collector.iso9806.readings import Readings, stretches
from thermovision_models.collector.warning import warn

ALWAYS = ("eta0", "a1")
LEAST_RATIO = 3.0  # of a coefficient to its uncertainty, as ISO 9806 asks
STEEPEST = 80.0  # °; the incidence modifier's form fails beyond
FAINT = 20.0  # W/m² of beam, whose modifier hardly matters
FEWEST_ROWS = 30

Terms = dict[str, Floats]  # what each coefficient multiplies


def quasi_dynamic(case: Case) -> Findings:
    rig = build(Rig, case.values)
    parts = [
        _terms(rows, rig)
        for rows in stretches(case, rig)
        if len(rows["time"]) > 2 or "temperature_rate" in rows
    ]
    shared = [name for name in parts[0] if all(name in part for part in parts)] if parts else []
    terms = {name: np.concatenate([part[name] for part in parts]) for name in shared}
    heat = terms.pop("heat", np.zeros(0))
    if len(heat) < FEWEST_ROWS:
        cause = f"Only {len(heat)} rows can be used; the regression needs {FEWEST_ROWS}."
        raise InputError(None, cause, "Give a longer log, with flow.")

    kept = _independent(terms)
    if not set(ALWAYS) <= set(kept):
        cause = "Irradiance and temperature do not vary enough to tell eta0 from a1."
        raise InputError(None, cause, "Give a log with several inlet temperatures.")
    while True:
        values, covariance, residuals = _regress([terms[name] for name in kept], heat)
        ratios = dict(zip(kept, values / np.sqrt(np.diag(covariance)), strict=True))
        if "kd" in ratios:  # the only one that may lie on either side of its default
            ratios["kd"] = abs(ratios["kd"])
        weakest = min(kept, key=lambda name: np.inf if name in ALWAYS else ratios[name])
        if weakest in ALWAYS or ratios[weakest] >= LEAST_RATIO:
            break
        kept.remove(weakest)
    for name in ALWAYS:
        if ratios[name] < LEAST_RATIO:
            warn("undetermined", f"The log does not determine {name}. Test for longer.", name)

    found = _quantities(kept, values, covariance)
    found["rms"] = Quantity(float(np.sqrt(np.mean(residuals**2))), unit="W/m²")
    ends = np.array([heat.min(), heat.max()])
    traces = [Trace("Rows", heat, heat - residuals, "points"), Trace("Equal", ends, ends, "dashed")]
    notes = [f"From {len(heat)} rows. The uncertainties are from their scatter alone."]
    if dropped := [name for name in terms if name not in kept]:
        notes.append(f"Left out, as the log does not show them clearly: {', '.join(dropped)}.")
    return Findings(
        "Quasi-dynamic test",
        found,
        plots=[Plot("Heat, fitted against measured", "Measured (W/m²)", "Fitted (W/m²)", traces)],
        notes=notes,
        labels=labels() | {"rms": "Residual, rms"},
    )


def guess(case: Case) -> Values:
    """The regression's coefficients, or for a log that gives none a glazed collector's."""
    usual = {"a2": 0.01, "a5": 1e4}
    try:
        found = quasi_dynamic(case).quantities
    except InputError:
        return usual
    return usual | {name: each.value for name, each in found.items() if name != "rms"}


def _terms(rows: Readings, rig: Rig) -> Terms:
    """With b0 and kd as eta0·b0 and eta0·(kd − 1), the equation is linear in its coefficients."""
    warn_of_diffuse(rows)
    sun, wind = Exposure.of(rows), rows["wind"] - rig.reference_wind
    mean = (rows["inlet_temperature"] + rows["outlet_temperature"]) / 2
    excess = mean - sun.air_temperature
    angle = np.abs(sun.incidence)
    diffuse = np.minimum(sun.diffuse, sun.irradiance)
    beam = (sun.irradiance - diffuse) * (angle < 90)
    rate = rows.get("temperature_rate")
    terms = {
        "heat": rows["heat"] / rig.gross_area,
        "eta0": beam + diffuse,
        "a1": -excess,
        "a2": -(np.maximum(excess, 0) ** 2),
        "a3": -wind * excess,
        "a4": net_longwave(rows, rig.tilt),
        "a5": -(np.gradient(mean, rows["time"]) if rate is None else rate),
        "a6": -wind * sun.irradiance,
        "b0": -beam * (1 / np.cos(np.radians(np.minimum(angle, STEEPEST))) - 1),
        "kd": diffuse,
    }
    usable = (angle < STEEPEST) | (beam < FAINT)
    if rate is None:
        usable[[0, -1]] = False  # the ends have no centred rate of change
    return {name: values[usable] for name, values in terms.items() if values is not None}


def _independent(terms: Terms) -> list[str]:
    """The names, less each whose term only repeats earlier ones, as a3's does in a steady wind."""
    kept: list[str] = []
    for name, term in terms.items():
        if term.any():
            columns = np.column_stack([terms[each] for each in (*kept, name)])
            if np.linalg.cond(columns / np.linalg.norm(columns, axis=0)) < 1e7:
                kept.append(name)
    return kept


def _regress(columns: list[Floats], heat: Floats) -> tuple[Floats, Floats, Floats]:
    """Least squares, with Newey and West's covariance, since neighbouring rows err alike."""
    terms = np.column_stack(columns)
    scale = np.linalg.norm(terms, axis=0)
    solver = np.linalg.pinv(terms / scale) / scale[:, None]
    values = solver @ heat
    residuals = heat - terms @ values
    reach = round(np.sqrt(len(heat)))
    sums = np.array([np.convolve(row, np.ones(reach)) for row in solver * residuals])
    return values, sums @ sums.T / reach * len(heat) / (len(heat) - len(columns)), residuals


def _quantities(names: list[str], values: Floats, covariance: Floats) -> dict[str, Quantity]:
    units = {each.name: each.unit for each in parameters_of(Coefficients)}
    eta0, found = values[0], {}
    for name, value, slopes in zip(names, values, np.eye(len(names)), strict=True):
        if name in ("b0", "kd"):
            slopes[0] = -value / eta0
            value, slopes = value / eta0 + (name == "kd"), slopes / eta0
        found[name] = Quantity(value, float(np.sqrt(slopes @ covariance @ slopes)), units[name])
    return found
