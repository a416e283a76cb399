"""On simulated curves: the fitter's speed beside lmfit's, and whether its uncertainty is true."""

import time
from collections.abc import Callable
from dataclasses import replace
from statistics import median

import lmfit
import numpy as np
from scipy.signal import lfilter
from scipy.special import exp1

from thermovision import Floats, Model, Series, Values
from thermovision.modelling.fitting import Curve, Fit, fit
from thermovision.modelling.registry import find_model
from thermovision.modelling.settings import FitSettings
from thermovision.modelling.simulation import simulate
from thermovision.modelling.values import known_values

TIME = np.linspace(-50, 950, 1000)
MATERIAL = {"conductivity": 0.19, "specific_heat": 1420.0}
START = {"conductivity": 0.23, "specific_heat": 1140.0}  # a fifth off
RIG = {"density": 1184.0, "distance": 0.006, "power": 2000.0, "duration": 20.0}
STACK = RIG | {"radius": 0.015, "backing": 0.015, "cover": 0.0}
NOISE = 0.002  # K


def measured(model: Model, values: Values, seed: int = 0, correlation: float = 0.0) -> Floats:
    white = np.random.default_rng(seed).normal(0, NOISE, len(TIME) + 200)
    noise = lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], white)[200:]
    return 21 + simulate(model, TIME, values).outputs["rise"].values + noise


def by_host(model: Model, curve: Floats, values: Values) -> Fit:
    settings = FitSettings(values=values, free=model.unknowns)
    return fit(model, [Curve(Series(TIME, curve))], settings, analyses=False)


def by_lmfit(model: Model, curve: Floats) -> lmfit.minimizer.MinimizerResult:
    fixed = known_values(model, RIG) | {signal.name: None for signal in model.inputs}

    def residuals(free: lmfit.Parameters) -> Floats:
        values = free.valuesdict()
        return values.pop("baseline") + model.function(TIME, **fixed, **values) - curve

    free = lmfit.Parameters()
    free.add("baseline", curve[0])
    for name, value in START.items():
        free.add(name, value, min=0)
    return lmfit.minimize(residuals, free)


def milliseconds(*tasks: Callable[[], object], repeats: int) -> list[float]:
    """The median time of each. They take turns, so that a busy machine slows all alike."""
    taken: list[list[float]] = [[] for _ in tasks]
    for _ in range(repeats):
        for times, task in zip(taken, tasks, strict=True):
            began = time.perf_counter()
            task()
            times.append(1000 * (time.perf_counter() - began))
    return [median(times) for times in taken]


def plane_speed() -> None:
    model = find_model("pulse.plane")
    curve = measured(model, RIG | MATERIAL)
    theirs, started, unaided = milliseconds(
        lambda: by_lmfit(model, curve),
        lambda: by_host(model, curve, RIG | START),
        lambda: by_host(model, curve, RIG),
        repeats=200,
    )
    print(f"pulse.plane, 1000 points, with uncertainty: lmfit {theirs:.2f} ms, given a start")
    print(f"  from the same start: {started:.2f} ms, ratio {started / theirs:.2f}")
    print(f"  finding its own start: {unaided:.2f} ms, ratio {unaided / theirs:.2f}")
    found, peer = by_host(model, curve, RIG).parameters, by_lmfit(model, curve).params
    apart = max(abs(found[name].value - peer[name].value) / peer[name].stderr for name in MATERIAL)
    print(f"  the two answers differ by {apart:.3f} standard uncertainties")


def stack_speed() -> None:
    model, calls = find_model("pulse.stack"), []
    curve = measured(model, STACK | MATERIAL | {"surface_loss": 9.0})
    (taken,) = milliseconds(lambda: by_host(model, curve, STACK), repeats=20)

    def counted(time: Floats, **values: object) -> object:
        calls.append(values)
        return model.function(time, **values)

    by_host(replace(model, function=counted), curve, STACK)
    print(f"pulse.stack, 1000 points, 3 unknowns: {taken:.0f} ms, {len(calls)} runs of the model")


def honesty(correlation: float, pulses: int = 200) -> None:
    model = find_model("pulse.plane")
    curves = [measured(model, RIG | MATERIAL, seed, correlation) for seed in range(pulses)]
    fits = [by_host(model, curve, RIG).parameters for curve in curves]
    peers = [by_lmfit(model, curve).params for curve in curves]
    print(f"Stated uncertainty over true scatter, {pulses} pulses, correlation {correlation}:")
    for name in MATERIAL:
        scatter = np.std([found[name].value for found in fits], ddof=1)
        stated = np.mean([found[name].uncertainty for found in fits]) / scatter
        plain = np.mean([peer[name].stderr for peer in peers]) / scatter
        print(f"  {name}: {stated:.2f}; plain covariance (lmfit) {plain:.2f}")


def hot_wire(bend: float, records: int = 100) -> None:
    """On the exact line source, whose r²/4at is `bend` at the end of the record."""
    model, time = find_model("step.hot_wire"), TIME[TIME > 0]
    rise, settings = exp1(bend * time[-1] / time), FitSettings(values={"power": 4 * np.pi})
    noises = np.random.default_rng(0).normal(0, 5 * NOISE, (records, len(time)))
    fits = (fit(model, [Curve(Series(time, rise + x))], settings, analyses=False) for x in noises)
    found = [each.parameters["conductivity"] for each in fits]
    error = np.mean([each.value - 1 for each in found])
    covered = np.mean([abs(each.value - 1) < 2 * each.uncertainty for each in found])
    print(f"step.hot_wire, r²/4at = {bend:g}: {error:+.2%}, and within k = 2 in {covered:.0%}")


if __name__ == "__main__":
    plane_speed()
    stack_speed()
    honesty(0.85)
    honesty(0.0)
    hot_wire(0.001)
    hot_wire(0.01)
