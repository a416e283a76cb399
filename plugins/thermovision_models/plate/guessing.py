"""The plate's first guess: the heater under the warmest curve, and conductivities by a scan."""

import numpy as np

from thermovision import Case, Floats, Values
from thermovision_models.common.guessing import require_rise
from thermovision_models.common.parameters import SPECIFIC_HEAT, heat_capacity
from thermovision_models.plate.solution import field

_POINTS = 60
_STILL_AIR = 10.0  # W/(m²·K)
_CROSSINGS = np.geomspace(0.3, 3e4, 13)  # of the thickness by the heat, during the record
_RATIOS = np.geomspace(0.1, 1000, 9)  # of the conductivity along the plate to that through it
_ZOOM = np.geomspace(1 / 3, 3, 7)


def guess(case: Case) -> Values:
    """Curves that are driven like the first one count together, each at its own place."""
    assert case.curve is not None
    alike = [each for each in case.others if each.inputs.keys() == case.inputs.keys()]
    cases = [case, *(each for each in alike if each.values["sensor"] == "specimen")]
    time = case.curve.time[:: max(case.curve.time.size // _POINTS, 1)]
    measured = np.transpose([each.curve.at(time) for each in cases if each.curve])
    measured -= measured.mean(axis=0)
    x, y = (np.array([each.values[name] for each in cases]) for name in ("sensor_x", "sensor_y"))
    values = {"specific_heat": SPECIFIC_HEAT.typical, **case.values}
    values |= _heater_place(case, x, y, np.ptp(measured, axis=0))
    if "back_loss" in case.free and not values["back_loss"]:
        values["back_loss"] = _STILL_AIR

    def compared(trial: Values) -> tuple[float, float]:
        """The misfit, by shape above all, and the gain that would mend the height."""
        rise = field(time, x, y, **case.inputs, **(values | dict(trial)))
        rise -= rise.mean(axis=0)
        gain = float(np.sum(rise * measured) / (np.sum(rise**2) + 1e-100))
        if not gain > 0:
            return np.inf, 0.0
        return float(np.sum((measured - gain * rise) ** 2) * (1 + np.log(gain) ** 2)), gain

    def scan(name: str, candidates: Floats) -> None:
        if name in case.free:
            values[name] = min(candidates.tolist(), key=lambda value: compared({name: value})[0])

    record = max(time[-1] - max(time[0], values["start"]), 1e-9)
    once = heat_capacity(values) * values["thickness"] ** 2 / record
    values.setdefault("conductivity", once)
    scan("conductivity", once * _CROSSINGS)
    scan("in_plane_conductivity", values["conductivity"] * _RATIOS)
    for name in "conductivity", "in_plane_conductivity", "specific_heat":
        scan(name, values[name] * _ZOOM)
    values["power"] *= require_rise(compared({})[1])
    return {name: values[name] for name in case.free}


def _heater_place(case: Case, x: Floats, y: Floats, rises: Floats) -> dict[str, float]:
    """Under the warmest of several curves, as far as the heater stays on the plate."""
    values, warmest = case.values, int(np.argmax(rises))
    found = {}
    for name, size, place in ("heater_x", "length", x), ("heater_y", "width", y):
        if name in case.free and len(rises) > 1 and not values[name]:
            room = max(values[size] / 2 - values["heater_radius"], 0) * 0.99
            found[name] = float(np.clip(place[warmest], -room, room))
    return found
