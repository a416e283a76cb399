"""A plane heater across a long cylinder whose mantle loses heat."""

from functools import partial

import numpy as np

from thermovision import Floats, Values
from thermovision_models.common.experiments import HEATER_AND_SENSOR
from thermovision_models.common.laplace import Complexes, step_response
from thermovision_models.common.parameters import DISTANCE, DURATIONS, diffusivity, power
from thermovision_models.common.radial import (
    RADIUS,
    SENSOR_PLACE,
    SURFACE_LOSS,
    guess_with_loss,
    modes,
    readings,
)
from thermovision_models.common.shares import heat_shares
from thermovision_models.common.transient import transient

_DESCRIPTION = """\
T = qR·Bi/(2λ) · Σ J₀(ξr/R) / (ξ(ξ² + Bi²)J₀(ξ)) · [e^(−2xv) erfc(x − v) − e^(2xv) erfc(x + v)] \
for a step, over the roots of ξJ₁(ξ) = Bi·J₀(ξ), with Bi = HR/λ, x = h/√(4at) and v = ξ√(at)/R.
The heater fills the section and stores nothing; the heat has reached neither end of the cylinder.
After Hřebenová (2010), with the series corrected."""


def _response(time: Floats, values: Values) -> Floats:
    own = modes(values, values["conductivity"])
    weights = own.means * readings(values, own) / (2 * values["conductivity"])

    def transfer(p: Complexes) -> Complexes:
        decay = np.sqrt(p[:, None] / diffusivity(values) + own.curvatures)
        return np.exp(-decay * values["distance"]) / decay @ weights

    return step_response(transfer, time)


def _lost(p: Complexes, values: Values) -> Complexes:
    own = modes(values, values["conductivity"])
    rates = diffusivity(values) * own.curvatures
    return rates / (p[:, None] + rates) @ own.means**2


MODELS = [
    transient(
        f"{kind}.cylinder",
        "across a long cylinder whose mantle loses heat",
        _response,
        [RADIUS, SURFACE_LOSS, DISTANCE, *SENSOR_PLACE, power("W/m²")],
        unknowns=("conductivity", "specific_heat", "surface_loss"),
        guess=partial(guess_with_loss, response=_response),
        analyses=[heat_shares(_lost)],
        title="Long cylinder with heat loss",
        experiment=HEATER_AND_SENSOR,
        description=_DESCRIPTION,
    )
    for kind in DURATIONS
]
