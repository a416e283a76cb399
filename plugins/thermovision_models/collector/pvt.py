"""`collector.pvt`: a glazed PV-thermal collector, computed from its design."""

from typing import Any

import numpy as np

from thermovision import Floats, Model, Parameter, Signal
from thermovision_models.collector import balance, conditions, performance
from thermovision_models.collector.conditions import AIR, DIFFUSE, FLOW, INCIDENCE, INLET, WIND
from thermovision_models.collector.declaring import parameters_of
from thermovision_models.collector.design import CAPACITY, METHOD, Design, design_from
from thermovision_models.collector.fluids import liquid
from thermovision_models.common.experiments import COLLECTOR

INPUTS = (conditions.IRRADIANCE, AIR, WIND, FLOW, INLET, INCIDENCE, DIFFUSE)


def pvt(time: Floats, capacity: float, segments: float, **given: Any) -> dict[str, Floats]:
    design, series = design_from(given), conditions.logged(INPUTS, given)
    steps = conditions.fine_times(time, series) if capacity else np.unique(time)
    inputs = conditions.sampled(series, steps)
    exposure, flow, inlet = conditions.Exposure.of(inputs), inputs["flow"], inputs[INLET.name]

    found = balance.dynamic(design, exposure, flow, inlet, steps, capacity, round(segments))
    at, fluid = found.temperatures, liquid(design.glycol)
    balance.warn_of_ranges(design, exposure, at)
    fluid.warn_of_range(np.append(inlet[flow > 0], at.outlet[flow > 0]))
    outputs = {
        "heat": flow * fluid.specific_heat(at.liquid) * (at.outlet - inlet),
        "electricity": found.electricity,
        "outlet_temperature": at.outlet,
        "absorber_temperature": at.absorber,
        "glass_temperature": at.glass,
        "heat_loss": found.heat_loss,
        "loss_coefficient": found.losses.total,
    }
    return {name: np.interp(time, steps, values) for name, values in outputs.items()}


PVT = Model(
    "collector.pvt",
    "A glazed PV-thermal collector from its design, steady or in time",
    pvt,
    (
        *parameters_of(Design),
        CAPACITY,
        Parameter(
            "segments",
            "",
            "In series along the flow",
            10,
            bounds=(1, 200),
            group=METHOD,
            label="Number of segments",
        ),
    ),
    inputs=INPUTS,
    outputs=(
        conditions.HEAT,
        conditions.ELECTRICITY,
        conditions.OUTLET,
        Signal("absorber_temperature", "°C", "Mean over the absorber and its cells"),
        Signal("glass_temperature", "°C", "Mean over the cover's outside, which a camera sees"),
        Signal("heat_loss", "W", "Through the front, the back and the edges"),
        Signal("loss_coefficient", "W/(m²·K)", "U, on the aperture's area"),
    ),
    unknowns=("absorptance", "absorber_emissivity"),
    analyses=performance.ANALYSES,
    baseline=False,
    title="PV-thermal collector, from its design",
    experiment=COLLECTOR,
    description=(
        "An outer balance (cover, gas gap, back and edges) gives the loss coefficient U; an inner "
        "one (film, fin, bond and tube) gives F′ and the absorber's temperature; the two are "
        "iterated. The cells convert η·(1 − γ·(T − T_ref))·(1 + 0.03·ln(G/1000)) of the light that "
        "reaches them. The heat capacity is shared among segments in series, which start steady; "
        "the cover has none and absorbs no sun. The defaults are the prototype of N. Pokorný's "
        "dissertation (Czech Technical University in Prague, 2020), whose chapter 3 this follows."
    ),
)
