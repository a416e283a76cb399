"""The interval that a planned film comparison would give, before anything is measured."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from thermovision.core.arrays import Floats
from thermovision.core.errors import InputError
from thermovision.core.findings import Cell, Findings, Table
from thermovision.core.progress import SILENT, Progress
from thermovision.core.quantity import Quantity
from thermovision.core.series import Series
from thermovision.core.settings import Positive, Settings
from thermovision.core.units import QuantityType
from thermovision.modelling.contract import Model, Values
from thermovision.modelling.fitting import Curve
from thermovision.modelling.registry import find_model
from thermovision.modelling.settings import FitSettings
from thermovision.modelling.simulation import simulate
from thermovision.modelling.tolerances import half_width
from thermovision.modelling.values import known_values, typical_values
from thermovision.pipeline.assessment import Assessment
from thermovision.pipeline.films import RESISTANCE, at_the_heater, described, unlogged_heaters
from thermovision.pipeline.joint.assessing import assess_plan
from thermovision.pipeline.joint.observation import MOST_POINTS
from thermovision.pipeline.joint.tolerances import Measured
from thermovision.pipeline.problems import FILM, Problem, declares
from thermovision.study.document import Film, Run, Setup, Specimen, Study, only
from thermovision.study.storage import load_study

_USUAL_MODEL = "pulse.stack"
_USUAL_FILM = Specimen(name="A typical film", film=Film(thickness=4e-4))
_START, _PULSE = 0.07, 0.04  # of the record's length, where the study gives neither


class Conditions(Settings):
    """How the runs will be made. The rig itself is what the study's [model] says."""

    runs: Annotated[int, Field(ge=1, le=20), QuantityType("Runs of each specimen")] = Field(
        default=3, description="For a specimen that has none in the study."
    )
    length: Annotated[Positive, QuantityType("Length of a record", "s")] = 700.0
    interval: Annotated[Positive, QuantityType("Time between rows", "s")] = 1.0
    noise: Annotated[Positive, QuantityType("Sensor noise (RMS)", "K", plausible=(1e-5, 1))] = 0.005
    rise: Annotated[Positive, QuantityType("Peak rise at the sensor", "K")] = Field(
        default=2.5, description="Sets the power, if the study gives none."
    )
    air: Literal["open", "closed"] = Field(
        default="open", title="Air", description="Closed: the rig stands in a box."
    )
    rested: bool = Field(default=True, title="The block rests fully between runs")
    remount: bool = Field(default=False, title="Remounted for each run")
    heater_temperature: bool = Field(default=False, title="The heater's temperature is logged")


def plan(study: Study, conditions: Conditions, progress: Progress = SILENT) -> Assessment:
    """The forecast for the study's rig and films. Its files are not read.

    What it lacks is filled in: a bare reference, a film, runs, and the model's typical values.
    Every film is taken to conduct as a typical polymer does.
    """
    if not 20 <= conditions.length / conditions.interval <= 1e7:
        cause = "A record needs from 20 to 10 million rows."
        raise InputError(None, cause, "Change its length, or the time between rows.")
    study = _completed(study, conditions)
    curves = [
        curve
        for setup in study.setups()
        if not setup.excluded and (setup.film or setup.specimen == study.reference_name)
        for curve in _curves(study, setup, conditions)
    ]
    if not any(RESISTANCE in each.starts for each in curves):
        raise InputError(None, "Every run of a film is excluded.", "Include at least one.")
    # Rows beyond those that the fit takes are averaged, which lowers their noise.
    rows_in_one = max(conditions.length / conditions.interval / MOST_POINTS, 1)
    return assess_plan(
        curves,
        unlogged_heaters(curves),
        conditions.noise / rows_in_one**0.5,
        shielded=conditions.air == "closed",
        rested=conditions.rested,
        progress=progress,
    )


def plan_file(path: Path | None, values: Values, conditions: Mapping[str, Any]) -> Findings:
    """The forecast for a study file, or for none, with `values` over those of its model."""
    study = load_study(path) if path else Study()
    study = study.changed(model=study.model.changed(values={**study.model.values, **values}))
    return plan_findings(plan(study, Conditions.parse(conditions)))


