"""The collector equation of ISO 9806, which serves glazed and unglazed collectors alike."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.constants import Stefan_Boltzmann, zero_Celsius

from thermovision import Floats, InputError, Signal, Tolerance
from thermovision_models.collector import conditions
from thermovision_models.collector.conditions import Exposure, Inputs
from thermovision_models.collector.declaring import build, number, parameters_of
from thermovision_models.collector.design import AREA, GLYCOL, SHARE, TILT
from thermovision_models.collector.fluids import liquid
from thermovision_models.collector.solving import converge, lagged
from thermovision_models.collector.warning import warn

# A test is judged by these, so none of them may fall back on a default.
_MEASURED = (conditions.IRRADIANCE, conditions.AIR, conditions.FLOW, conditions.INLET)
INPUTS = (
    *(replace(signal, default=None) for signal in _MEASURED),
    conditions.WIND,
    conditions.INCIDENCE,
    conditions.DIFFUSE,
    Signal("longwave", "W/m²", "Thermal irradiance on the plane, for a4", optional=True),
    Signal("humidity", "%", "Relative; stands in for longwave under a clear sky", optional=True),
    Signal("electricity", "W", "Of a PV-thermal collector, for a test point", optional=True),
    Signal("specific_heat", "J/(kg·K)", "Of the liquid, in place of glycol's", optional=True),
    Signal("temperature_rate", "K/s", "dTm/dt, for rows that are means", optional=True),
)

_NEAR_NORMAL = 20.0  # °; within it, a usual cover's modifier is over 0.99
RIG, CURVE = "Test", "Coefficients"


@dataclass(frozen=True, kw_only=True)
class Rig:
    gross_area: float = number(
        "Gross area",
        None,
        "m²",
        AREA,
        help="The area that the coefficients refer to",
        typical=2,
        group=RIG,
    )
    glycol: float = number(
        "Propylene glycol", 0, "", GLYCOL, help="Mass fraction in the liquid", group=RIG
    )
    tilt: float = number(
        "Tilt", 45, "°", TILT, help="From the horizontal, for the view of the sky", group=RIG
    )
    reference_wind: float = number(
        "Reference wind speed",
        0,
        "m/s",
        (0, 10),
        help="Taken from the wind: 0 in the 2013 edition, 3 in 2017's",
        group=RIG,
    )
    irradiance_factor: float = number(
        "Pyranometer correction",
        1,
        "",
        (0.5, 2),
        "True over logged irradiance",
        group=RIG,
        tolerances=[Tolerance("rig", relative=0.025)],
    )
    flow_factor: float = number(
        "Flow meter correction",
        1,
        "",
        (0.5, 2),
        "True over logged flow; heat stays as logged",
        group=RIG,
        tolerances=[Tolerance("rig", relative=0.02)],
    )

    def corrected(self, logged: Inputs) -> dict[str, Floats]:
        """The inputs with the instruments' corrections."""
        factors = dict.fromkeys(("irradiance", "diffuse"), self.irradiance_factor)
        factors["flow"] = self.flow_factor
        return {name: values * factors.get(name, 1) for name, values in logged.items()}


@dataclass(frozen=True, kw_only=True)
class Coefficients:
    eta0: float = number(
        "Peak efficiency η₀", None, "", SHARE, help="With no heat loss", typical=0.7, group=CURVE
    )
    a1: float = number("Heat loss coefficient a₁", None, "W/(m²·K)", typical=4, group=CURVE)
    a2: float = number(
        "Heat loss coefficient a₂", 0, "W/(m²·K²)", help="Its growth with temperature", group=CURVE
    )
    a3: float = number(
        "Wind loss coefficient a₃",
        0,
        "J/(m³·K)",
        help="The heat loss's growth with wind",
        display_unit="J/(m³·K)",  # as on a data sheet; a heat capacity's would be MJ
        group=CURVE,
    )
    a4: float = number(
        "Sky coefficient a₄", 0, "", help="Share of the net thermal irradiance", group=CURVE
    )
    a5: float = number("Effective heat capacity a₅", 0, "J/(m²·K)", group=CURVE)
    a6: float = number(
        "Wind coefficient a₆", 0, "s/m", help="Fall of the efficiency with wind", group=CURVE
    )
    b0: float = number(
        "Incidence modifier b₀", 0, "", SHARE, help="Of 1 − b₀·(1/cos θ − 1)", group=CURVE
    )
    kd: float = number(
        "Diffuse modifier Kd",
        1,
        "",
        (0, 2),
        help="Incidence modifier of diffuse light",
        group=CURVE,
    )


