"""Film against film: the ranking's evidence, and the lit panel beside it."""

from collections.abc import Iterator

from thermovision.core.findings import Cell, Table, label
from thermovision.core.quantity import Quantity, format_number
from thermovision.pipeline.comparison import Budget
from thermovision.pipeline.films import RESISTANCE
from thermovision.pipeline.problems import SENSORS
from thermovision.pipeline.ranking import CONFIDENCE, MOST_RUNS, Ranking
from thermovision.pipeline.results import Results
from thermovision.report.answer import main_parameters, ranking_plot
from thermovision.report.blocks import (
    Block,
    Picture,
    Section,
    heading,
    readable,
    readable_unit,
    shortened,
)


def films_section(results: Results) -> Section:
    tables = [
        pairs_table(results.ranking) if results.ranking else None,
        _films_table(results),
        _cell_table(results),
        _apparent_table(results),
        _relative_table(results),
    ]
    blocks: list[Block] = [table for table in tables if table and table.rows]
    return Section("Film against film" if results.ranking else "Properties", blocks)


def pairs_table(ranking: Ranking) -> Table:
    factor, unit = readable_unit(next(iter(ranking.values.values())).unit)
    unit = "K" if unit == "°C" else unit
    names = {name: f"{n}. {shortened(name, 26)}" for n, name in enumerate(ranking.values, start=1)}
    rows: list[list[Cell]] = []
    for pair in ranking.pairs:
        # A difference is given as the lead of the better one, so it is never negative.
        lead = abs(pair.difference.value)
        reach = (pair.interval[1] - pair.interval[0]) / 2
        size = Quantity(factor * lead, factor * pair.difference.uncertainty)
        ends = (size.round(factor * (lead + side * reach)) for side in (-1, 1))
        more = f"over {MOST_RUNS}" if pair.more_runs is None else pair.more_runs or None
        verdict = "yes" if pair.significant else "not shown"
        rows.append([names[pair.better], names[pair.worse], size, *ends, verdict, more])
    sizes = [f"{name} ({unit})" for name in ("Lead", "At least", "At most")]
    title = (
        f"Each pair by {ranking.quantity.replace('_', ' ')}, "
        f"with {100 * CONFIDENCE:.0f} % intervals that allow for the number of pairs"
    )
    return Table(title, ["Better", "Worse", *sizes, "Real?", "More runs (of each)"], rows)


def _films_table(results: Results) -> Table:
    rows: list[list[Cell]] = [
        [
            specimen.name,
            1e3 * described.film.thickness,
            *(readable(specimen.film.by_sensor.get(sensor)) for sensor in SENSORS),
            specimen.film.conductivity,
        ]
        for specimen, described in zip(results.specimens, results.study.specimen, strict=True)
        if specimen.film and described.film
    ]
    resistances = [heading(f"resistance by {sensor}", "m²·K/W") for sensor in SENSORS]
    headings = ["Film", "Thickness (mm)", *resistances, "Conductivity (W/(m·K))"]
    return Table("Each film's own properties", headings, rows)


def _cell_table(results: Results) -> Table:
    cell = results.study.cell
    rows: list[list[Cell]] = [
        [each.name, *vars(each.film.cell).values()] for each in results.specimens if each.film
    ]
    title = (
        f"A cell with the film on both faces, at {format_number(cell.irradiance)} W/m² "
        f"in air of {format_number(cell.air_temperature)} °C"
    )
    headings = ["Temperature (°C)", "Warmer than bare (K)", "Power lost (W/m²)", "Power lost (%)"]
    return Table(title, ["Film", *headings], rows)


def _apparent_table(results: Results) -> Table:
    units = main_parameters(results)
    rows: list[list[Cell]] = [
        [specimen.name, sensor, *(readable(found.get(name)) for name in units)]
        for specimen in results.specimens
        for sensor, found in specimen.apparent.items()
    ]
    headings = ["Specimen", "Sensor", *(heading(name, unit) for name, unit in units.items())]
    return Table("Apparent properties: the fit with no film in the model", headings, rows)


def _relative_table(results: Results) -> Table:
    found = [(s.name, *item) for s in results.specimens for item in s.relative.items() if item[1]]
    names = list(dict.fromkeys(name for *_, changes in found for name in changes))
    rows: list[list[Cell]] = [
        [specimen, sensor, *map(changes.get, names)] for specimen, sensor, changes in found
    ]
    headings = ["Specimen", "Sensor", *(label(name, "%") for name in names)]
    return Table("The relative method: apparent properties against the reference's", headings, rows)


def panel_section(results: Results) -> Section:
    panel, described = results.panel, results.study.panel
    if not panel or not described:
        return Section("The lit panel", [])
    transient = list(results.ranking.values) if results.ranking else []
    rows: list[list[Cell]] = [
        [
            name,
            ", ".join(film.regions),
            film.temperature,
            film.dimension,
            place,
            transient.index(name) + 1 if name in transient else None,
        ]
        for place, (name, film) in enumerate(panel.films.items(), start=1)
    ]
    headings = [
        "Film",
        "Regions",
        "Temperature (°C)",
        "Fractal dimension",
        "Rank",
        "Rank by the runs",
    ]
    blocks: list[Block] = []
    common = [name for name in panel.films if name in transient]
    if len(common) > 1:
        same = common == [name for name in transient if name in common]
        order = "the same" if same else "a different"
        blocks.append(f"The panel and the runs put the films in {order} order.")
    blocks.append(Table("Regions by film, ± from their scatter alone", headings, rows))
    blocks += [pairs_table(panel.ranking)] if panel.ranking.pairs else []
    outlines = {region.name: region.outline() for region in described.regions}
    frame = panel.frame
    blocks.append(
        Picture("The panel", frame.temperature, "Temperature (°C)", outlines, frame.clipped)
    )
    return Section("The lit panel", [*blocks, ranking_plot(panel.ranking)])


def budgets_section(results: Results) -> Section:
    rows: list[list[Cell]] = []
    for specimen in results.specimens:
        if film := specimen.film:
            rows += _budget_rows(specimen.name, RESISTANCE, film.resistance, film.budget)
            continue
        for sensor, found in list(specimen.apparent.items())[:1]:
            for name, quantity in found.items():
                rows += _budget_rows(specimen.name, name, quantity, specimen.budgets[sensor][name])
    headings = ["Specimen", "Result", "Source", "Standard uncertainty", "Share of variance (%)"]
    blocks: list[Block] = [Table("Largest source first", headings, rows)] if rows else []
    return Section("Uncertainty budgets", [_exact_values(results), *blocks] if blocks else [])


def _exact_values(results: Results) -> str:
    given = {name for run in results.runs for name in run.setup.model.tolerances}
    text = "A value that has no tolerance in the study counts as exact."
    if not given:
        text += " This study gives none, so errors of length, density and power are not included."
    return text


def _budget_rows(specimen: str, name: str, total: Quantity, budget: Budget) -> Iterator[list[Cell]]:
    factor, _ = readable_unit(total.unit)
    for place, (source, size) in enumerate(budget):
        share = round(100 * (size / total.uncertainty) ** 2, 1)
        lead = [specimen, heading(name, total.unit)] if place == 0 else ["", ""]
        yield [*lead, source.replace("_", " "), float(f"{factor * size:.2g}"), share]
