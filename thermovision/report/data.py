"""The results for programs: JSON in SI units, with standard uncertainties."""

import math
from collections.abc import Mapping
from typing import Any

from thermovision.core.diagnostics import warnings_json
from thermovision.core.findings import Cell, Table
from thermovision.core.quantity import Quantity
from thermovision.core.version import __version__
from thermovision.measure.agreement import Agreement
from thermovision.modelling.fitting import Fit
from thermovision.pipeline.assessment import Assessment
from thermovision.pipeline.comparison import SpecimenResult
from thermovision.pipeline.pooling import scattered
from thermovision.pipeline.problems import SENSORS
from thermovision.pipeline.ranking import Ranking
from thermovision.pipeline.results import Results
from thermovision.pipeline.runs import RunResult
from thermovision.report.answer import answer
from thermovision.report.maps import run_maps_json
from thermovision.report.provenance import origins, shown_path


def to_json(results: Results) -> dict[str, Any]:
    panel = results.panel
    return _plain(
        {
            "title": results.study.title,
            "version": __version__,
            "answer": [str(paragraph) for paragraph in answer(results)],
            "specimens": [_specimen(specimen) for specimen in results.specimens],
            "ranking": _ranking(results.ranking),
            "assessment": _assessment(results.assessment),
            "panel": panel
            and {
                "films": [{"name": name, **vars(film)} for name, film in panel.films.items()],
                "ranking": _ranking(panel.ranking),
            },
            "analyses": [findings.to_json() for findings in results.analyses],
            **warnings_json(results.warnings),
            "errors": results.errors,
            "files": [
                {"path": shown_path(each.path, results), "files": each.files, "sha256": each.sha256}
                for _, each in origins(results)
            ],
        }
    )


def long_table(results: Results) -> Table:
    """The specimens' results, one to a row and in SI, to filter and to compute with."""
    rows: list[list[Cell]] = []
    for specimen in results.specimens:
        found = {sensor: dict(values) for sensor, values in specimen.apparent.items()}
        for sensor, resistance in specimen.film.by_sensor.items() if specimen.film else ():
            found.setdefault(sensor, {})["film_resistance"] = resistance
        rows += [
            [specimen.name, sensor, name, quantity.value, quantity.uncertainty, quantity.unit]
            for sensor, values in found.items()
            for name, quantity in values.items()
        ]
    headings = ["Specimen", "Sensor", "Quantity", "Value", "Standard uncertainty", "Unit"]
    return Table("In SI units", headings, rows)


def _specimen(specimen: SpecimenResult) -> dict[str, Any]:
    film = specimen.film
    return {
        "name": specimen.name,
        "reference": specimen.is_reference,
        **{sensor: specimen.apparent.get(sensor) for sensor in SENSORS},
        "relative": specimen.relative,
        "film_resistance": film and film.resistance,
        "film_conductivity": film and film.conductivity,
        "film_resistance_by_sensor": film and film.by_sensor,
        "cell": film and vars(film.cell),
        "runs": [_run(run) for run in specimen.runs],
    }


def _run(run: RunResult) -> dict[str, Any]:
    main = run.agreements[0] if run.agreements else None
    return {
        "name": run.setup.name,
        "excluded": run.setup.excluded,
        "offset": run.alignment and run.alignment.offset,
        "clock_drift": run.alignment and run.alignment.drift,
        "bias": main and main.bias,
        "rmse": main and main.rmse,
        "pairs": [_agreement(each) for each in run.agreements],
        "fits": _fits(run.fits),
        "residuals": {kind: fit.curves[0].rms for kind, fit in run.fits.items()},
        "film_fits": _fits(run.film_fits),
        "analyses": [each.to_json() for each in run.main_fit.analyses] if run.main_fit else [],
        "maps": run_maps_json(run),
        **warnings_json(run.warnings),
        "errors": [str(error) for error in run.errors],
    }


def _fits(fits: Mapping[str, Fit]) -> dict[str, Any]:
    return {kind: {n: scattered(fit, n) for n in fit.parameters} for kind, fit in fits.items()}


def _agreement(agreement: Agreement) -> dict[str, Any]:
    keys = "region", "channel", "bias", "rmse", "limits", "gain", "emissivity"
    return {key: getattr(agreement, key) for key in keys}


def _ranking(ranking: Ranking | None) -> dict[str, Any] | None:
    if ranking is None:
        return None
    pairs = [vars(pair) for pair in ranking.pairs]
    return {"quantity": ranking.quantity, "order": list(ranking.values), "pairs": pairs}


def _assessment(assessment: Assessment | None) -> dict[str, Any] | None:
    if assessment is None:
        return None
    return {
        **vars(assessment),
        "assumptions": [vars(each) for each in assessment.assumptions],
        "steps": [vars(each) for each in assessment.steps],
        "faults": [each.code for each in assessment.faults],
    }


def _plain(value: Any) -> Any:
    if isinstance(value, Quantity):
        return value.to_json()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
