"""Running a model forwards."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.series import Series
from thermovision.modelling.calling import evaluate
from thermovision.modelling.contract import Model, Values
from thermovision.modelling.values import (
    implausible,
    known_inputs,
    known_values,
    require,
    with_stand_ins,
)


@dataclass(frozen=True, eq=False)
class Simulation:
    outputs: dict[str, Series]
    warnings: tuple[str, ...] = ()


def simulate(
    model: Model, time: ArrayLike, values: Values, inputs: Mapping[str, Series] = {}
) -> Simulation:
    """The model's outputs at `time` (s). An input's name in `values` is a constant input."""
    time = checked_time(time)
    known = with_stand_ins(model, known_values(model, values), inputs)
    signals = known_inputs(model, time, values, inputs)
    require(model, [*known, *signals])
    arrays, warnings = evaluate(model, time, known, signals)
    warnings += tuple(implausible(model, known))
    outputs = {s.name: Series(time, arrays[s.name], s.name, s.unit) for s in model.outputs}
    for name, array in arrays.items():
        if gaps := np.count_nonzero(~np.isfinite(array)):
            text = f"{model.name} gives no {name} at {gaps} of the {len(time)} times."
            warnings += (Diagnostic(text, "no_output", subject=name),)
    return Simulation(outputs, warnings)


def checked_time(time: ArrayLike) -> Floats:
    time = np.asarray(time, dtype=float)
    if time.ndim != 1 or not time.size or not np.isfinite(time).all() or (np.diff(time) < 0).any():
        remedy = "Give one or more finite times that never decrease."
        raise InputError(None, "The times cannot be used.", remedy)
    return time
