"""The first page: the answer in plain words, one table and one figure."""

import numpy as np

from thermovision.core.findings import Cell, Plot, Table, Trace, label
from thermovision.core.quantity import COVERAGE, Quantity, format_number
from thermovision.pipeline.comparison import SpecimenResult
from thermovision.pipeline.films import CAPACITY, RESISTANCE
from thermovision.pipeline.pooling import ODD
from thermovision.pipeline.ranking import CONFIDENCE, MOST_RUNS, Pair, Ranking
from thermovision.pipeline.results import Results
from thermovision.report.blocks import (
    Block,
    Bullets,
    Figure,
    Section,
    heading,
    readable,
    readable_unit,
)
from thermovision.report.runs import is_still, overlay_plot, pictures
from thermovision.report.verdict import camera_verdict

_MOST_NAMED = 3


def answer_section(results: Results) -> Section:
    blocks: list[Block] = [*answer(results)]
    if cautions := _cautions(results):
        blocks.append(Bullets(cautions, alert=True))
    blocks += [block for block in (answer_table(results), _answer_figure(results)) if block]
    return Section("The answer", blocks)


def answer(results: Results) -> list[str]:
    """Paragraphs: which film is better and how surely, and whether the camera can be trusted."""
    paragraphs = [
        _which_film(results),
        _for_the_cell(results),
        _what_it_rests_on(results),
        camera_verdict(results),
    ]
    return [paragraph for paragraph in paragraphs if paragraph]


def answer_table(results: Results) -> Table | None:
    ranking = results.ranking
    order = list(ranking.values) if ranking else []
    specimens = sorted(
        results.specimens, key=lambda s: order.index(s.name) if s.name in order else len(order)
    )
    if not specimens:
        return None
    films = any(specimen.film for specimen in specimens)
    units = main_parameters(results)
    units = dict(list(units.items())[: 2 if films else 4])
    headings = ["Specimen", "Runs"]
    if films:
        headings += [heading(RESISTANCE, "m²·K/W"), "Cell warmer by (K)"]
    apparent = "apparent " * any(specimen.film for specimen in results.study.specimen)
    headings += [heading(apparent + name, unit) for name, unit in units.items()]
    rows = []
    for specimen in specimens:
        row: list[Cell] = [_titled(specimen, results), _runs_behind(specimen, bool(units or films))]
        if films:
            film = specimen.film
            row += [readable(film.resistance), film.cell.warming] if film else [None, None]
        found = next(iter(specimen.apparent.values()), {})
        rows.append([*row, *(readable(found.get(name)) for name in units)])
    return Table("Results, ± expanded uncertainty (k = 2)", headings, rows)


def _answer_figure(results: Results) -> Figure | None:
    if results.ranking:
        return ranking_plot(results.ranking)
    if runs := [run for run in results.runs if run.camera or run.contact]:
        return next(pictures(runs[0])) if is_still(runs[0]) else overlay_plot(runs[:1])
    return ranking_plot(results.panel.ranking) if results.panel else None


def ranking_plot(ranking: Ranking) -> Plot:
    quantities = list(ranking.values.values())
    factor, unit = readable_unit(quantities[0].unit)
    values = factor * np.array([each.value for each in quantities])
    errors = factor * COVERAGE * np.array([each.uncertainty for each in quantities])
    is_resistance = ranking.quantity == RESISTANCE
    name = "apparent conductivity" if ranking.quantity == "conductivity" else ranking.quantity
    places = np.arange(len(values), dtype=float)
    return Plot(
        f"{label(name)}: {'lower' if ranking.lower_is_better else 'higher'} is better",
        "",
        label(name, unit),
        [Trace(label(name), places, values, "bars" if is_resistance else "points", errors)],
        categories=[f"{place}. {name}" for place, name in enumerate(ranking.values, start=1)],
    )


def main_parameters(results: Results) -> dict[str, str]:
    """The unit of each fitted or derived parameter, by name."""
    return {
        name: quantity.unit
        for specimen in results.specimens
        for found in specimen.apparent.values()
        for name, quantity in found.items()
    }


def _what_would_tell(pair: Pair) -> str:
    if pair.more_runs is None:
        return f"Even {MOST_RUNS} more runs of each would not part the first two."
    more = _count(pair.more_runs, "more run")
    return f"If the first two differ as much as they seem to, about {more} of each would show it."


def _source(specimen: SpecimenResult) -> str | None:
    """The sensor whose results stand for the specimen."""
    return specimen.film.sensor if specimen.film else next(iter(specimen.apparent), None)


def _runs_behind(specimen: SpecimenResult, fitted: bool) -> int:
    runs = [run for run in specimen.runs if not run.setup.excluded]
    if not fitted:
        return sum(bool(run.camera or run.contact) for run in runs)
    return sum(_source(specimen) in (r.film_fits if specimen.film else r.fits) for r in runs)


def _titled(specimen: SpecimenResult, results: Results) -> str:
    notes = ["reference"] * specimen.is_reference
    if _source(specimen) == "camera" and "contact" in map(_source, results.specimens):
        notes.append("by camera")
    return f"{specimen.name} ({', '.join(notes)})" if notes else specimen.name


def _spoken(quantity: Quantity) -> str:
    """In the table's unit, so that two values in one sentence compare at a glance."""
    shown = readable(quantity)
    assert shown
    if shown.unit.startswith("10") and "×" not in shown.digits():
        return f"({shown.digits()}) × {shown.unit}"
    return str(quantity)


