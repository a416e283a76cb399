"""The first page: the answer to the study's own question, its caveats, one table and a figure."""

from collections.abc import Sequence
from itertools import accumulate

from thermovision.core.diagnostics import OTHER, Diagnostic
from thermovision.core.findings import Cell, Table
from thermovision.core.quantity import COVERAGE
from thermovision.pipeline.comparison import SpecimenResult
from thermovision.pipeline.films import RESISTANCE
from thermovision.pipeline.ranking import Ranking
from thermovision.pipeline.results import Results
from thermovision.report.blocks import Block, Bullets, Figure, Section, heading, readable
from thermovision.report.camera_verdict import camera_verdict
from thermovision.report.film_verdict import (
    FAULTS,
    ONE_MOUNTING,
    film_verdict,
    ranking_headline,
    ties,
)
from thermovision.report.films import ranking_plot
from thermovision.report.fits import fit_plots
from thermovision.report.maps import map_pictures
from thermovision.report.properties import column_heading, main_parameters, own_result, shown
from thermovision.report.runs import is_still, overlay_plot, pictures
from thermovision.report.runs_chart import runs_chart
from thermovision.report.wording import counted, quoted, ranges
from thermovision.study.report import Chart

_CAPTION = "Results, ± expanded uncertainty (k = 2)"
_ODD_RUN = "odd_run"
_TOLD_ALREADY = (*FAULTS, ONE_MOUNTING, _ODD_RUN)
_ROOM = 800  # characters of warnings on page one


def answer_section(results: Results) -> Section:
    headline, *paragraphs = answer(results)
    blocks: list[Block] = [headline, *paragraphs]
    if cautions := _cautions(results):
        # What may overturn the answer stands right beneath it.
        is_grave = results.errors or any(each.severity == "serious" for each in results.warnings)
        blocks.insert(1 if is_grave else len(blocks), Bullets(cautions, alert=True))
    blocks += [table] if (table := answer_table(results)) else []
    return Section("Result", [*blocks, *_answer_figures(results)])


def answer(results: Results) -> list[str]:
    """The headline, and paragraphs on how sure it is, what to do next, and the camera."""
    if ranking := _film_ranking(results):
        paragraphs = film_verdict(results, ranking)
    else:
        paragraphs = own_result(results)
        if results.ranking:
            paragraphs.insert(1, ranking_headline(results.ranking, "specimen"))
    return list(filter(None, [*paragraphs, camera_verdict(results)]))


def answer_table(results: Results) -> Table | None:
    if results.ranking and results.ranking.quantity == RESISTANCE:
        return _films_table(results, results.ranking)
    kinds = dict(list(main_parameters(results).items())[:5])
    if not kinds:
        return None
    rows: list[list[Cell]] = []
    for specimen in results.specimens:
        found = next(iter(specimen.apparent.values()), {})
        values = (shown(kind, found.get(name)) for name, kind in kinds.items())
        rows.append([_titled(specimen, results), _runs_behind(specimen), *values])
    apparent = ", with no film in the model" * any(s.film for s in results.study.specimen)
    headings = ["Specimen", "Runs", *map(column_heading, kinds.values())]
    return Table(_CAPTION + apparent, headings, rows)


def _film_ranking(results: Results) -> Ranking | None:
    if any(specimen.film for specimen in results.study.specimen) and results.ranking:
        return results.ranking
    fitted = any(specimen.apparent for specimen in results.specimens)
    return results.panel.ranking if results.panel and not fitted else None


def _films_table(results: Results, ranking: Ranking) -> Table:
    specimens = {specimen.name: specimen for specimen in results.specimens}
    numbers = {name: number for number, name in enumerate(ranking.values, start=1)}
    rows: list[list[Cell]] = [
        [
            f"{number}. {_titled(specimens[name], results)}",
            _runs_behind(specimens[name]),
            readable(film.resistance),
            film.conductivity
            if film.resistance.value > COVERAGE * film.resistance.uncertainty
            else None,
            ranges([numbers[other] for other in ties(ranking, name)]) or "–",
        ]
        for name, number in numbers.items()
        if (film := specimens[name].film)
    ]
    headings = [
        "Film",
        "Runs",
        heading("thermal resistance", "m²·K/W"),
        heading("conductivity", "W/(m·K)"),
        "Cannot be told apart from",
    ]
    reference = next((each.name for each in results.specimens if each.is_reference), None)
    return Table(_CAPTION + f", against “{reference}”" * bool(reference), headings, rows)


