"""A model together with all that the study and the run in view say about it."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError
from thermovision.core.series import Series
from thermovision.modelling.contract import Model, Parameter, Values
from thermovision.modelling.fitting import Fit
from thermovision.modelling.values import replacers, typical_values
from thermovision.pipeline.contact import ContactResult
from thermovision.pipeline.heating import (
    HEATER_SIZES,
    HEATER_TEMPERATURE,
    heater_values,
    is_driven,
    logged_inputs,
    misses_the_start,
)
from thermovision.pipeline.problems import FILM, declares
from thermovision.pipeline.runs import RunResult
from thermovision.study.camera import Camera
from thermovision.study.contact import Contact
from thermovision.study.document import Modelling, Setup

INPUTS = "Inputs, if constant"
HEATER_INPUTS = ("heater", HEATER_TEMPERATURE)  # chosen with the log's heater
_PROPER = ("Biot", "Fourier", "Peltier", "Seebeck", "Ångström")
_POINTS = 300
_USUAL_END = 600.0  # s


@dataclass(frozen=True)
class Entries:
    """What a form shows. A `supplied` value comes from elsewhere, which its text names."""

    values: Values
    free: Collection[str] = ()
    tolerances: Mapping[str, float | str] = field(default_factory=dict)
    supplied: Mapping[str, tuple[float | None, str]] = field(default_factory=dict)
    fitted: Values = field(default_factory=dict)
    optional: Collection[str] = ()  # with no default, and yet not needed
    assumes_typical: bool = False  # tolerances, where none is stated

    def assumed(self, parameter: Parameter, value: object) -> float | None:
        """The tolerance that holds while none is stated, in the parameter's unit."""
        if not (self.assumes_typical and isinstance(value, int | float) and math.isfinite(value)):
            return None
        is_stated = parameter.name in self.values or parameter.name in self.supplied
        return parameter.typical_tolerance(value, stated=is_stated) or None

    def lacks(self, parameter: Parameter) -> bool:
        settled = (*self.values, *self.free, *self.supplied, *self.optional)
        return parameter.default is None and parameter.name not in settled


def constant_inputs(model: Model) -> list[Parameter]:
    """The inputs that a number can stand in for. A heater's is better given by its timing."""
    anything = (-float("inf"), float("inf"))
    return [
        Parameter(each.name, each.unit, each.help, each.default, bounds=anything, group=INPUTS)
        for each in model.inputs
        if each.name not in HEATER_INPUTS
    ]


