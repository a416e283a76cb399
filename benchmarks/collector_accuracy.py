"""The collector models against Pokorný's measurements and tables, and against four real days.

Run with THERMOVISION_SAMPLES set: python benchmarks/collector_accuracy.py
"""

import os
from pathlib import Path
from typing import Any

import numpy as np

from thermovision import Series
from thermovision.modelling.analysis import analyse
from thermovision.modelling.fitting import Curve, fit
from thermovision.modelling.settings import FitSettings
from thermovision.modelling.simulation import simulate
from thermovision_models.collector import HOT_WATER, ISO9806, PVT

SUN = 915 * 1.65
TABLE_4_1 = {
    "transmittance": 0.92,
    "cell_efficiency": 0.14,
    "edge_area": 0.02,
    "edge_insulation": 0.02,
}
FULL_FLOW = {"tube_pitch": 0.035, "tubes": 29, "tube_diameter": 0.008}


def _sheet(thickness: float, conductivity: float) -> dict[str, float]:
    return FULL_FLOW | {"sheet_thickness": thickness, "sheet_conductivity": conductivity}


def _coated(name: str) -> dict[str, Any]:
    return {"coating": name, "transmittance": 0.91, "cell_efficiency": 0.129}


# Heat and electricity in kWh/m² a year in Prague (tables 4.3, 4.4, 4.7 and 4.9).
VARIANTS: dict[str, tuple[dict[str, Any], float, float]] = {
    "table 4.1": ({}, 333, 74.4),
    "air for argon": ({"gas": "air"}, 309, 74.5),
    "gap 8 mm": ({"gap": 0.008}, 320, 74.4),
    "gap 32 mm": ({"gap": 0.032}, 336, 74.4),
    "back insulation 10 mm": ({"back_insulation": 0.01}, 275, 74.6),
    "back insulation 20 mm": ({"back_insulation": 0.02}, 313, 74.5),
    "back insulation 60 mm": ({"back_insulation": 0.06}, 358, 74.3),
    "aluminium absorber": (_sheet(0.001, 160), 339, 74.7),
    "steel absorber": (_sheet(0.002, 80), 338, 74.7),
    "polymer absorber": (_sheet(0.0025, 0.5) | {"bond_conductivity": 0.5}, 308, 73.4),
    "no coating": (_coated("none"), 274, 93.8),
    "Euroglas, as declared": (_coated("euroglas"), 317, 94.7),
    "Euroglas, as measured": (_coated("euroglas_measured"), 285, 92.7),
    "Planibel G": (_coated("planibel"), 254, 83.7),
}
DATA_SHEET = {"eta0": 0.475, "a1": 7.411, "a3": 1.7, "a4": 0.437, "a5": 42200, "a6": 0.003}
DATA_SHEET["b0"] = 0.04  # its modifier is 0.96 at 60°
COLUMNS = {"irradiance": 2, "diffuse": 3, "incidence": 5, "humidity": 8, "wind": 10}
COLUMNS |= {"air_temperature": 12, "inlet_temperature": 13, "flow": 17}
HEAT_COLUMN, TESTED_AREA = 19, 1.66


def prototype() -> None:
    time, inlet = np.arange(5.0), np.array([17.0, 30, 45, 60, 75])
    for absorptance in 0.86, 0.81:
        values = {"absorptance": absorptance, "capacity": 0}
        found = simulate(PVT, time, values, {"inlet_temperature": Series(time, inlet)}).outputs
        excess = (inlet + found["outlet_temperature"].values) / 2 - 18.7
        error = found["heat"].values / SUN - (0.639 - (4.644 * excess + 0.007 * excess**2) / 915)
        opened = analyse(PVT, "efficiency_curve", values | {"circuit": "open"}).quantities["eta0"]
        print(
            f"α {absorptance}: thermal less measured {error.min():+.4f} to {error.max():+.4f}; "
            f"electrical {found['electricity'].values[0] / SUN:.2%} (7.5 %); "
            f"open circuit {opened.value:.3f} (0.71)"
        )


