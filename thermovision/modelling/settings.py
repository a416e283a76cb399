"""What a user decides about a fit."""

import math
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, field_validator

from thermovision.core.settings import Settings

Loss = Literal["squares", "huber", "cauchy"]
BASELINE = "baseline"  # among the values, it fixes the baseline: to a number, or to INITIAL
INITIAL = "initial"  # the level before the heating starts
CALIBRATION = "calibration"  # the tolerance of the measured rise, as a fraction of it


def _spell_infinity(value: Any) -> Any:
    """An endless step is a fair value, but JSON can carry it only as text."""
    return str(value) if isinstance(value, float) and math.isinf(value) else value


def _not_negative(tolerance: float | str) -> float | str:
    if str(tolerance).lstrip().startswith(("-", "−")):
        raise ValueError("It should be 0 or more")
    return tolerance


class FitSettings(Settings):
    """In `values` and `tolerances`, a key like `distance.2` is for the second curve alone."""

    name: str | None = None  # of the model
    values: dict[str, Annotated[float | str, BeforeValidator(_spell_infinity)]] = {}  # noqa: RUF012
    free: tuple[str, ...] | None = None  # None: the model's unknowns that have no value
    separate: tuple[str, ...] = ()  # free parameters that each curve has for itself
    # Half-widths, in the value's unit or as a share of it, like "2 %".
    tolerances: dict[str, Annotated[float | str, AfterValidator(_not_negative)]] = {}  # noqa: RUF012
    assume: Literal["typical", "exact"] = "typical"  # the tolerances and faults not stated
    window: tuple[float, float] | None = None  # s; None leaves it to the model
    loss: Loss = "squares"
    drift: bool = False  # whether the baseline has a slope
    output: str | None = None  # which of the model's outputs was measured
    monte_carlo: Annotated[int, Field(ge=0)] = 0  # trials

    @property
    def includes_typical(self) -> bool:
        """Whether a fit's intervals hold typical tolerances. A study always says which."""
        return self.given().get("assume") == "typical"

    @field_validator("window")
    @classmethod
    def _runs_forward(cls, window: tuple[float, float] | None) -> tuple[float, float] | None:
        if window and window[0] >= window[1]:
            raise ValueError("It should end after it begins")
        return window

    @field_validator("monte_carlo")
    @classmethod
    def _enough_trials(cls, trials: int) -> int:
        if 0 < trials < 20:
            raise ValueError("It should be at least 20 trials, or 0 for none")
        return trials
