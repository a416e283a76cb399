"""Making the `pulse.` and the `step.` model of a body from its response to a step."""

from collections.abc import Callable, Sequence
from typing import Any

from thermovision import Floats, InputError, Model, Parameter, Series, Values
from thermovision_models.common import DIFFUSIVITY, DURATIONS, HEATER, MATERIAL, START
from thermovision_models.heating import heated

Response = Callable[[Floats, Values], Floats]  # to a step of unit power, at positive times


def transient(
    name: str, body: str, response: Response, parameters: Sequence[Parameter], **more: Any
) -> Model:
    """The model `name`, such as "pulse.plane". `more` goes to `Model`."""
    kind = name.partition(".")[0]

    def rise(time: Floats, heater: Series | None = None, **values: Any) -> Floats:
        require_positive(values, "conductivity", "specific_heat", "density")
        return values["power"] * heated(
            lambda lag: response(lag, values), time, values["start"], values["duration"], heater
        )

    return Model(
        name,
        f"A {kind} of heat {body}",
        rise,
        [*MATERIAL, *parameters, START, DURATIONS[kind]],
        inputs=[HEATER],
        **{"derived": [DIFFUSIVITY], **more},
    )


def require_positive(values: Values, *names: str) -> None:
    for name in names:
        if not values[name] > 0:
            raise InputError(
                None, f"The model has no meaning with {name} {values[name]:g}.", "Set it above 0."
            )
