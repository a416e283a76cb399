"""Which tolerances hold for a value in the fit of all runs: the stated one, or the typical ones."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from thermovision.modelling.contract import Model, Parameter, Sharing, Tolerance
from thermovision.modelling.fitting import Curve
from thermovision.modelling.settings import FitSettings
from thermovision.modelling.tolerances import TYPICAL_GAIN
from thermovision.modelling.values import is_number
from thermovision.pipeline.joint.observation import DELAY, GAIN, HEATER, OVERRUN

# The timing's errors move a logged power too, so they stand for those of these two values.
TIMING = {DELAY: "start", OVERRUN: "duration"}
_ANY_SIGN = (-math.inf, math.inf)
_GAINS = {
    "contact": ("Contact sensor calibration", [Tolerance(relative=TYPICAL_GAIN)]),
    "camera": ("Camera calibration", [Tolerance(relative=0.02), Tolerance("run", relative=0.05)]),
    HEATER: (
        "Calibration of the heater's temperature",
        [Tolerance(relative=0.04), Tolerance("specimen", relative=0.01)],
    ),
}


@dataclass(frozen=True, eq=False)
class Measured:
    """One curve as the study describes it. This is all that the fit of all runs depends on."""

    owners: Mapping[str, str]  # its material, specimen, mounting and run, by those words
    kind: str  # "contact", "camera" or "heater"
    curve: Curve
    settings: FitSettings  # with the film's values, and tolerances in their values' units
    starts: Mapping[str, float]  # of each value that is free
    stated: tuple[str, ...]  # the tolerances that the user gave
    own: tuple[str, ...]  # those of them that are this specimen's alone
    row: float = 0.0  # s between the rows that tell the heater's timing; 0 if none do
    switches: tuple[float, ...] = ()  # s: the first rows that show the heater on, and off

    @property
    def is_exact(self) -> bool:
        return self.settings.assume == "exact"


def numbers(measured: Measured, model: Model, given: Mapping[str, Any]) -> list[Parameter]:
    """The model's numeric parameters and the host's, with no tolerance a share of another."""
    usual = {p.name: p.default if p.usual is None else p.usual for p in model.parameters}
    values = usual | dict(given)

    def absolute(each: Tolerance) -> Tolerance:
        return _sized(each, each.half_width(float(values[each.of] or 0))) if each.of else each

    declared = filter(is_number, model.parameters)
    own = [replace(each, tolerances=[*map(absolute, each.tolerances)]) for each in declared]
    return [*own, *_of_the_host(measured)]


def typical_and_stated(
    measured: Measured, parameter: Parameter, value: float, is_usual: bool
) -> tuple[list[Tolerance], list[Tolerance]]:
    """A value's independent errors, each wholly relative or wholly absolute."""
    name, key = parameter.name, TIMING.get(parameter.name, parameter.name)
    is_free = key in measured.starts
    typical = [
        _sized(each, each.half_width(value)) if each.absolute else each
        for each in parameter.tolerances
        if each.half_width(value) and (is_usual or not each.unstated)
        if not (measured.is_exact or (is_free and each.shared_by == "rig"))
    ]
    stated = measured.settings.tolerances.get(key)
    if stated is None or name in TIMING.values() or (is_free and not typical):
        return typical, []
    alone: Sharing = "specimen" if key in measured.own else "rig"
    whole = [Tolerance("run" if name == DELAY else alone, absolute=1.0)]
    scale = value if parameter.bounds[0] >= 0 else 0.0
    if key not in measured.stated and name in (GAIN, DELAY):
        # It is the sensor's own, or the alignment's: one more error, or the rig's part of it.
        further = [each for each in typical if name == DELAY or each.shared_by != "rig"]
        return further, _spread(float(stated), whole, value, scale)
    parts = [replace(t, shared_by=alone) if t.shared_by == "rig" else t for t in typical]
    return [], _spread(float(stated), parts or whole, value, scale)


def _spread(size: float, like: Sequence[Tolerance], value: float, scale: float) -> list[Tolerance]:
    """Errors of this half-width in all, in the proportions of those that they are `like`."""
    total = math.hypot(*(each.half_width(value) for each in like))
    return [_sized(each, size * each.half_width(value) / total, scale) for each in like if size]


def _sized(tolerance: Tolerance, size: float, scale: float = 0.0) -> Tolerance:
    """With this half-width: as a share of `scale` if that is the larger, which keeps its sign."""
    if size < scale:
        return replace(tolerance, absolute=0.0, relative=size / scale)
    return replace(tolerance, absolute=size, relative=0.0)


def _of_the_host(measured: Measured) -> list[Parameter]:
    """The sensor's gain, and the heater's timing, which a log tells only to the nearest row."""
    row, (label, of_gain) = measured.row, _GAINS[measured.kind]
    return [
        Parameter(GAIN, "", "", 1.0, label=label, tolerances=of_gain),
        Parameter(
            DELAY,
            "s",
            "",
            0.0,
            bounds=_ANY_SIGN,
            label="Start of the heating",
            usual=-row / 2,
            tolerances=[Tolerance(absolute=0.9 * row), Tolerance("run", absolute=row / 2)],
        ),
        Parameter(
            OVERRUN,
            "s",
            "",
            0.0,
            bounds=_ANY_SIGN,
            label="Length of the pulse",
            tolerances=[Tolerance("run", absolute=0.7 * row * (len(measured.switches) > 1))],
        ),
    ]
