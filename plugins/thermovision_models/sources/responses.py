"""The rise at a distance from a source of unit power, in an unbounded medium."""

import math

import numpy as np
from scipy.special import erfc, exp1, kve

from thermovision import Floats, Values
from thermovision_models.common.laplace import Complexes, step_response
from thermovision_models.common.parameters import diffusivity, require_positive


def plane(time: Floats, values: Values) -> Floats:
    depth = np.sqrt(diffusivity(values) * time)
    return depth / values["conductivity"] * _ierfc(values["distance"] / (2 * depth))


def line(time: Floats, values: Values) -> Floats:
    return exp1(_reach(time, values) ** 2) / (4 * math.pi * values["conductivity"])


def point(time: Floats, values: Values) -> Floats:
    return erfc(_reach(time, values)) / (4 * math.pi * values["conductivity"] * values["distance"])


def fractal(time: Floats, values: Values) -> Floats:
    require_positive(values, "distance", "loss_radius", "reference_length")
    distance, s = values["distance"], exponent(values["dimension"])
    strength = values["reference_length"] ** (2 - values["dimension"]) / values["conductivity"]

    def transfer(p: Complexes) -> Complexes:
        x = distance * np.sqrt(p / diffusivity(values) + (2 / values["loss_radius"]) ** 2)
        bessel = np.nan_to_num(kve(1 - s, x)) * np.exp(-x)  # kve gives up where exp is long 0
        return 2 * (distance**2 / (2 * x)) ** (1 - s) * bessel / (4 * math.pi) ** s

    return strength * step_response(transfer, time)


def exponent(dimension: float) -> float:
    """The s of t^(−s), the late decay after an instant pulse."""
    return (3 - dimension) / 2


def _reach(time: Floats, values: Values) -> Floats:
    require_positive(values, "distance")
    return values["distance"] / np.sqrt(4 * diffusivity(values) * time)


def _ierfc(x: Floats) -> Floats:
    """The integral of erfc from x to infinity."""
    return np.exp(-x * x) / math.sqrt(math.pi) - x * erfc(x)
