"""The first page: the answer in plain words, one table and one figure."""

import numpy as np

from thermovision.core.findings import Cell, Plot, Table, Trace, label
from thermovision.core.quantity import COVERAGE, format_number
from thermovision.report.blocks import Block, Bullets, Section, heading, readable, readable_unit
from thermovision.report.runs import overlay_plot
from thermovision.study.comparison import SpecimenResult
from thermovision.study.films import CAPACITY, RESISTANCE
from thermovision.study.pipeline import Results
from thermovision.study.ranking import CONFIDENCE, MOST_RUNS, Pair, Ranking

_MOST_NAMED = 3


def answer_section(results: Results) -> Section:
    blocks: list[Block] = [*answer(results)]
    if cautions := _cautions(results):
        blocks.append(Bullets(cautions, alert=True))
    blocks += [block for block in (answer_table(results), answer_plot(results)) if block]
    return Section("The answer", blocks)


def answer(results: Results) -> list[str]:
    """Paragraphs: which film is better and how surely, and whether the camera can be trusted."""
    paragraphs = [
        _which_film(results),
        _for_the_cell(results),
        _what_it_rests_on(results),
        _the_camera(results),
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
    headings += [heading(f"apparent {n}" if films else n, unit) for n, unit in units.items()]
    rows = []
    for specimen in specimens:
        counted = sum(
            not run.setup.excluded and bool(run.fits or not units) for run in specimen.runs
        )
        row: list[Cell] = [_titled(specimen), counted]
        if films:
            film = specimen.film
            row += [readable(film.resistance), film.cell.warming] if film else [None, None]
        found = next(iter(specimen.apparent.values()), {})
        rows.append([*row, *(readable(found.get(name)) for name in units)])
    return Table("Results, ± expanded uncertainty (k = 2)", headings, rows)


def answer_plot(results: Results) -> Plot | None:
    if results.ranking:
        return ranking_plot(results.ranking)
    if runs := [run for run in results.runs if run.footage or run.readings]:
        return overlay_plot(runs[:1])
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
        return f"Even {MOST_RUNS} more runs of each would not part it from “{pair.worse}”."
    return f"About {_count(pair.more_runs, 'more run')} of each would part it from “{pair.worse}”."


def _titled(specimen: SpecimenResult) -> str:
    return f"{specimen.name} (reference)" if specimen.is_reference else specimen.name


def _which_film(results: Results) -> str:
    ranking = results.ranking or (results.panel.ranking if results.panel else None)
    if not ranking:
        return _properties(results)
    best, *rest = ranking.values
    measure = {RESISTANCE: "thermal resistance", "conductivity": "apparent conductivity"}.get(
        ranking.quantity, "temperature on the lit panel"
    )
    if not rest:
        return f"The {measure} of “{best}” is {ranking.values[best]}. No other film was compared."
    ties = [name for name in rest if not ranking.pair(best, name).significant]
    sure = f"{100 * CONFIDENCE:.0f} % confidence"
    if ties:
        pair = ranking.pair(best, ties[0])
        text = (
            f"No film is best for certain. “{best}” leads, with {_a(measure)} of "
            f"{ranking.values[best]}, but cannot be told apart from {_names(ties)} at {sure}. "
            f"{_what_would_tell(pair)}"
        )
    else:
        others = "that film" if len(rest) == 1 else "every other film"
        extreme = "lowest" if ranking.lower_is_better else "highest"
        text = (
            f"“{best}” keeps a cell coolest. It has the {extreme} {measure}, "
            f"{ranking.values[best]}, against {ranking.values[rest[0]]} for “{rest[0]}”. "
            f"Its lead over {others} is real, at {sure}."
        )
    unsure = sum(not pair.significant and pair.better != best for pair in ranking.pairs)
    if unsure:
        text += f" Among the others, {_count(unsure, 'pair')} cannot be told apart."
    if ranking.quantity == "conductivity":
        text += " This is the relative method: the films' own resistances were not found."
    return text


def _properties(results: Results) -> str:
    fitted = [specimen for specimen in results.specimens if specimen.apparent]
    if not fitted:
        measured = any(run.footage or run.readings for run in results.runs)
        return "No model was fitted, so this report gives the measured curves." * measured
    specimen = fitted[0]
    sensor, found = next(iter(specimen.apparent.items()))
    values = ", ".join(f"{name.replace('_', ' ')} {q}" for name, q in list(found.items())[:3])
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


def _the_camera(results: Results) -> str:
    agreements = [
        run.agreements[0] for run in results.runs if run.agreements and not run.setup.excluded
    ]
    if not agreements:
        return ""
    bias = float(np.mean([each.bias.value for each in agreements]))
    rms = float(np.sqrt(np.mean([each.rmse.value**2 for each in agreements])))
    rise = float(np.mean([np.ptp(each.contact) for each in agreements]))
    text = (
        f"The camera reads {format_number(abs(bias), 2)} K {'above' if bias > 0 else 'below'} the "
        f"contact sensor. With that and its late start removed, the two agree to "
        f"{format_number(rms, 2)} K rms on a rise of {format_number(rise, 2)} K."
    )
    ratios = [
        found["camera"]["conductivity"].value / found["contact"]["conductivity"].value
        for found in (specimen.apparent for specimen in results.specimens)
        if all("conductivity" in found.get(sensor, {}) for sensor in ("camera", "contact"))
    ]
    if ratios:
        apart = 100 * max(abs(ratio - 1) for ratio in ratios)
        text += f" Their conductivities differ by {format_number(apart, 2)} % at most."
    return text


def _cautions(results: Results) -> list[str]:
    cautions = []
    if results.errors:
        failed = [run.setup.title for run in results.runs if run.errors and not run.setup.excluded]
        named = f": {_names(failed)}" if failed else ""
        cautions.append(f"Part of the study could not be read or fitted{named}. See Warnings.")
    if excluded := [run.setup.title for run in results.runs if run.setup.excluded]:
        cautions.append(f"Excluded by the user: {_names(excluded)}.")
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
