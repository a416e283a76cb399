"""On simulated curves with faults that the model does not know: is the fit's interval honest?"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from thermovision import Floats, Series, Values
from thermovision.modelling.fitting import Curve, Fit, fit
from thermovision.modelling.registry import find_model
from thermovision.modelling.settings import FitSettings
from thermovision.modelling.simulation import simulate

TIME = np.arange(0, 600.0)
BLOCK = {"conductivity": 0.193, "specific_heat": 1450.0}
PLANE = {"density": 1182.0, "distance": 6.1e-3, "power": 2500.0, "start": 50.0, "duration": 20.0}
CYLINDER = PLANE | {"radius": 0.015}
STACK = CYLINDER | {"backing": 0.015}
FILM = {"film_thickness": 4e-4, "film_resistance": 1.2e-3, "film_heat_capacity": 1.9e6}
NOISE = 0.002  # K, on a rise of 2 K


def rise(name: str, values: Values) -> Floats:
    every = {**BLOCK, "surface_loss": 9.0, **values}
    return simulate(find_model(name), TIME, every).outputs["rise"].values


def faults() -> Iterator[tuple[str, Floats, str, Values]]:
    """Each fault's name, its curve, and the model and values that it is fitted with."""
    sound = rise("pulse.stack", STACK)
    for loss in 0.5, 9.0:
        curve = rise("pulse.cylinder", CYLINDER | {"surface_loss": loss})
        yield f"a loss of {loss:g} W/(m²·K) ignored", curve, "pulse.plane", PLANE
    yield "loss and thermostat ignored", sound, "pulse.plane", PLANE
    yield "thermostat ignored", sound, "pulse.cylinder", CYLINDER
    yield "backing given as a third", sound, "pulse.stack", STACK | {"backing": 0.005}
    yield "loss fixed a third too high", sound, "pulse.stack", STACK | {"surface_loss": 12.0}
    for late in 2, 10:
        yield f"start {late} s late", sound, "pulse.stack", STACK | {"start": 50.0 + late}
    yield "drift of 0.5 K/h", sound + 0.5 * TIME / 3600, "pulse.stack", STACK
    yield "air swings by 0.1 K", sound + 0.1 * np.sin(TIME / 170), "pulse.stack", STACK
    yield "hum of 0.03 K", sound + 0.03 * np.sin(TIME / 6), "pulse.stack", STACK
    yield "a film ignored", rise("pulse.stack", STACK | FILM), "pulse.stack", STACK


def fitted(curve: Floats, name: str, values: Values, seed: int = 0) -> Fit:
    noisy = 22 + curve + np.random.default_rng(seed).normal(0, NOISE, len(TIME))
    settings = FitSettings(values=values)
    return fit(find_model(name), [Curve(Series(TIME, noisy))], settings, analyses=False)


def severity(result: Fit) -> str:
    return next((w.severity for w in result.warnings if getattr(w, "code", "") == "misfit"), "none")


if __name__ == "__main__":
    inside = Counter[str]()
    print(f"{'fault':32} error of λ, %   ± scatter   ± with misfit (k = 2)   warning")
    for fault, *task in (every := list(faults())):
        result = fitted(*task)
        found, truth = result.parameters["conductivity"], BLOCK["conductivity"]
        sizes = dict(result.budgets["conductivity"])["scatter"], found.uncertainty
        scatter, total = (200 * size / truth for size in sizes)
        error = 100 * (found.value / truth - 1)
        inside.update(scatter=abs(error) < scatter, misfit=abs(error) < total)
        print(f"{fault:32} {error:+10.1f} {scatter:14.1f} {total:14.1f} {severity(result):>20}")
    print(f"Of {len(every)}, the truth is inside: {dict(inside)}")
    sound = rise("pulse.stack", STACK)
    alarms = sum(bool(fitted(sound, "pulse.stack", STACK, seed).warnings) for seed in range(200))
    print(f"Faultless curves with any warning: {alarms} of 200")
