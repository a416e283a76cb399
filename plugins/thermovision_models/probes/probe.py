"""A model of a heater in an unbounded sample, from its response to a step of unit power."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from thermovision import Case, Floats, Model, Parameter, Series, Values
from thermovision_models.common import DIFFUSIVITY, DURATIONS, HEATER, MATERIAL, START, power
from thermovision_models.heating import heated
from thermovision_models.scan import DIFFUSIVITIES, best_shape, require_rise

Response = Callable[[Floats, Values], Floats]


def rise(response: Response, time: Floats, heater: Series | None = None, **values: Any) -> Floats:
    def step(lag: Floats) -> Floats:
        return response(lag, values)

    return values["power"] * heated(step, time, values["start"], values["duration"], heater)


def probe(
    name: str,
    summary: str,
    response: Response,
    power_unit: str,
    geometry: Sequence[Parameter],
    description: str,
) -> Model:
    """`name` begins with "step." or "pulse."."""
    duration = DURATIONS[name.partition(".")[0]]
    parameters = (*MATERIAL, power(power_unit), *geometry, START, duration)
    typicals = {p.name: p.typical for p in parameters if p.default is None}
    return Model(
        name,
        summary,
        partial(rise, response),
        parameters,
        unknowns=("conductivity", "specific_heat"),
        guess=partial(_guess, response, typicals),
        inputs=(HEATER,),
        derived=(DIFFUSIVITY,),
        description=description,
    )


def _guess(response: Response, typicals: Mapping[str, Any], case: Case) -> Values:
    """At a given diffusivity the rise is in proportion to 1/λ, so only the former is searched."""
    assert case.curve is not None
    values = {**typicals, **case.values, "conductivity": 1.0}

    def shape(time: Floats, diffusivity: float) -> Floats:
        trial = {**values, "specific_heat": 1 / (diffusivity * values["density"])}
        return rise(response, time, case.inputs.get("heater"), **trial)

    diffusivity, gain = best_shape(case.curve, shape, DIFFUSIVITIES)
    conductivity = 1 / require_rise(gain)
    specific_heat = conductivity / (diffusivity * values["density"])
    return {"conductivity": conductivity, "specific_heat": specific_heat}
