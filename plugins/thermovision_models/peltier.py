"""A Peltier plate between two samples, which draw heat from its faces by their effusivity."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.constants import zero_Celsius
from scipy.fft import irfft, next_fast_len, rfft

from thermovision import Floats, Model, Parameter, Series, Signal, Values
from thermovision_models.common.experiments import ELECTRICAL
from thermovision_models.common.laplace import Complexes, step_response
from thermovision_models.common.parameters import DURATION, EFFUSIVITY, START
from thermovision_models.common.warning import warn

_CELLS = 4096
_ROUNDS = 60


def faces(time: Floats, current: Series, **values: Any) -> dict[str, Floats]:
    """The rise of each face.

    The sum and the difference of the faces respond to their heat sources independently. The Peltier
    heat depends a little on the rise itself, which a few rounds of substitution settle.
    """
    grid = _grid(time, values["start"])
    amperes, squared = _cell_means(grid, current, values["start"], values["duration"])
    pump = values["seebeck"] * values["couples"] * amperes
    joule = values["resistance"] * squared
    share = np.array([[values["hot_share"]], [1 - values["hot_share"]]])
    size = next_fast_len(2 * grid.size)
    kernels = rfft(np.diff(_mode_steps(grid[1:] - grid[0], values), prepend=0), size)
    mix = np.array([[1.0, 1.0], [1.0, -1.0]])
    rise = np.zeros((2, grid.size))
    for _ in range(_ROUNDS):
        kelvin = zero_Celsius + values["temperature"] + (rise[:, 1:] + rise[:, :-1]) / 2
        heat = pump * kelvin * [[1], [-1]] + joule * share
        modes = irfft(kernels * rfft(mix @ heat, size), size)[:, : pump.size]
        change = mix @ modes / 2 - rise[:, 1:]
        rise[:, 1:] += change
        if np.abs(change).max() <= 1e-11 * np.abs(rise).max():
            break
    else:
        warn("runaway", "The plate's temperature runs away at this current.")
    hot, cold = (np.interp(time, grid, face) for face in rise)
    return {"hot": hot, "cold": cold, "difference": hot - cold}


def _grid(time: Floats, start: float) -> Floats:
    """Even cells from `start` or before, whose edges include every one of evenly spaced times."""
    end = max(time.max(), start + 1e-9)
    step = (end - start) / _CELLS
    if (spacing := np.ptp(time) / max(time.size - 1, 1)) > step:
        step = spacing / math.ceil(spacing / step)
    return end - step * np.arange(math.ceil((end - start) / step), -1, -1)


def _cell_means(grid: Floats, current: Series, start: float, duration: float) -> list[Floats]:
    """Of the current and of its square, so that a switch inside a cell counts exactly."""
    end = min(start + duration, grid[-1])
    knots = np.unique(np.clip(np.append(current.time, [start, end]), start, end))
    held = current.held(knots[:-1])
    totals = (np.append(0, np.cumsum(held**order * np.diff(knots))) for order in (1, 2))
    return [np.diff(np.interp(grid, knots, total)) / np.diff(grid) for total in totals]


def _mode_steps(time: Floats, values: Values) -> Floats:
    """The sum's and the difference's response to one watt."""

    def transfer(across: float, p: Complexes) -> Complexes:
        sample = values["area"] * values["effusivity"] * np.sqrt(p)
        return 1 / (values["face_capacity"] * p + sample + values["face_loss"] + across)

    conductances = 0.0, 2 * values["plate_conductance"]
    return np.array([step_response(partial(transfer, across), time) for across in conductances])


def _plate(
    name: str, label: str, unit: str, help: str, typical: float, shown: str = ""
) -> Parameter:
    return Parameter(
        name, unit, help, typical=typical, group="Plate", label=label, display_unit=shown
    )


MODELS = [
    Model(
        "peltier",
        "A Peltier plate between two like samples, giving their effusivity",
        faces,
        (
            EFFUSIVITY,
            _plate("area", "Face area", "m²", "Of one face", 1.6e-3, "cm²"),
            _plate("face_capacity", "Face heat capacity", "J/K", "Heat capacity of one face", 4.4),
            _plate("plate_conductance", "Thermal conductance", "W/K", "From face to face", 0.48),
            _plate("seebeck", "Seebeck coefficient", "V/K", "Of one couple", 415e-6, "µV/K"),
            _plate("couples", "Number of couples", "", "Of the whole plate", 127.0),
            _plate("resistance", "Electrical resistance", "Ω", "Of the whole plate", 2.2),
            Parameter(
                "hot_share",
                "",
                "Joule heat that goes to the hot face",
                0.5,
                bounds=(0, 1),
                group="Plate",
                label="Hot face's share of Joule heat",
            ),
            Parameter(
                "face_loss",
                "W/K",
                "Any other loss from each face",
                0.0,
                group="Plate",
                label="Loss from each face",
            ),
            Parameter(
                "temperature",
                "°C",
                "Of everything at start",
                typical=25.0,
                bounds=(-zero_Celsius, math.inf),
                label="Initial temperature",
            ),
            replace(START, help="When the current comes on"),
            replace(DURATION, help="How long the current flows"),
        ),
        unknowns=("effusivity",),
        inputs=(Signal("current", "A", "Held until the next row"),),
        outputs=(
            Signal("hot", "K", "Rise of the face that a positive current warms"),
            Signal("cold", "K", "Rise of the other face"),
            Signal("difference", "K", "Hot face minus cold face"),
        ),
        title="Peltier plate between two samples",
        experiment=ELECTRICAL,
        description="C dT_hot/dt = −K (T_hot − T_cold) + S N I T_hot + f I²R − loss; the cold face "
        "has the first two signs reversed and 1 − f. The loss into a thick sample is "
        "A e/√π ∫ T′(τ)/√(t − τ) dτ. Source: Brkić (2018), but for that loss.",
    )
]
