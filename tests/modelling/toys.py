"""Small models with closed forms, so that the fitter is tested apart from the built-in ones."""

import math

import numpy as np
from scipy.signal import lfilter

from thermovision import Derived, Model, Parameter, Series
from thermovision.modelling.fitting import Curve, fit
from thermovision.modelling.settings import FitSettings

TIME = np.linspace(-50, 950, 501)
KNOWN = {"density": 1184.0, "distance": 0.006, "heat": 2e4}
TRUE = {"conductivity": 0.19, "specific_heat": 1420.0}
DIFFUSIVITY = 0.19 / 1420 / 1184


def flash_of_heat(time, conductivity, specific_heat, density, distance, heat, start, cooling):
    """An instant plane source in an unbounded medium (Carslaw and Jaeger), with a loss rate."""
    capacity = density * specific_heat
    age = np.maximum(time - start, 1e-9)
    spread = 4 * conductivity / capacity * age
    return (
        heat / capacity / np.sqrt(np.pi * spread) * np.exp(-(distance**2) / spread - cooling * age)
    )


PLANE = Model(
    "toy.plane",
    "An instant plane source",
    flash_of_heat,
    [
        Parameter("conductivity", "W/(m·K)", "Of the medium", typical=1.0),
        Parameter("specific_heat", "J/(kg·K)", "Of the medium", typical=1000.0),
        Parameter("density", "kg/m³", "Of the medium", typical=1000.0),
        Parameter("distance", "m", "From the source", typical=0.005),
        Parameter("heat", "J/m²", "Released", typical=1e4),
        Parameter("start", "s", "Of the release", 0.0, bounds=(-math.inf, math.inf)),
        Parameter("cooling", "1/s", "Rate of loss", 0.0),
    ],
    unknowns=("conductivity", "specific_heat"),
    derived=[
        Derived(
            "diffusivity",
            "m²/s",
            "Of the medium",
            lambda v: v["conductivity"] / v["density"] / v["specific_heat"],
        )
    ],
)

LINE = Model(
    "toy.line",
    "A straight line",
    lambda time, rate: rate * time,
    [Parameter("rate", "K/s", "The slope", typical=1.0, bounds=(-math.inf, math.inf))],
    unknowns=("rate",),
)


def noise(size, points=TIME.size, correlation=0.0, seed=0):
    """Normal noise of standard deviation `size` whose neighbours correlate as given."""
    white = np.random.default_rng(seed).normal(0, size, points + 200)
    return lfilter([math.sqrt(1 - correlation**2)], [1, -correlation], white)[200:]


def pulse(added=0.0, time=TIME, **changes):
    """A simulated curve of `PLANE` on a baseline of 21 °C."""
    values = KNOWN | TRUE | {"start": 0.0, "cooling": 0.0} | changes
    return Series(time, 21 + flash_of_heat(time, **values) + added, "sensor", "°C")


def fit_pulse(series, model=PLANE, values=KNOWN, **settings):
    return fit(model, [Curve(series)], FitSettings(values=values, **settings))