def dynamic_balance() -> None:
    time = np.arange(0, 86401, 10.0)
    sun = np.maximum(-1000 * np.cos(2 * np.pi * time / 86400), 0)
    flow = np.where((time > 36000) & (time < 50000), 0, 0.0325)
    inputs = {"irradiance": Series(time, sun), "flow": Series(time, flow)}
    found = simulate(PVT, time, {}, inputs).outputs
    leaving = sum(found[name].values for name in ("heat", "electricity", "heat_loss"))
    imbalance = np.trapezoid(leaving, time) / np.trapezoid(1.55 * 0.923 * 0.86 * sun, time) - 1
    print(f"A day with night and stagnation balances within {abs(imbalance):.4%}")


def variants(weather: Path) -> None:
    print("\nvariant | heat (kWh/m²) | its ratio | Pokorný's | off by | electricity, off by")
    base = TABLE_4_1 | {"weather": weather, "flow": 50 * 1.65 / 3600}
    reference = None
    for name, (values, *published) in VARIANTS.items():
        found = analyse(PVT, "yearly_yield", base | values).quantities
        ours = np.array([found["heat_per_area"].value, found["electricity_per_area"].value])
        reference = ours if reference is None else reference
        ratio, theirs = ours / reference, np.divide(published, VARIANTS["table 4.1"][1:])
        off = ratio / theirs - 1
        print(
            f"{name} | {ours[0]:.0f} | {ratio[0]:.3f} | {theirs[0]:.3f} | {off[0]:+.1%} | "
            f"{ours[1]:.1f}, {off[1]:+.1%}"
        )
    print(f"Sun on the plane: {found['irradiation']}")


def hot_water(weather: Path) -> None:
    values = {"weather": weather, "gross_area": 1.7, "coating": "euroglas", "profile": "even"}
    found = {k: q.value for k, q in analyse(HOT_WATER, "solar_fraction", values).quantities.items()}
    spent = found["delivered"] + found["tank_loss"] + found["stored"]
    print(
        f"\nHot water, 6.8 m²: {found['delivered']:.0f} kWh delivered of {found['heat']:.0f} into "
        f"the tank, {found['electricity']:.0f} kWh of electricity (1803 and 631 in Prague); the "
        f"tank balances within {abs(spent / found['heat'] - 1):.0e}"
    )


def real_days(folder: Path) -> None:
    curves = []
    for path in sorted(folder.glob("day_type*.txt")):
        table = np.loadtxt(path, skiprows=2, unpack=True)
        inputs = {name: Series(table[0], table[place - 1]) for name, place in COLUMNS.items()}
        curves.append(Curve(Series(table[0], table[HEAT_COLUMN - 1]), inputs=inputs))
    area = {"gross_area": TESTED_AREA}
    fitted = fit(ISO9806, curves, FitSettings(values=area, free=tuple(DATA_SHEET), assume="exact"))
    regression = fitted.analyses[-1].quantities
    print("\ncoefficient | data sheet | fit | quasi_dynamic")
    for name, value in DATA_SHEET.items():
        print(
            f"{name} | {value} | {fitted.parameters[name].digits()} | {regression[name].digits()}"
        )

    def rms(values: dict[str, float]) -> float:
        runs = (simulate(ISO9806, c.series.time, values, c.inputs).outputs["heat"] for c in curves)
        errors = [run.values - c.series.values for run, c in zip(runs, curves, strict=True)]
        return np.sqrt(np.mean(np.concatenate(errors) ** 2)) / TESTED_AREA

    ours = {name: fitted.parameters[name].value for name in DATA_SHEET}
    print(
        f"rms (W/m²) | {rms(area | DATA_SHEET):.1f} | {rms(area | ours):.1f} | "
        f"{regression['rms'].value:.1f}"
    )


if __name__ == "__main__":
    folder = Path(os.environ["THERMOVISION_SAMPLES"]) / "series" / "collector"
    prototype()
    dynamic_balance()
    variants(folder / "Ostrava_TMYx.epw")
    hot_water(folder / "Ostrava_TMYx.epw")
    real_days(folder)
