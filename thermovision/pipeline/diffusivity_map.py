"""Apparent diffusivity at every pixel, from the time that it takes to rise half-way."""

import numpy as np

from thermovision.core.arrays import Floats, Image
from thermovision.measure.alignment import Alignment
from thermovision.modelling.fitting import Fit
from thermovision.modelling.simulation import simulate
from thermovision.pipeline.camera import CameraResult
from thermovision.pipeline.problems import Problem

_FACTORS = np.geomspace(1 / 3, 3, 9)


def diffusivity_map(
    camera_result: CameraResult, problem: Problem, fit: Fit, alignment: Alignment | None
) -> Image | None:
    """Each pixel gets the diffusivity at which the fitted model has the same half-rise time."""
    maps = camera_result.maps()
    if maps is None or not {"diffusivity", "conductivity"} <= fit.parameters.keys():
        return None
    curve, frames = problem.curves[0], camera_result.measurement.time
    time = alignment.logger_time(frames) if alignment else frames
    half_times = []
    for factor in _FACTORS:
        values = {**fit.values, **curve.values, "conductivity": factor * fit.values["conductivity"]}
        rise = next(iter(simulate(problem.model, time, values, curve.inputs).outputs.values()))
        half_times.append(_half_time(frames, rise.values - rise.values[0]))
    if not np.all(np.diff(half_times) < 0):
        return None
    logarithm = np.interp(maps.half_time, half_times[::-1], np.log(_FACTORS[::-1]), np.nan, np.nan)
    diffusivity = fit.parameters["diffusivity"].value * np.exp(logarithm)
    return np.where(maps.warmed(), diffusivity, np.nan).astype(np.float32)


def _half_time(time: Floats, rise: Floats) -> float:
    rising = slice(int(np.argmax(rise)) + 1)
    return float(np.interp(rise.max() / 2, np.maximum.accumulate(rise[rising]), time[rising]))