def plan_findings(assessment: Assessment) -> Findings:
    """The forecast as tables, for the terminal, the window and notebooks."""
    steps: list[list[Cell]] = [[s.action, _percent(s.interval)] for s in assessment.steps]
    sources: list[list[Cell]] = [
        [each.label, each.size, each.source, _percent(each.share)]
        for each in assessment.assumptions
        if each.share >= 0.005
    ]
    tables = [
        Table("What would narrow it", ["One change", "Interval to expect (± %)"], steps),
        Table("What it is made of", ["Source of error", "Size", "Size from", "Share (%)"], sources),
    ]
    return Findings(
        "Forecast for a planned film comparison",
        {"interval": Quantity(_percent(assessment.interval), unit="%")},
        tables=[table for table in tables if table.rows],
        notes=[
            "The interval is the expanded uncertainty (k = 2) of a film's thermal resistance, if "
            "the film conducts 0.25 W/(m·K). Two films must differ by about twice that to be told "
            "apart. Values that the study does not give are the model's typical ones."
        ],
    )


def _percent(share: float) -> float:
    return float(f"{100 * share:.2g}")


def _completed(study: Study, conditions: Conditions) -> Study:
    specimens = list(study.specimen)
    if not any(each.film for each in specimens):
        specimens.append(_USUAL_FILM)
    if all(each.film for each in specimens):
        specimens.insert(0, Specimen(name="The bare block"))
    for index, specimen in enumerate(specimens):
        runs = specimen.run or (Run(),) * conditions.runs
        if conditions.remount:
            runs = tuple(run.changed(mounting=number) for number, run in enumerate(runs))
        specimens[index] = specimen.changed(run=runs)
    reference = study.reference or next(each.name for each in specimens if not each.film)
    return study.changed(specimen=specimens, reference=reference)


def _curves(study: Study, setup: Setup, conditions: Conditions) -> Iterator[Measured]:
    model = find_model(setup.model.name or _USUAL_MODEL)
    if not declares(model, RESISTANCE):
        raise InputError(model.name, "This model has no film.", "Choose pulse.stack or step.stack.")
    if wrong := next(setup.film.implausible(), None) if setup.film else None:
        raise InputError(setup.specimen, wrong, "Correct the film's value.")
    row = max(conditions.interval, conditions.length / (MOST_POINTS - 1))
    time = np.arange(0, conditions.length, row)
    values = _values(model, setup, time, conditions)
    tolerances = {
        name: half_width(model, name, size, known_values(model, values))
        for name, size in setup.model.tolerances.items()
        if not name.startswith(FILM)
    }
    free = setup.model.free or [name for name in model.unknowns if name not in setup.model.values]
    free = [name for name in free if not name.startswith(FILM)]
    settings = only(setup.model, FitSettings).changed(
        values=values, tolerances=tolerances, free=free
    )
    curve = Curve(Series(time, np.zeros(len(time))), setup.contact.values)
    problem = Problem(model, (curve,), settings)
    sensor = described(study, setup, problem, "contact", known_values(model, values))
    switches = values["start"], values["start"] + values.get("duration", np.inf)
    sensor = replace(
        sensor,
        row=conditions.interval,
        switches=tuple(each for each in switches if each < time[-1]),
    )
    yield sensor
    if conditions.heater_temperature or (setup.contact.heater and setup.contact.heater.temperature):
        yield at_the_heater(sensor, curve)


def _values(model: Model, setup: Setup, time: Floats, conditions: Conditions) -> dict[str, Any]:
    """The study's values, over typical ones and a heating that suits the record."""
    given = {name: x for name, x in setup.model.values.items() if not name.startswith(FILM)}
    given = {name: x for name, x in known_values(model, given).items() if name in given}
    values = typical_values(model.parameters) | {"start": time[max(int(_START * len(time)), 1)]}
    if "duration" in values:
        values["duration"] = time[max(int(_PULSE * len(time)), 1)]
    values |= given
    peak = float(np.max(next(iter(simulate(model, time, values).outputs.values())).values))
    if not peak > 1e-6 * conditions.noise:
        cause = f"The heat does not reach the sensor within the record's {conditions.length:g} s."
        raise InputError(model.name, cause, "Lengthen the record, or check start and distance.")
    if "power" not in given:
        values["power"] *= conditions.rise / peak
    return {name: x if isinstance(x, str) else float(x) for name, x in values.items()}
