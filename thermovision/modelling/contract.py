"""What a model declares. Forms, help, fitting, uncertainty and reports all come from this."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from thermovision.core.arrays import Floats
from thermovision.core.findings import Findings, label
from thermovision.core.progress import SILENT, Progress
from thermovision.core.quantity import Quantity
from thermovision.core.series import Series
from thermovision.core.units import QuantityType

Values = Mapping[str, Any]  # by parameter name: a number, or the text of a choice or a path
# What has one value in common: all runs, the films of one material, one specimen's runs, the runs
# of one assembly of the stack, or a single run.
Sharing = Literal["rig", "material", "specimen", "mounting", "run"]


@dataclass(frozen=True)
class Tolerance:
    """How far a value is typically off on a real rig, as a half-width like a study's tolerances.

    Parameters
    ----------
    shared_by
        The runs that have the same error.
    absolute, relative
        In the parameter's unit, or as a fraction of its value.
    of
        Another parameter, if `relative` is a fraction of that one's value.
    unstated
        Whether it applies only to the parameter's `usual` value, and not to one that is given.
    remedy
        What would cut the error to a fifth, as an order: "Measure each film's heat capacity".
    """

    shared_by: Sharing = "rig"
    _: KW_ONLY
    absolute: float = 0.0
    relative: float = 0.0
    of: str = ""
    unstated: bool = False
    remedy: str = ""

    def half_width(self, value: float) -> float:
        """In the parameter's unit, at `value`; 0 for an endless value."""
        return math.hypot(self.absolute, self.relative * value) if math.isfinite(value) else 0.0


@dataclass(frozen=True)
class Parameter:
    """A number, one of `choices`, or with `file` a path. With no default it must be given."""

    name: str
    unit: str
    help: str
    default: float | str | None = None
    _: KW_ONLY
    bounds: tuple[float, float] = (0.0, math.inf)
    choices: Sequence[str] = ()
    file: bool = False
    typical: float | None = None  # where a fit, a form or a check starts if there is no default
    group: str = ""  # the heading that forms put it under
    plausible: tuple[float, float] = (-math.inf, math.inf)  # outside it, a unit is likely wrong
    endless: bool = False  # whether infinity is a fair value
    replaced_by: str = ""  # an input or a parameter with which this one is not needed
    label: str = ""  # its plain name, such as "Biot number"; made from `name` if left out
    display_unit: str = ""  # what forms and reports show it in; lengths are in mm if left out
    # Unless a fit is told to assume that all is exact:
    tolerances: Sequence[Tolerance] = field(default=(), hash=False)  # where the user gives none
    usual: float | None = None  # on a real rig, if no value is given and `default` is the ideal
    shared_by: Sharing = "rig"  # which runs of a study have one value, if it is fitted

    def typical_tolerance(self, value: float, *, stated: bool = True) -> float:
        """The half-width of all its typical errors about `value`, in its unit.

        If the value is not `stated`, that includes its distance from the `usual` one.
        """
        usual = value if stated or self.usual is None else self.usual
        parts = [t.half_width(usual) for t in self.tolerances if not (stated and t.unstated)]
        return math.hypot(*parts, 0.0 if usual == value else math.sqrt(3) * (usual - value))

    @property
    def quantity(self) -> QuantityType:
        """Its name, units and plausible range, as forms, files and reports use them."""
        usual = self.typical or self.default
        in_metres = self.unit == "m" and isinstance(usual, int | float) and 1 <= usual < 1e9
        shown = self.display_unit or ("m" if in_metres else "")
        return QuantityType(self.label or label(self.name), self.unit, shown, self.plausible)


@dataclass(frozen=True)
class Signal:
    """A series that goes into a model or comes out of it.

    An input reaches the function as a `Series`: a logged channel, a constant that the user set, or
    `default`. An `optional` one that has none of these is None.
    """

    name: str
    unit: str
    help: str
    default: float | None = None
    _: KW_ONLY
    optional: bool = False


@dataclass(frozen=True)
class Derived:
    """A quantity computed from the values; the host carries the uncertainty through.

    `function` returns NaN where the quantity has no meaning, and it is then left out.
    """

    name: str
    unit: str
    help: str
    function: Callable[[Values], float]
    label: str = ""  # its plain name; made from `name` if left out


@dataclass(frozen=True, eq=False)
class Case:
    """What a guess, a window or an analysis is given."""

    values: Values  # all that are known: the defaults, the user's, and after a fit its results
    _: KW_ONLY
    curve: Series | None = None  # the measured output, without missing values or its baseline
    baseline: float = 0.0  # what was taken from `curve`, at its first time
    output: str = ""  # which output `curve` is
    inputs: Mapping[str, Series | None] = field(default_factory=dict)
    others: Sequence["Case"] = ()  # further curves of the same fit, each with its own values
    free: Collection[str] = ()  # what the fit varies, so that a guess can spare itself the rest
    films: Mapping[str, Quantity] = field(default_factory=dict)  # a study's resistances, m²·K/W
    progress: Progress = SILENT  # for a slow analysis, so that it can be followed and cancelled


@dataclass(frozen=True)
class Analysis:
    """A method that is not a full-curve fit: a quick estimate, a table by month, a yearly yield.

    Its own `parameters` join the model's in `Case.values`. One that needs a curve is also run
    beside every fit of its model.
    """

    name: str
    summary: str
    function: Callable[[Case], Findings]
    _: KW_ONLY
    parameters: Sequence[Parameter] = ()
    needs_curve: bool = True


RISE = Signal("rise", "K", "Temperature above the baseline")


@dataclass(frozen=True)
class Model:
    """A function `function(time, **parameters, **inputs)`, and all that the host must know of it.

    It returns an array like `time`, or with several outputs a mapping of them by name. It raises
    `InputError` for values outside physics, and `warnings.warn`s (a `UserWarning`) of doubtful
    ones; the host carries such a warning into the report.
    """

    name: str
    summary: str
    function: Callable[..., Floats | Mapping[str, Floats]]
    parameters: Sequence[Parameter]
    _: KW_ONLY
    unknowns: Sequence[str] = ()  # free in a fit, unless the user sets them or frees others
    nuisances: Sequence[str] = ()  # those of `unknowns` that stay free beside any others
    guess: Callable[[Case], Values] | None = None  # starting values, for any of the parameters
    window: Callable[[Case], tuple[float, float]] | None = None  # where the model holds, in s
    # From the whole curve and the window used: how far off that may leave each unknown.
    bias: Callable[[Case, tuple[float, float]], Values] | None = None
    inputs: Sequence[Signal] = ()
    outputs: Sequence[Signal] = (RISE,)
    derived: Sequence[Derived] = ()
    analyses: Sequence[Analysis] = ()
    baseline: bool = True  # whether a fit adds a constant to the output
    # `field(time, x, y, **parameters, **inputs)`: the output at many places (m from the centre of
    # the face that the camera sees), as times × places. With it, a whole picture can be fitted.
    field: Callable[..., Floats] | None = None
    title: str = ""  # its plain name, such as "Hot disk (transient plane source)"
    experiment: str = ""  # the kind of experiment, under which the model picker lists it
    description: str = ""  # equation, assumptions and source, as plain text
