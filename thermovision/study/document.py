"""The study: an immutable value that holds settings and paths, never results or code.

Paths in it are absolute; `storage` makes them relative in the file.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, model_validator

from thermovision.core.radiometry import Share
from thermovision.core.settings import Positive, Settings
from thermovision.core.units import QuantityType
from thermovision.modelling.settings import FitSettings
from thermovision.study.camera import Camera
from thermovision.study.cell import Cell, Panel
from thermovision.study.contact import Channel, Contact
from thermovision.study.display import Display
from thermovision.study.report import ReportSettings

Name = Annotated[str, Field(min_length=1)]
Layer = TypeVar("Layer", bound=Settings)


class Modelling(FitSettings):
    inputs: dict[str, Channel] = Field(default_factory=dict)  # the channel of each model input


class Scope(Settings):
    """A study, a specimen or a run. Each overrides the settings of the one that holds it."""

    camera: Camera = Camera()
    contact: Contact = Contact()
    model: Modelling = Modelling()


class Run(Scope):
    name: Name | None = None
    exclude: bool = False
    mounting: int | Name | None = None  # a specimen's runs share one unless they say otherwise


class Film(Settings):
    thickness: Annotated[Positive, QuantityType("Film thickness", "m", plausible=(1e-6, 0.02))]
    heat_capacity: Annotated[
        Annotated[float, Field(ge=0)] | None,
        QuantityType("Volumetric heat capacity", "J/(m³·K)", plausible=(1e4, 5e6)),
    ] = None  # that of a typical polymer if left out
    sides: Literal[1, 2] = 1
    material: Name | None = None  # films that name the same one share their conductivity
    absorptance: Annotated[Share | None, QuantityType("Solar absorptance")] = None  # with the cell
    emissivity: Annotated[Share | None, QuantityType("Emissivity")] = None


class Specimen(Scope):
    name: Name
    film: Film | None = None
    run: tuple[Run, ...] = ()

    def run_name(self, index: int) -> str:
        return self.run[index].name or f"Run {index + 1}"


class Request(Settings):
    """One of a model's analyses that needs no curve, such as a collector's yearly yield."""

    model: Name
    name: Name
    values: dict[str, float | str] = Field(default_factory=dict)


@dataclass(frozen=True)
class Setup:
    """One run with all that it inherits."""

    place: tuple[int, int]  # the index of its specimen, and its own
    specimen: str
    name: str
    film: Film | None
    excluded: bool
    camera: Camera
    contact: Contact
    model: Modelling
    start_is_the_loggers: bool = False  # `start` comes from a scope in which some run has a log
    mounting: str = ""  # among those of its specimen

    @property
    def title(self) -> str:
        return f"{self.specimen}, {self.name}"


class Study(Scope):
    title: str = "Untitled study"
    reference: str | None = None  # the specimen with no film, against which the others are read
    cell: Cell = Cell()
    panel: Panel | None = None
    display: Display = Display()
    report: ReportSettings = ReportSettings()
    specimen: tuple[Specimen, ...] = ()
    analysis: tuple[Request, ...] = ()

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        names = Counter(specimen.name for specimen in self.specimen)
        for name, count in names.items():
            if count > 1:
                raise ValueError(f'Give the {count} specimens called "{name}" different names')
        if self.reference is not None and self.reference not in names:
            raise ValueError(f'The reference, "{self.reference}", must be a specimen\'s name')
        if any(s.film and s.name == self.reference for s in self.specimen):
            raise ValueError(f'The reference, "{self.reference}", must have no film')
        return self

    @property
    def reference_name(self) -> str | None:
        """The named reference, or else the only bare specimen among filmed ones."""
        bare = [specimen.name for specimen in self.specimen if not specimen.film]
        return self.reference or (bare[0] if len(bare) == 1 < len(self.specimen) else None)

    def setup(self, specimen_index: int, run_index: int) -> Setup:
        specimen = self.specimen[specimen_index]
        run = specimen.run[run_index]
        return Setup(
            (specimen_index, run_index),
            specimen.name,
            specimen.run_name(run_index),
            specimen.film,
            run.exclude,
            overlay(self.camera, specimen.camera, run.camera),
            overlay(self.contact, specimen.contact, run.contact),
            overlay(self.model, specimen.model, run.model),
            self._start_is_the_loggers(specimen, run),
            "" if run.mounting is None else str(run.mounting),
        )

    def _start_is_the_loggers(self, specimen: Specimen, run: Run) -> bool:
        if "start" in run.model.values:
            return False
        sharing = [specimen] if "start" in specimen.model.values else self.specimen
        return any(scope.contact.path for each in sharing for scope in (each, *each.run))

    def setups(self) -> Iterator[Setup]:
        for specimen_index, specimen in enumerate(self.specimen):
            for run_index in range(len(specimen.run)):
                yield self.setup(specimen_index, run_index)


def overlay(base: Layer, *overrides: Layer) -> Layer:
    """`base` with what each override gives. Tables of values merge key by key."""
    merged = base.given()
    for override in overrides:
        for key, value in override.given().items():
            merged[key] = merged.get(key, {}) | value if isinstance(value, dict) else value
    return type(base).parse(merged)


def only(settings: Settings, kind: type[Layer]) -> Layer:
    """The part of `settings` that its base class `kind` declares."""
    given = settings.given()
    return kind.parse({key: given[key] for key in kind.model_fields if key in given})