def _answer_figures(results: Results) -> Sequence[Figure]:
    if ranking := _film_ranking(results):
        return [ranking_plot(ranking)]
    runs = [run for run in results.runs if (run.camera or run.contact) and not run.setup.excluded]
    if fitted := [run for run in runs if run.fits]:
        return [*fit_plots(fitted)][:2]
    if mapped := next((run for run in runs if run.maps), None):
        first = next(iter(map_pictures(mapped.maps[0][1], mapped.setup.camera).values()))
        return [first, *[*pictures(mapped, results.study.display)][:1]]
    if runs and is_still(runs[0]):
        return [*pictures(runs[0], results.study.display)][:1]
    if runs:
        curves = runs_chart(results, Chart(show="temperature"))[0]
        alone = len(runs) == 1 and not runs[0].contact
        shown = overlay_plot(runs, every_region=True) if alone else curves
        return [*[*pictures(runs[0], results.study.display)][:1], *[shown] * bool(shown.traces)]
    return [plot for findings in results.analyses for plot in findings.plots[:1]][:2]


def _source(specimen: SpecimenResult) -> str | None:
    """The sensor whose results stand for the specimen."""
    return specimen.film.sensor if specimen.film else next(iter(specimen.apparent), None)


def _runs_behind(specimen: SpecimenResult) -> int:
    runs = [run for run in specimen.runs if not run.setup.excluded]
    return sum(_source(specimen) in (r.film_fits if specimen.film else r.fits) for r in runs)


def _titled(specimen: SpecimenResult, results: Results) -> str:
    notes = ["reference"] * specimen.is_reference
    if _source(specimen) == "camera" and "contact" in map(_source, results.specimens):
        notes.append("by camera")
    return f"{specimen.name} ({', '.join(notes)})" if notes else specimen.name


def _cautions(results: Results) -> list[str]:
    cautions = []
    if results.errors:
        failed = [run.setup.title for run in results.runs if run.errors and not run.setup.excluded]
        named = f": {quoted(failed)}" if failed else ""
        first = results.errors[0]
        detail = f". {first}" if len(results.errors) == 1 else f"{named}. See Warnings."
        cautions.append(f"Part of the study could not be read or fitted{detail}")
    cautions += _gravest(results.warnings)
    if excluded := [run.setup.title for run in results.runs if run.setup.excluded]:
        cautions.append(f"Excluded by the user: {quoted(excluded)}.")
    if odd := [r.setup.title for r in results.runs if any(w.code == _ODD_RUN for w in r.warnings)]:
        cautions.append(f"Unlike their repeats, and still counted: {quoted(odd)}.")
    if ranking := results.ranking:
        films = [specimen.name for specimen in results.study.specimen if specimen.film]
        if unranked := [name for name in films if name not in ranking.values]:
            cautions.append(f"Not ranked, for lack of a result: {quoted(unranked)}.")
    return cautions


def _gravest(warnings: tuple[Diagnostic, ...]) -> list[str]:
    """The first few that need acting on, one of each kind, and how many more there are."""
    untold = [w for w in warnings if w.severity != "note" and w.code not in _TOLD_ALREADY]
    kinds = list({w if w.code == OTHER else w.code: w for w in reversed(untold)}.values())
    kinds.sort(key=untold.index)
    first = kinds[: max(1, sum(length <= _ROOM for length in accumulate(map(len, kinds))))]
    more = len(untold) - len(first)
    return [*first, *[f"See Warnings for {counted(more, 'more warning')}."] * bool(more)]
