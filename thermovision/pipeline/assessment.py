"""What the fit of all runs says about the rig: its assumptions, its faults and the next step."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.quantity import Quantity


@dataclass(frozen=True)
class Assumption:
    """One source of error in the films' resistances."""

    name: str  # a parameter's, or that of a disturbance such as "air_swing"
    label: str
    source: Literal["stated", "typical", "measured"]  # of its size; "measured" is from the curves
    size: str  # with its unit, as in "0.1 mm ± 50 %"
    shared_by: tuple[str, ...]  # "rig", "material", "specimen", "mounting" or "run"
    share: float  # of the variance of a film's resistance, from 0 to 1; the mean over the films
    setting: str = ""  # the study's key for its tolerance, such as "model.tolerances.distance"
    value_setting: str = ""  # and that for its value, if a usual one was taken


@dataclass(frozen=True)
class Step:
    """One change to the experiment, and the interval to expect after it."""

    code: str  # "heater_temperature", "remount", "rest", "shield", "more_runs", or a parameter
    action: str  # an order with no full stop, such as "Log the heater's temperature"
    interval: float  # the median film's expanded uncertainty (k = 2) over its resistance
    setting: str = ""  # where the study takes the result


@dataclass(frozen=True)
class Assessment:
    interval: float  # as things are, defined like a step's
    assumptions: tuple[Assumption, ...]  # the largest share first; the shares add up to 1
    steps: tuple[Step, ...]  # the best first; only those that help
    faults: tuple[Diagnostic, ...]  # that the curves show; they are among the study's warnings
    block: Mapping[str, Quantity]  # the fitted values that all specimens share
    exact: bool = False  # whether the study asked that nothing be assumed
