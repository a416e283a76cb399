"""What a user decides about a fit."""

import math
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from thermovision.core.settings import Settings

Loss = Literal["squares", "huber", "cauchy"]
CALIBRATION = "calibration"  # the tolerance of the measured rise, as a fraction of it


def _spell_infinity(value: Any) -> Any:
    """An endless step is a fair value, but JSON can carry it only as text."""
    return str(value) if isinstance(value, float) and math.isinf(value) else value


class FitSettings(Settings):
    """In `values` and `tolerances`, a key like `distance.2` is for the second curve alone."""

    name: str | None = None  # of the model
    values: dict[str, Annotated[float | str, BeforeValidator(_spell_infinity)]] = {}  # noqa: RUF012
    free: tuple[str, ...] | None = None  # None: the model's unknowns that have no value
    separate: tuple[str, ...] = ()  # free parameters that each curve has for itself
    tolerances: dict[str, Annotated[float, Field(ge=0)]] = {}  # noqa: RUF012  # half-widths
    assume: Literal["typical", "exact"] = "typical"  # the tolerances and faults not stated
    window: tuple[float, float] | None = None  # s; None leaves it to the model
    loss: Loss = "squares"
    drift: bool = False  # whether the baseline has a slope
    output: str | None = None  # which of the model's outputs was measured
    monte_carlo: Annotated[int, Field(ge=0)] = 0  # trials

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
