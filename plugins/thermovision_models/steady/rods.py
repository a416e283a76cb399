"""Two long rods, heated at one end, that lose heat alike from their sides."""

import math
from functools import partial

import numpy as np

from thermovision import Floats, Model, Parameter, Series, Signal, Values
from thermovision_models.common.experiments import STEADY
from thermovision_models.common.parameters import CONDUCTIVITY, DISTANCE
from thermovision_models.steady.bodies import REFERENCE_CONDUCTIVITY, one_reading
from thermovision_models.steady.settling import steady_window


def rod_temperature(
    time: Floats,
    conductivity: float,
    distance: float,
    reference_conductivity: float,
    reference_distance: float,
    hot_temperature: Series,
    reference_temperature: Series,
    air_temperature: Series,
) -> Floats:
    """The excess over the air decays as exp(−x √(Ho/λS)); the reference gives all of that but λ."""
    air = air_temperature.at(time)
    excess = hot_temperature.at(time) - air
    left = np.zeros(time.shape)
    np.divide(reference_temperature.at(time) - air, excess, out=left, where=excess != 0)
    exponent = distance / reference_distance * math.sqrt(reference_conductivity / conductivity)
    return air + excess * np.clip(left, 0, 1) ** exponent


def _at_equal_temperature(values: Values) -> float:
    ratio = values["distance"] / values["reference_distance"]
    return values["reference_conductivity"] * ratio**2


RODS = Model(
    "steady.rods",
    "A rod against a reference rod of the same size and coating",
    rod_temperature,
    (
        CONDUCTIVITY,
        DISTANCE,
        REFERENCE_CONDUCTIVITY,
        Parameter(
            "reference_distance",
            "m",
            "From the heater to the reference's sensor",
            typical=0.012,
            group="Reference",
        ),
    ),
    unknowns=("conductivity",),
    guess=lambda case: {"conductivity": _at_equal_temperature(case.values)},
    window=partial(steady_window, against="air_temperature"),
    inputs=(
        Signal("hot_temperature", "°C", "The heated end of both rods"),
        Signal("reference_temperature", "°C", "The reference rod at its sensor"),
        Signal("air_temperature", "°C", "The air around both rods"),
    ),
    outputs=(Signal("temperature", "°C", "The sample rod at its sensor"),),
    analyses=(one_reading(_at_equal_temperature),),
    baseline=False,
    title="Two rods, against a reference",
    experiment=STEADY,
    description="θ/θ_hot = (θ₀/θ_hot)^((x/x₀)√(λ₀/λ)), with θ the excess over the air. Where both "
    "sensors read the same, λ/λ₀ = (x/x₀)². The rods are so long that their far ends stay at the "
    "air's temperature. Source: Herr (2013), section 2.3.2.4.",
)
