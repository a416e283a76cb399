"""The collector equation of ISO 9806, which serves glazed and unglazed collectors alike."""

import math
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.constants import Stefan_Boltzmann, zero_Celsius

from thermovision import Floats, InputError, Signal
from thermovision_models.collector import conditions
from thermovision_models.collector.conditions import Exposure, Inputs
from thermovision_models.collector.declaring import build, number
from thermovision_models.collector.design import AREA, GLYCOL, SHARE, TILT
from thermovision_models.collector.fluids import liquid
from thermovision_models.collector.solving import converge, lagged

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
)

RIG, CURVE = "Test", "Coefficients"


@dataclass(frozen=True, kw_only=True)
class Rig:
    gross_area: float = number(
        None, "m²", "The area that the coefficients refer to", AREA, typical=2, group=RIG
    )
    glycol: float = number(0, "", "Mass fraction of propylene glycol", GLYCOL, group=RIG)
    tilt: float = number(45, "°", "From the horizontal, for the view of the sky", TILT, group=RIG)
    reference_wind: float = number(
        0, "m/s", "Taken from the wind: 0 in the 2013 edition, 3 in 2017's", (0, 10), group=RIG
    )


@dataclass(frozen=True, kw_only=True)
class Coefficients:
    eta0: float = number(None, "", "Efficiency with no loss", SHARE, typical=0.7, group=CURVE)
    a1: float = number(None, "W/(m²·K)", "Heat loss", typical=4, group=CURVE)
    a2: float = number(0, "W/(m²·K²)", "Its growth with temperature", group=CURVE)
    a3: float = number(0, "J/(m³·K)", "Its growth with wind", group=CURVE)
    a4: float = number(0, "", "Share of the net thermal irradiance", group=CURVE)
    a5: float = number(0, "J/(m²·K)", "Effective heat capacity", group=CURVE)
    a6: float = number(0, "s/m", "Fall of the efficiency with wind", group=CURVE)
    b0: float = number(0, "", "Incidence modifier 1 − b0·(1/cos θ − 1)", SHARE, group=CURVE)
    kd: float = number(1, "", "Incidence modifier of diffuse light", (0, 2), group=CURVE)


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


def warn_of_diffuse(inputs: Inputs) -> None:
    if np.any(inputs["diffuse"] > inputs["irradiance"] + 50):
        warnings.warn(
            "The input diffuse is at times over 50 W/m² more than irradiance. All the light is "
            "taken as diffuse then.",
            stacklevel=2,
        )


def collector(time: Floats, **given: Any) -> dict[str, Floats]:
    """One node at the mean of inlet and outlet, as the standard has it."""
    rig, c = build(Rig, given), build(Coefficients, given)
    series = conditions.logged(INPUTS, given)
    steps = conditions.fine_times(time, series)
    inputs = conditions.sampled(series, steps)
    flow, inlet, air = inputs["flow"], inputs["inlet_temperature"], inputs["air_temperature"]
    conditions.check_flow(flow, rig.gross_area)
    warn_of_diffuse(inputs)
    fluid, wind = liquid(rig.glycol), inputs["wind"] - rig.reference_wind

    gain = c.eta0 * Exposure.of(inputs).effective_irradiance(c.b0, c.kd)
    gain -= c.a6 * wind * inputs["irradiance"]
    if c.a4:
        if (sky := net_longwave(inputs, rig.tilt)) is None:
            remedy = "Give the input longwave or humidity, or set a4 to 0."
            raise InputError(None, "The term a4 needs the sky's thermal irradiance.", remedy)
        gain += c.a4 * sky

    def improve(mean: Floats) -> Floats:
        # The tangent of the a2 term, which converges in stagnation too.
        excess = np.maximum(mean - air, 0)
        loss = c.a1 + c.a3 * wind + 2 * c.a2 * excess
        carried = 2 * flow * fluid.specific_heat(mean) / rig.gross_area
        source = gain + c.a2 * excess**2 + loss * air + carried * inlet
        return lagged(steps, c.a5, loss + carried, source)

    mean = converge(improve, inlet + 1)
    outlet = np.where(flow > 0, 2 * mean - inlet, mean)
    heat = flow * fluid.specific_heat(mean) * (outlet - inlet)
    fluid.warn_of_range(mean[flow > 0])
    outputs = {"heat": heat, "outlet_temperature": outlet}
    return {name: np.interp(time, steps, values) for name, values in outputs.items()}
