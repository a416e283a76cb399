"""`collector.hot_water`: PV-thermal collectors that preheat a house's hot water."""

from dataclasses import replace
from typing import Any

import numpy as np

from thermovision import Analysis, Floats, Model, Signal
from thermovision_models.collector import conditions, yearly
from thermovision_models.collector.conditions import AIR, DIFFUSE, INCIDENCE, IRRADIANCE, WIND
from thermovision_models.collector.declaring import build, parameters_of
from thermovision_models.collector.design import CAPACITY, Design, design_from
from thermovision_models.collector.fluids import liquid
from thermovision_models.collector.hot_water import year
from thermovision_models.collector.hot_water.field import hybrid_field
from thermovision_models.collector.hot_water.system import System, demand, run
from thermovision_models.collector.weather import SITE
from thermovision_models.common.experiments import COLLECTOR

_DRAW = Signal("draw", "kg/s", "Hot water at the tap, in place of the profile", optional=True)
INPUTS = (IRRADIANCE, AIR, WIND, INCIDENCE, DIFFUSE, _DRAW)

_ON_A_ROOF = {"collectors": 4, "glycol": 0.4}
PARAMETERS = (
    *parameters_of(System),
    *(replace(p, default=_ON_A_ROOF.get(p.name, p.default)) for p in parameters_of(Design)),
    replace(CAPACITY, help="Heat capacity on the gross area", bounds=(1, 1e6)),
)


def hot_water(time: Floats, capacity: float, **given: Any) -> dict[str, Floats]:
    system, design = build(System, given), design_from(given)
    series = conditions.logged(INPUTS, given)
    rows = conditions.row_times(time, series)
    inputs = conditions.sampled(series, rows)
    exposure = conditions.Exposure.of(inputs)
    draw = inputs["draw"] if "draw" in inputs else system.draw(rows)
    field = hybrid_field(design, exposure, system.specific_flow, capacity)
    history = run(system, field, liquid(design.glycol), rows, exposure.air_temperature, draw)
    outputs = history._asdict() | {
        "backup": np.append(0, demand(system, draw)[1:]) - history.delivered
    }
    return {signal.name: np.interp(time, rows, outputs[signal.name]) for signal in OUTPUTS}


OUTPUTS = (
    Signal("heat", "W", "From the coil into the tank"),
    conditions.ELECTRICITY,
    Signal("delivered", "W", "From the tank to the tap"),
    Signal("backup", "W", "From the back-up heater"),
    Signal("pump", "", "The share of the time that the pump runs"),
    Signal("collector_temperature", "°C", "Mean of the liquid in the collectors"),
    Signal("top_temperature", "°C", "Of the tank's highest layer"),
    Signal("bottom_temperature", "°C", "Of the tank's lowest layer"),
)

HOT_WATER = Model(
    "collector.hot_water",
    "PV-thermal collectors with a pump, a stratified tank and back-up heat",
    hot_water,
    PARAMETERS,
    inputs=INPUTS,
    outputs=OUTPUTS,
    unknowns=("tank_loss",),
    analyses=(
        Analysis(
            "solar_fraction",
            "A year's solar fraction and energies, month by month",
            year.solar_fraction,
            parameters=SITE,
            needs_curve=False,
        ),
        Analysis(
            "separate",
            "The same roof with separate PV modules and thermal collectors",
            year.separate,
            parameters=(*SITE, *parameters_of(year.Separate)),
            needs_curve=False,
        ),
        yearly.sweep(year.yields, PARAMETERS),
    ),
    baseline=False,
    title="Solar hot-water system",
    experiment=COLLECTOR,
    description=(
        "The collectors of collector.pvt, as one node, feed a coil in the lowest third of a tank "
        "through two pipes, under a differential controller. The tank's layers move up as water "
        "is drawn, and mix where a warmer one lies below. A valve adds cold water, or a heater "
        "after the tank adds heat, to reach hot_temperature. Powers are means since the row before."
    ),
)
