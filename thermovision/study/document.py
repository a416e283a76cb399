"""The study: an immutable value that holds settings and paths, never results or code.

Paths in it are absolute; `storage` makes them relative in the file.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, model_validator

from thermovision.calibration.heater import HeaterSettings
from thermovision.calibration.sensors import SensorSettings
from thermovision.core.radiometry import Celsius, Share
from thermovision.core.settings import Positive, Settings
from thermovision.measure.settings import MeasureSettings
from thermovision.modelling.settings import FitSettings
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.settings import CameraSettings

Channel = str | int  # a name, or a column number from 1
Name = Annotated[str, Field(min_length=1)]
Layer = TypeVar("Layer", bound=Settings)


class Recording(CameraSettings, MeasureSettings):
    """A sequence and what to measure in it."""

    path: Path | tuple[Path, ...] | None = None


class Camera(Recording):
    region: str | None = None  # the one that is compared and fitted; the first if left out
    statistic: str = "mean"  # the one that is fitted
    offset: float | None = None  # the logger's time at the first frame; found if left out
    clock_drift: Annotated[float, Field(gt=-1)] | None = None
    face: tuple[float, float, Positive] | None = None  # the specimen's disc: x, y, radius in pixels
    values: dict[str, float | str] = Field(default_factory=dict)  # the model's, for this sensor


class Contact(LogSettings, SensorSettings):
    path: Path | None = None
    channel: Channel | None = None
    heater: HeaterSettings | None = None
    pairs: dict[str, Channel] = Field(default_factory=dict)  # further regions, and their sensors
    values: dict[str, float | str] = Field(default_factory=dict)  # the model's, for this sensor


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


class Film(Settings):
    thickness: Positive
    heat_capacity: Annotated[float, Field(ge=0)] | None = None  # J/(m³·K); fitted if left out
    sides: Literal[1, 2] = 1


class Specimen(Scope):
    name: Name
    film: Film | None = None
    run: tuple[Run, ...] = ()

    def run_name(self, index: int) -> str:
        return self.run[index].name or f"Run {index + 1}"


class Cell(Settings):
    """The sunlit cell for which the films are judged. It has the film on both faces."""

    irradiance: Positive = 1000.0  # W/m²
    absorptance: Share = 0.9
    efficiency: Share = 0.18  # at 25 °C
    temperature_coefficient: Annotated[float, Field(ge=0, lt=0.02)] = 0.0044  # share lost per K
    air_temperature: Celsius = 25.0
    surface_loss: Positive = 15.0  # W/(m²·K), on each face


class Panel(Recording):
    """One thermograph of a lit panel, whose regions each name their `film`."""

    frame: Annotated[int, Field(ge=0)] = 0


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

    @property
    def title(self) -> str:
        return f"{self.specimen}, {self.name}"


class Study(Scope):
    title: str = "Untitled study"
    reference: str | None = None  # the specimen with no film, against which the others are read
    cell: Cell = Cell()
    panel: Panel | None = None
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