def _which_film(results: Results) -> str:
    ranking = results.ranking or (results.panel.ranking if results.panel else None)
    if not ranking:
        return _properties(results)
    best, *rest = ranking.values
    values = {name: _spoken(quantity) for name, quantity in ranking.values.items()}
    measure = {RESISTANCE: "thermal resistance", "conductivity": "apparent conductivity"}.get(
        ranking.quantity, "temperature on the lit panel"
    )
    if not rest:
        return f"The {measure} of “{best}” is {values[best]}. No other film was compared."
    of_films = ranking is not results.ranking or any(s.film for s in results.study.specimen)
    kind = "film" if of_films else "specimen"
    ties = [name for name in rest if not ranking.pair(best, name).significant]
    sure = f"{100 * CONFIDENCE:.0f} % confidence"
    if ties:
        text = (
            f"No {kind} is best for certain. “{best}” leads, with {_a(measure)} of "
            f"{values[best]}, but cannot be told apart from {_names(ties)} at {sure}."
        )
        text += f" {_what_would_tell(ranking.pair(best, rest[0]))}" * (rest[0] in ties)
    else:
        others = f"that {kind}" if len(rest) == 1 else f"every other {kind}"
        extreme = "lowest" if ranking.lower_is_better else "highest"
        text = (
            f"“{best}” {'keeps a cell coolest. It ' * of_films}has the {extreme} {measure}, "
            f"{values[best]}, against {values[rest[0]]} for “{rest[0]}”. "
            f"Its lead over {others} is real, at {sure}."
        )
    unsure = sum(not pair.significant and pair.better != best for pair in ranking.pairs)
    if unsure:
        text += f" Among the others, {_count(unsure, 'pair')} cannot be told apart."
    if ranking.quantity == "conductivity" and of_films:
        text += " This is the relative method: the films' own resistances were not found."
    return text


def _properties(results: Results) -> str:
    fitted = [specimen for specimen in results.specimens if specimen.apparent]
    if results.runs and all(run.setup.excluded for run in results.runs):
        return "Every run is excluded, so this report gives only each run's own results."
    if not fitted:
        measured = any(run.camera or run.contact for run in results.runs)
        tried = any(run.setup.model.name for run in results.runs)
        cause = "The model could not be fitted" if tried else "No model was fitted"
        return f"{cause}, so this report gives the measured curves." * measured
    specimen = fitted[0]
    sensor, found = next(iter(specimen.apparent.items()))
    values = ", ".join(f"{name.replace('_', ' ')} {q}" for name, q in list(found.items())[:3])
    has_film = any(run.setup.film for run in specimen.runs)
    values += ", with no film in the model" * has_film
    return f"For “{specimen.name}”, the {_sensor(sensor)} gives {values}. No films were compared."


def _for_the_cell(results: Results) -> str:
    films = {each.name: each.film for each in results.specimens if each.film}
    if not films or not results.ranking:
        return ""
    best, worst = list(results.ranking.values)[:1] + list(results.ranking.values)[-1:]
    effect = films[best].cell
    text = (
        f"At {format_number(results.study.cell.irradiance)} W/m², a cell behind “{best}” runs "
        f"{effect.warming} warmer than a bare one and loses {effect.relative_loss} of its power."
    )
    if worst != best:
        effect = films[worst].cell
        text += f" Behind “{worst}” that is {effect.warming} and {effect.relative_loss}."
    return text


def _what_it_rests_on(results: Results) -> str:
    effects = [
        specimen.film.capacity_effect
        for specimen in results.specimens
        if specimen.film and specimen.film.capacity_effect
        if CAPACITY not in dict(specimen.film.budget)
    ]
    if not effects:
        return ""
    return (
        "This takes each film's stated heat capacity as exact: an error of 1 % in it would move "
        f"the film's resistance by up to {format_number(max(effects), 2)} %. Give it a tolerance, "
        "or leave it out to have it fitted."
    )


def _cautions(results: Results) -> list[str]:
    cautions = []
    if results.errors:
        failed = [run.setup.title for run in results.runs if run.errors and not run.setup.excluded]
        named = f": {_names(failed)}" if failed else ""
        cautions.append(f"Part of the study could not be read or fitted{named}. See Warnings.")
    if excluded := [run.setup.title for run in results.runs if run.setup.excluded]:
        cautions.append(f"Excluded by the user: {_names(excluded)}.")
    if odd := [r.setup.title for r in results.runs if any(w.startswith(ODD) for w in r.warnings)]:
        cautions.append(f"Standing apart from their repeats, and still counted: {_names(odd)}.")
    if ranking := results.ranking:
        films = [specimen.name for specimen in results.study.specimen if specimen.film]
        if unranked := [name for name in films if name not in ranking.values]:
            cautions.append(f"Not ranked, for want of a result: {_names(unranked)}.")
        if ranking.pairs and all(_runs_behind(each, True) < 2 for each in results.specimens):
            cautions.append("No run was repeated, so the confidence allows for noise alone.")
    if results.warnings:
        count = _count(len(results.warnings), "warning")
        cautions.append(f"This report carries {count}: see Warnings.")
    return cautions


def _names(names: list[str]) -> str:
    quoted = [f"“{name}”" for name in names[:_MOST_NAMED]]
    quoted += [f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
    return quoted[0] if len(quoted) == 1 else f"{', '.join(quoted[:-1])} and {quoted[-1]}"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _a(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"


def _sensor(sensor: str) -> str:
    return "contact sensor" if sensor == "contact" else sensor
