"""Making the `pulse.` and the `step.` model of a body from its response to a step."""

from collections.abc import Callable, Sequence
from typing import Any

from thermovision import Floats, Model, Parameter, Series, Values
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


def transient(
    name: str,
    body: str,
    response: Response,
    parameters: Sequence[Parameter],
    *,
    title: str = "",
    paired: bool = True,
    **more: Any,
) -> Model:
    """The model `name`, such as "pulse.plane". `more` goes to `Model`.

    The `title` of a `paired` model, which comes as both a pulse and a step, says which it is.
    """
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
        title=f"{title}, {kind}" if title and paired else title,
        **{"derived": [DIFFUSIVITY], **more},
    )
