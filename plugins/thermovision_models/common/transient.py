"""Making the `pulse.` and the `step.` model of a body from its response to a step."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from thermovision import Case, Floats, Model, Parameter, Series, Values
from thermovision_models.common.driving import (
    DRIVING,
    HEATER_TEMPERATURE,
    Transfer,
    driven,
    unless_driven,
)
from thermovision_models.common.heating import heated
from thermovision_models.common.parameters import (
    DIFFUSIVITY,
    DURATIONS,
    HEATER,
    MATERIAL,
    START,
    require_positive,
)

Response = Callable[[Floats, Values], Floats]  # to a step of unit power, at positive times

_FACTORS = np.geomspace(0.01, 3000, 15)


def transient(
    name: str,
    body: str,
    response: Response,
    parameters: Sequence[Parameter],
    *,
    title: str = "",
    paired: bool = True,
    transfer: Transfer | None = None,
    **more: Any,
) -> Model:
    """The model `name`, such as "pulse.plane". `more` goes to `Model`.

    The `title` of a `paired` model, which comes as both a pulse and a step, says which it is.
    With a `transfer`, the heater's own temperature can be a curve, or can drive the model.
    """
    kind = name.partition(".")[0]

    def rise(
        time: Floats,
        heater: Series | None = None,
        heater_temperature: Series | None = None,
        **values: Any,
    ) -> Floats:
        require_positive(values, "conductivity", "specific_heat", "density")
        if transfer and heater_temperature:
            return driven(transfer, time, values, 1.0, None, heater_temperature)
        return values["power"] * heated(
            lambda lag: response(lag, values), time, values["start"], values["duration"], heater
        )

    model = Model(
        name,
        f"A {kind} of heat {body}",
        rise,
        [*MATERIAL, *parameters, START, DURATIONS[kind]],
        inputs=[HEATER],
        title=f"{title}, {kind}" if title and paired else title,
        **{"derived": [DIFFUSIVITY], **more},
    )
    return _drivable(model) if transfer else model


def _drivable(model: Model) -> Model:
    def guess(case: Case) -> Values:
        if case.inputs.get(HEATER_TEMPERATURE.name):
            return _guess_driven(model, case)
        return model.guess(case) if model.guess else {}

    parameters = [
        unless_driven(each) if each.name in ("power", "duration") else each
        for each in model.parameters
    ]
    return replace(
        model, parameters=[*parameters, *DRIVING], inputs=[HEATER, HEATER_TEMPERATURE], guess=guess
    )


def _guess_driven(model: Model, case: Case) -> Values:
    """A temperature drives the curve through the diffusivity above all, so that is scanned."""
    assert case.curve is not None
    usual = {p.name: p.typical for p in model.parameters if p.default is None}
    values = {**usual, **case.values}
    name = "conductivity" if "conductivity" in case.free else "specific_heat"
    curve = case.curve.where(
        np.arange(case.curve.time.size) % (case.curve.time.size // 200 + 1) == 0
    )

    def misfit(value: float) -> float:
        rise = model.function(curve.time, **(values | {name: value}), **case.inputs)
        return float(np.std(curve.values - np.asarray(rise)))

    return {name: min((values[name] * _FACTORS).tolist(), key=misfit)}
