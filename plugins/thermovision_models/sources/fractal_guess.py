"""The first guess for a source of any dimension.

A small change of dimension moves λ and c by decades, which leaves a fit a long and bent valley to
follow. So the guess goes most of the way itself, with the curve's height solved for at each step.
"""

import math

import numpy as np
from scipy.optimize import least_squares

from thermovision import Case, Floats, Values
from thermovision_models.common.guessing import guess_material, require_rise
from thermovision_models.common.heating import heated
from thermovision_models.sources.responses import fractal

_DIMENSIONS = (0.1, 0.7, 1.3, 1.9, 2.5)
_RADII = (1.5, 5, 30)  # in distances
_POINTS = 400


def guess_fractal(case: Case) -> Values:
    known = case.values
    dimensions = [known["dimension"]] if "dimension" in known else _DIMENSIONS
    radii = [known["distance"] * ratio for ratio in _RADII]
    if case.free and "loss_radius" not in case.free:
        radii = [known["loss_radius"]]
    shapes = [{"dimension": each, "loss_radius": radius} for each in dimensions for radius in radii]
    found = guess_material(case, fractal, shapes)
    if not {"conductivity", "specific_heat", "dimension"} <= set(case.free):
        return found
    return _polished(case, {**known, **{name: found[name] for name in case.free if name in found}})


def _polished(case: Case, rough: Values) -> Values:
    assert case.curve is not None
    every = max(case.curve.time.size // _POINTS, 1)
    time, rise = case.curve.time[::every], case.curve.values[::every]
    movable = np.array([1, 1, "loss_radius" in case.free, "start" in case.free])

    def moved(steps: Floats) -> Values:
        dimension, capacity, radius, start = steps * movable
        return {
            **rough,
            "dimension": rough["dimension"] + dimension,
            "specific_heat": rough["specific_heat"] * math.exp(capacity),
            "loss_radius": rough["loss_radius"] * math.exp(radius),
            "start": rough["start"] + start * np.ptp(time),
        }

    def match(values: Values) -> tuple[float, Floats]:
        history = values["start"], values["duration"], case.inputs.get("heater")
        shape = values["power"] * heated(lambda lag: fractal(lag, values), time, *history)
        shape -= shape.mean()
        gain = float(shape @ rise / max(shape @ shape, 1e-300))
        return gain, (rise - rise.mean() - gain * shape) / np.ptp(rise)

    bounds = [-rough["dimension"], -5, -5, -1], [3 - rough["dimension"], 5, 5, 1]
    steps = least_squares(
        lambda steps: match(moved(steps))[1],
        np.zeros(4),
        bounds=bounds,
        method="dogbox",
        max_nfev=40,
    ).x
    best = moved(steps)
    gain = require_rise(match(best)[0])
    return {**best, **{name: best[name] / gain for name in ("conductivity", "specific_heat")}}
