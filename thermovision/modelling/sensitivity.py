"""How strongly, and when, each parameter shows in a model's curve: for planning a measurement."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError
from thermovision.core.findings import Findings, Plot, Table, Trace, label
from thermovision.core.progress import SILENT, Progress
from thermovision.core.series import Series
from thermovision.modelling.axes import Axis, usual_size
from thermovision.modelling.contract import Model, Values
from thermovision.modelling.presentation import TIME_LABEL
from thermovision.modelling.simulation import simulate
from thermovision.modelling.values import find_number, find_signal, known_values, with_stand_ins

ALIKE = 0.999  # the correlation from which two sensitivity curves have one shape


def sensitivities(
    model: Model,
    time: ArrayLike,
    values: Values,
    inputs: Mapping[str, Series] = {},
    names: Sequence[str] = (),
    output: str = "",
    progress: Progress = SILENT,
) -> Findings:
    """p · ∂output/∂p for each of `names`, by default the model's unknowns.

    The one plot has a trace for each, under its name. A parameter at 0 is scaled by its typical
    value instead, and a moment such as `start` by a tenth of the record.
    """
    signal = find_signal(model, "output", output)
    simulation = simulate(model, time, values, inputs)
    base = simulation.outputs[signal.name]
    known = with_stand_ins(model, known_values(model, values), inputs)
    names = names or model.unknowns
    if not names:
        raise InputError(
            model.name, "This model has no usual unknowns.", "Name some (--free NAME)."
        )

    def trace(name: str) -> Trace:
        def change(value: float) -> Floats:
            moved = simulate(model, time, {**values, name: value}, inputs)
            return moved.outputs[signal.name].values - base.values

        progress.update(names.index(name) / len(names), "Sensitivities")
        parameter = find_number(model, name)
        if math.isinf(value := known[name]):
            return Trace(name, base.time, np.zeros(len(base.time)))
        size = usual_size(parameter, value, base.time) or 1.0
        return Trace(
            name, base.time, size * Axis.around(parameter, value, size).slope(value, change)
        )

    traces = [trace(name) for name in names]
    curves = {each.label: np.nan_to_num(each.y) for each in traces}
    peaks = {name: np.abs(curve).argmax() for name, curve in curves.items()}
    rows = [(label(name), curves[name][peak], base.time[peak]) for name, peak in peaks.items()]
    pairs = {(a, b): _correlation(curves[a], curves[b], model) for a, b in combinations(curves, 2)}
    tables = [
        Table("Sensitivities", ("Parameter", label("largest", signal.unit), "At (s)"), rows),
        Table(
            "Likeness of their shapes",
            ("Parameter", "Parameter", "Correlation"),
            [(label(a), label(b), correlation) for (a, b), correlation in pairs.items()],
        ),
    ]
    alike = [
        f"{a} and {b} change the curve in the same way, so a fit over these times can hardly tell "
        "them apart."
        for (a, b), correlation in pairs.items()
        if abs(correlation) > ALIKE
    ]
    y_label = label("scaled sensitivity", signal.unit)
    return Findings(
        f"Sensitivities of {model.name}",
        tables=[table for table in tables if table.rows],
        plots=[Plot("Sensitivities", TIME_LABEL, y_label, traces)],
        warnings=[*simulation.warnings, *alike],
    )


def _correlation(first: Floats, second: Floats, model: Model) -> float:
    """Of what a fit's baseline, if it has one, leaves of two curves."""
    if model.baseline:
        first, second = first - first.mean(), second - second.mean()
    lengths = np.linalg.norm(first) * np.linalg.norm(second)
    return float(first @ second / lengths) if lengths else math.nan
