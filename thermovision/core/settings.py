"""The base of all settings: one field is a study-file key, a Python keyword and a flag."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Source, unknown_name
from thermovision.core.units import QuantityType

Positive = Annotated[float, Field(gt=0)]


class Settings(BaseModel):
    """Immutable and checked. A field of type `Path` is relative to the study file."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def parse(cls, values: Any, source: Source = None) -> Self:
        """Build from users' values; a wrong one is an `InputError` that names the setting."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise _explain(error, cls, source) from None

    @classmethod
    def quantity(cls, key: str) -> QuantityType | None:
        """What the field `key` declares of its name, unit and plausible range."""
        return next(
            (m for m in cls.model_fields[key].metadata if isinstance(m, QuantityType)), None
        )

    def implausible(self, prefix: str = "") -> Iterator[Diagnostic]:
        """A warning for each given number, other than 0, that lies outside its plausible range."""
        for key, value in self.given().items():
            quantity = self.quantity(key)
            if isinstance(value, Settings):
                yield from value.implausible(f"{prefix}{key}.")
            elif quantity and value and isinstance(value, float):
                yield from filter(None, [quantity.implausible(value, prefix + key)])

    def changed(self, **changes: Any) -> Self:
        """A checked copy with `changes`. None takes a setting back to its default."""
        values = self.given() | changes
        return self.parse({key: value for key, value in values.items() if value is not None})

    def given(self) -> dict[str, Any]:
        """The settings that were given, as against those left at their defaults."""
        fields = type(self).model_fields
        return {key: getattr(self, key) for key in fields if key in self.model_fields_set}


def _explain(error: ValidationError, settings: type[Settings], source: Source) -> InputError:
    problem = error.errors()[0]
    place = [str(part + 1) if isinstance(part, int) else part for part in problem["loc"]]
    if problem["type"] == "extra_forbidden" and len(place) == 1:
        return unknown_name(source, "setting", place[0], settings.model_fields)
    setting = f'The setting "{".".join(place)}"' if place else "A setting"
    if problem["type"] == "extra_forbidden":
        return InputError(source, f"{setting} is not known.", "Check its spelling, or remove it.")
    if problem["type"] == "missing":
        return InputError(source, f"{setting} is missing.", "Add it.")
    value = problem["input"]
    shown = "is wrong" if isinstance(value, dict | BaseModel) else f"cannot be {value!r}"
    remedy = problem["msg"].removeprefix("Value error, ").replace("Input should", "It should")
    return InputError(source, f"{setting} {shown}.", remedy.rstrip(".") + ".")