@dataclass(frozen=True)
class ModelContext:
    """`run` may be from before the last edit: only what that left true is used."""

    model: Model
    settings: Modelling
    contact: Contact
    camera: Camera
    setup: Setup | None
    run: RunResult | None = field(repr=False)
    log_result: ContactResult | None = field(default=None, repr=False)  # where there is no `run`

    @property
    def fit(self) -> Fit | None:
        """The one that belongs to the study as it is."""
        return self.run.main_fit if self.run and self.run.setup == self.setup else None

    @property
    def free(self) -> tuple[str, ...]:
        given = self.settings.free
        return unset(self.model, self.settings.values) if given is None else given

    @cached_property
    def extras(self) -> list[Parameter]:
        """What the form asks for beside the model's own parameters."""
        return [*_heater_size(self.model, self.contact), *constant_inputs(self.model)]

    @cached_property
    def entries(self) -> Entries:
        optional = [signal.name for signal in self.model.inputs if signal.optional]
        given = {
            *self.free,
            *self.settings.inputs,
            *(n for n, x in self.settings.values.items() if x),
        }
        if self.contact.heater and self.contact.heater.temperature is not None:
            given.add(HEATER_TEMPERATURE)
        optional += [each.name for each in self.model.parameters if replacers(each) & given]
        return Entries(
            self.settings.values,
            self.free,
            self.settings.tolerances,
            self._logged | self._film,
            self.fit.values if self.fit else {},
            {*optional, *self.contact.values, *self.camera.values},
            self.settings.assume == "typical",
        )

    @property
    def form(self) -> tuple[list[Parameter], Entries]:
        """The form's rows and values. A start that the log missed is needed, and can be typed."""
        parameters, entries = [*self.model.parameters, *self.extras], self.entries
        heater = self.run.contact.heater if self.run and self.run.contact else None
        if heater and misses_the_start(heater):
            parameters = [replace(p, default=None) if p.name == "start" else p for p in parameters]
            supplied = {name: each for name, each in entries.supplied.items() if name != "start"}
            entries = replace(entries, supplied=supplied)
        return parameters, entries

    @property
    def units(self) -> dict[str, str]:
        """Of everything that the settings may name."""
        inputs = {each.name: each.unit for each in self.model.inputs}
        return inputs | {each.name: each.unit for each in (*self.model.parameters, *self.extras)}

    @property
    def fixed(self) -> list[str]:
        """What no fit of this run can vary."""
        return [*(each.name for each in self.extras), *self._film]

    @property
    def lacking(self) -> list[Parameter]:
        """What must still be given before the model can be fitted."""
        return [each for each in (*self.model.parameters, *self.extras) if self.entries.lacks(each)]

    @property
    def missing(self) -> list[str]:
        """The names of what is `lacking`, as they read within a sentence."""
        return [in_a_sentence(each.quantity.label) for each in self.lacking]

    @cached_property
    def values(self) -> dict[str, Any]:
        """Enough to run the model: typical values stand in for those that are still unknown."""
        fit = self.run.main_fit if self.run else None
        found = {n: fit.values[n] for n in fit.free} if fit and fit.model == self.model.name else {}
        fitted = {name: value for name, value in found.items() if name in self.free}
        values = typical_values(self.model.parameters) | self.settings.values | self.contact.values
        values |= fitted | self._heater[0]
        return {name: value for name, value in values.items() if name in _names_of(self.model)}

    @property
    def inputs(self) -> dict[str, Series]:
        readings, inputs = self._readings, self.channels | self._heater[1]
        driving = readings.heater_temperature if readings and not readings.heater else None
        if driving and is_driven(self.model, self.settings.values):
            inputs[HEATER_TEMPERATURE] = driving
        return inputs

    @cached_property
    def channels(self) -> dict[str, Series]:
        """The log's channel for each input that has one, whether chosen or found by its name."""
        with suppress(InputError):  # a channel is misnamed, which the run's error says
            if readings := self._readings:
                constants = [*self.settings.values, "heater"]
                return logged_inputs(self.model, readings.log, self.settings.inputs, constants)
        return {}

    @property
    def measured(self) -> list[tuple[str, Series]]:
        """The run's curves that the model's output can be laid over."""
        contact = self._readings.temperature if self._readings else None
        camera = None
        if (run := self.run) and (run.setup.camera, run.setup.contact) == (
            self.camera,
            self.contact,
        ):
            camera = run.camera_series(statistic=self.camera.statistic)
        both = (("Contact", contact), ("Camera", camera))
        unit = next(
            (s.unit for s in self.model.outputs if self.settings.output in (None, s.name)), ""
        )
        comparable = [(name, s) for name, s in both if s and unit in ("", "K", s.unit)]
        return [(name, series) for name, series in comparable if series.known().time.size]

    def times(self, end: float | None = None) -> Floats:
        """Until `end`; by default those of the readings, or long enough for the heat to arrive."""
        begin = self.measured[0][1].time[0] if self.measured and end is None else 0
        return np.linspace(begin, end or self.usual_end, _POINTS)

    @property
    def usual_end(self) -> float:
        if self.measured:
            return float(self.measured[0][1].time[-1])
        values = {key: x for key, x in self.values.items() if isinstance(x, int | float)}
        spans = [3 * values.get(key, 0) for key in ("duration", "period", "time_constant")]
        with suppress(KeyError, ZeroDivisionError):
            diffusivity = values.get("diffusivity") or values["conductivity"] / (
                values["density"] * values["specific_heat"]
            )
            spans.append(2 * (values.get("distance") or values["thickness"]) ** 2 / diffusivity)
        longest = max(span for span in spans if math.isfinite(span))
        return float(f"{values.get('start', 0) + (longest or _USUAL_END):.2g}")

    @property
    def _readings(self) -> ContactResult | None:
        is_current = self.run and self.run.setup.contact == self.contact
        return self.run.contact if self.run and is_current else self.log_result

    @cached_property
    def _heater(self) -> tuple[dict[str, float], dict[str, Series]]:
        heater = self._readings.heater if self._readings else None
        if heater and self.contact.heater:
            with suppress(InputError):  # the heater's size is not given yet
                return heater_values(heater, self.model, self.settings.values)
            timing = {"start": heater.start} | (
                {"duration": heater.duration} if heater.ends else {}
            )
            return timing, {}
        return {}, {}

    @property
    def _logged(self) -> dict[str, tuple[float | None, str]]:
        names = [*self.settings.inputs, *self.channels]
        if self.contact.heater and self.contact.heater.gives_power:
            heater = self._readings.heater if self._readings else None
            endless = heater and not heater.ends and "duration" not in self._heater[0]
            names += ["power", "start"] + ["duration"] * (not endless)
        return {name: (self._heater[0].get(name), "logged") for name in names}

    @property
    def _film(self) -> dict[str, tuple[float | None, str]]:
        """A run's film is its specimen's, whatever the model's values say."""
        if self.setup is None:
            return {}
        film = self.setup.film
        names = [p.name for p in self.model.parameters if p.name.startswith(FILM)]
        return {n: (getattr(film, n.removeprefix(FILM), None), "specimen") for n in names}


def in_a_sentence(name: str) -> str:
    """A label as it reads within a sentence: "Tube pitch" loses its capital, "Biot number" not."""
    return (
        name if name.startswith(_PROPER) or not name[1:2].islower() else name[0].lower() + name[1:]
    )


def unset(model: Model, values: dict[str, Any]) -> tuple[str, ...]:
    """What a fit varies unless it is told otherwise."""
    return tuple(name for name in model.unknowns if name not in values)


def _names_of(model: Model) -> set[str]:
    return {*(each.name for each in model.parameters), *(each.name for each in model.inputs)}


def _heater_size(model: Model, contact: Contact) -> list[Parameter]:
    """The size that turns logged watts into the model's power, if the model has none itself."""
    unit = next((each.unit for each in model.parameters if each.name == "power"), "")
    size = HEATER_SIZES.get(unit)
    if not (contact.heater and contact.heater.gives_power and size) or declares(model, size):
        return []
    return [Parameter(size, "m", f"The heater's, to turn its watts into {unit}", group="Heater")]