def labels() -> dict[str, str]:
    """The coefficients' plain names, for an analysis's results."""
    return {each.name: each.label for each in parameters_of(Coefficients)}


def net_longwave(inputs: Inputs, tilt: float) -> Floats | None:
    """Thermal irradiance less that of a black body at the air's temperature, in W/m²."""
    air = inputs["air_temperature"]
    black = Stefan_Boltzmann * (air + zero_Celsius) ** 4
    if "longwave" in inputs:
        return inputs["longwave"] - black
    if "humidity" not in inputs:
        return None
    # Magnus's dew point, and from it Berdahl and Martin's emissivity of a clear sky.
    vapour = np.log(np.maximum(inputs["humidity"], 1) / 100) + 17.62 * air / (243.12 + air)
    dew = 243.12 * vapour / (17.62 - vapour) / 100
    emissivity = 0.711 + 0.56 * dew + 0.73 * dew**2
    return black * (emissivity - 1) * (1 + math.cos(math.radians(tilt))) / 2


def specific_heat(inputs: Inputs, rig: Rig, celsius: Floats) -> Floats:
    """The liquid's, in J/(kg·K): as logged, or else that of water with `glycol`."""
    logged = inputs.get("specific_heat")
    return liquid(rig.glycol).specific_heat(celsius) if logged is None else logged


def warn_of_diffuse(inputs: Inputs) -> None:
    if np.any(inputs["diffuse"] > inputs["irradiance"] + 50):
        warn(
            "diffuse_too_large",
            "The input diffuse is at times over 50 W/m² more than irradiance. All the light is "
            "taken as diffuse then.",
            signal="diffuse",
        )


def collector(time: Floats, **given: Any) -> dict[str, Floats]:
    """One node at the mean of inlet and outlet, as the standard has it.

    With the input `temperature_rate`, each row stands alone: its stored heat is known.
    """
    rig, c = build(Rig, given), build(Coefficients, given)
    series = conditions.logged(INPUTS, given)
    are_means = "temperature_rate" in series
    steps = np.unique(time) if are_means else conditions.fine_times(time, series)
    inputs = rig.corrected(conditions.sampled(series, steps))
    flow, inlet, air = inputs["flow"], inputs["inlet_temperature"], inputs["air_temperature"]
    conditions.check_flow(flow, rig.gross_area)
    warn_of_diffuse(inputs)
    wind = inputs["wind"] - rig.reference_wind

    gain = c.eta0 * Exposure.of(inputs).effective_irradiance(c.b0, c.kd)
    gain -= c.a6 * wind * inputs["irradiance"]
    lit = np.abs(inputs["incidence"][(flow > 0) & (inputs["irradiance"] > inputs["diffuse"])])
    if not c.b0 and lit.size and np.median(lit) > _NEAR_NORMAL:
        text = (
            f"The sun is mostly over {_NEAR_NORMAL:g}° from the normal, but b0 is 0, so the light "
            "that a cover reflects counts as heat loss. Give b0 and kd, or fit them."
        )
        warn("no_incidence_modifier", text, "b0")
    if are_means:
        gain -= c.a5 * inputs["temperature_rate"]
    if c.a4:
        if (sky := net_longwave(inputs, rig.tilt)) is None:
            remedy = "Give the input longwave or humidity, or set a4 to 0."
            raise InputError(None, "The term a4 needs the sky's thermal irradiance.", remedy)
        gain += c.a4 * sky

    def improve(mean: Floats) -> Floats:
        # The tangent of the a2 term, which converges in stagnation too.
        excess = np.maximum(mean - air, 0)
        loss = c.a1 + c.a3 * wind + 2 * c.a2 * excess
        carried = 2 * flow * specific_heat(inputs, rig, mean) / rig.gross_area
        source = gain + c.a2 * excess**2 + loss * air + carried * inlet
        return lagged(steps, 0 if are_means else c.a5, loss + carried, source)

    mean = converge(improve, inlet + 1)
    outlet = np.where(flow > 0, 2 * mean - inlet, mean)
    heat = flow / rig.flow_factor * specific_heat(inputs, rig, mean) * (outlet - inlet)
    if "specific_heat" not in inputs:
        liquid(rig.glycol).warn_of_range(mean[flow > 0])
    outputs = {"heat": heat, "outlet_temperature": outlet}
    return {name: np.interp(time, steps, values) for name, values in outputs.items()}
