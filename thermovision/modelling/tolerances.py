"""The tolerances of a fit's fixed values: those that are stated, and typical ones for the rest."""

import math
from collections.abc import Mapping
from statistics import fmean

from thermovision.core.errors import InputError
from thermovision.modelling.contract import Model, Parameter, Values
from thermovision.modelling.preparation import split_label
from thermovision.modelling.problem import FitProblem, Variable, own_label
from thermovision.modelling.settings import BASELINE, CALIBRATION
from thermovision.modelling.values import find_number, is_number, read_number, replacers

RECTANGULAR = math.sqrt(3)  # a tolerance over its standard uncertainty
TYPICAL_GAIN = 0.01  # of a measured rise: a contact sensor's, with its logger and its mounting


def half_width(model: Model, label: str, tolerance: float | str, *values: Values) -> float:
    """A tolerance in its value's unit. Text has a unit, or is a percentage of that in `values`."""
    name = label.partition(".")[0]
    if not isinstance(tolerance, str):
        return tolerance
    if not tolerance.strip().endswith("%"):
        width = read_number(model, label, tolerance, difference=True)
    else:
        width = read_number(model, f"The tolerance of {label}", tolerance.strip()[:-1]) / 100
        wholes = [read_number(model, name, each[name]) for each in values if name in each]
        if name != CALIBRATION and not wholes:
            cause = f"The tolerance of {label} is a percentage, but no value is given for it."
            raise InputError(model.name, cause, f"Give one (--set {label}=VALUE).")
        width *= 1.0 if name == CALIBRATION else abs(fmean(wholes))
    if math.isinf(width):
        raise InputError(model.name, f"The tolerance of {label} is infinite.", "Give a number.")
    return width


def stated_tolerances(
    problem: FitProblem, tolerances: Mapping[str, float | str]
) -> dict[Variable, float]:
    """The variable that each tolerance belongs to, in the curves where it is not free."""
    model, targets = problem.model, problem.targets
    stated = {
        _variable(problem, own_label(BASELINE, index, len(targets))): RECTANGULAR * error
        for index, target in enumerate(targets)
        if (error := target.baseline_error)
    }
    for label, tolerance in tolerances.items():
        variable = _variable(problem, label)
        values = [targets[index].values for index in variable.curves]
        is_free = not variable.curves and isinstance(tolerance, str)
        stated[variable] = 1.0 if is_free else half_width(model, label, tolerance, *values)
    return stated


def typical_tolerances(
    problem: FitProblem, stated: Mapping[Variable, float], gain: float = TYPICAL_GAIN
) -> dict[Variable, float]:
    """What a usual rig has, for each fixed value without a stated tolerance.

    `gain` is that of the measured rise, as a share of it.
    """
    taken = {variable.name for variable in stated}
    typical = {}
    if CALIBRATION not in taken and problem.model.baseline:
        typical[_variable(problem, CALIBRATION)] = gain
    for parameter in problem.model.parameters:
        if parameter.name in taken or not is_number(parameter):
            continue
        variable = _variable(problem, parameter.name)
        widths = [
            parameter.typical_tolerance(
                target.values[parameter.name], stated=parameter.name in target.given
            )
            for target in (problem.targets[index] for index in variable.curves)
            if not any(target.inputs.get(name) for name in replacers(parameter))
        ]
        if any(widths):
            typical[variable] = fmean(widths)
    return typical


def _variable(problem: FitProblem, label: str) -> Variable:
    model = problem.model
    name, own = split_label(model, label, len(problem.targets))
    others = {signal.name: signal.unit for signal in model.inputs} | {
        CALIBRATION: "",
        BASELINE: "K",
    }
    if name in others:
        parameter = Parameter(name, others[name], "", bounds=(-math.inf, math.inf))
    else:
        parameter = find_number(model, name)
    curves = tuple(
        index
        for index, target in enumerate(problem.targets)
        if own in (None, index)
        and name not in problem.free(index)
        and (name != BASELINE or target.fixed_baseline is not None)
    )
    return Variable(label, parameter, curves)
