"""A body that is driven by its heater's power or, where none was logged, by its temperature."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from thermovision import Floats, InputError, Parameter, Series, Signal, Values
from thermovision_models.common.curves import noise
from thermovision_models.common.heating import following, heated
from thermovision_models.common.laplace import Complexes, step_response
from thermovision_models.common.parameters import ANY_SIGN

# The rise per unit power, in the Laplace domain; the heater's own where `sensor` is "heater".
Transfer = Callable[[Complexes, Values], Complexes]

HEATER_TEMPERATURE = Signal(
    "heater_temperature",
    "°C",
    "The heater's own mean temperature, logged from rest; replaces power, start and duration",
    optional=True,
)
DRIVING = (
    Parameter(
        "sensor",
        "",
        "Whose temperature the curve is: the specimen's, or the heater's own mean",
        "specimen",
        choices=("specimen", "heater"),
        group="Sensor",
        label="Sensor reads",
    ),
    Parameter(
        "heater_delay",
        "s",
        "Added to the times of a logged heater temperature, to bring it to the curve's clock",
        0.0,
        bounds=ANY_SIGN,
        group="Heater",
        label="Delay of the heater's log",
    ),
)


def unless_driven(parameter: Parameter) -> Parameter:
    """The same, but not needed where the heater's temperature is logged."""
    names = filter(None, (parameter.replaced_by, HEATER_TEMPERATURE.name))
    return replace(parameter, replaced_by=" or ".join(names))


def driven(
    transfer: Transfer,
    time: Floats,
    values: Values,
    power: float,
    heater: Series | None,
    heater_temperature: Series | None,
) -> Floats:
    """The rise at `time`, with any axes that `transfer` puts in front.

    The heater's temperature over its own impedance is its power, so the ratio of the two
    transfers leads from that temperature to the sensor's.
    """
    if heater_temperature is None:
        step = partial(step_response, lambda p: transfer(p, values))
        return power * heated(step, time, values["start"], values["duration"], heater)
    own = {**values, "sensor": "heater"}
    step = partial(step_response, lambda p: transfer(p, values) / transfer(p, own))
    return following(step, time - values["heater_delay"], _above_rest(heater_temperature))


@lru_cache(maxsize=4)
def _above_rest(temperature: Series) -> Series:
    """The rise over the level before it first moves, which takes out the sensor's own offset."""
    known = temperature.known()
    values = known.values
    if values.size < 3 or not np.ptp(values):
        raise InputError(
            None,
            "The heater's temperature never changes.",
            "Give the channel that logs it, from before the heater comes on.",
        )
    moved = np.abs(values - values[0]) > max(0.01 * np.ptp(values), 5 * noise(values))
    rest = np.median(values[: max(int(np.argmax(moved)) // 2, 1)])
    return replace(known, values=values - rest)
