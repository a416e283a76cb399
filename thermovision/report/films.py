"""The evidence for a ranking: each pair, each sensor, the cell, and the lit panel."""

from itertools import pairwise

import numpy as np

from thermovision.core.findings import Cell, Plot, Table, Trace, label
from thermovision.core.quantity import COVERAGE, Quantity, format_number
from thermovision.pipeline.films import RESISTANCE
from thermovision.pipeline.problems import SENSORS
from thermovision.pipeline.ranking import CONFIDENCE, Ranking
from thermovision.pipeline.results import Results
from thermovision.report.blocks import (
    Block,
    Picture,
    Section,
    heading,
    readable,
    readable_unit,
    shortened,
)
from thermovision.report.properties import column_heading, main_parameters, shown
from thermovision.report.wording import SENSOR_NAMES

_MOST_PAIRS = 28
_RANKED = {RESISTANCE: "thermal resistance", "conductivity": "apparent conductivity"}


def comparison_section(results: Results) -> Section:
    tables = [
        pairs_table(results.ranking) if results.ranking else None,
        _films_table(results),
        _cell_table(results),
    ]
    blocks: list[Block] = [table for table in tables if table and table.rows]
    return Section("Comparison", blocks)


def properties_section(results: Results) -> Section:
    """Each specimen's properties by each sensor, where page one does not have them all."""
    has_more = len(main_parameters(results)) > 5 or any(
        each.film or len(each.apparent) > 1 or each.relative for each in results.specimens
    )
    tables = (_apparent_table(results), _relative_table(results)) if has_more else ()
    return Section("Properties by sensor", [table for table in tables if table.rows])


def ranking_plot(ranking: Ranking) -> Plot:
    quantities = list(ranking.values.values())
    factor, unit = readable_unit(quantities[0].unit)
    values = factor * np.array([each.value for each in quantities])
    errors = factor * COVERAGE * np.array([each.uncertainty for each in quantities])
    is_resistance = ranking.quantity == RESISTANCE
    name = _RANKED.get(ranking.quantity, ranking.quantity)
    places = np.arange(len(values), dtype=float)
    return Plot(
        f"{label(name)}: {'lower' if ranking.lower_is_better else 'higher'} is better",
        "",
        label(name, unit),
        [Trace(label(name), places, values, "bars" if is_resistance else "points", errors)],
        categories=[f"{place}. {name}" for place, name in enumerate(ranking.values, start=1)],
    )


def pairs_table(ranking: Ranking) -> Table:
    factor, unit = readable_unit(next(iter(ranking.values.values())).unit)
    unit = "K" if unit == "°C" else unit
    names = {name: f"{n}. {shortened(name, 26)}" for n, name in enumerate(ranking.values, start=1)}
    rows: list[list[Cell]] = []
    is_long = len(ranking.pairs) > _MOST_PAIRS
    neighbours = [ranking.pair(*each) for each in pairwise(ranking.values)]
    for pair in neighbours if is_long else ranking.pairs:
        reach = factor * (pair.interval[1] - pair.interval[0]) / 2
        digits = Quantity(0.0, reach / COVERAGE)
        sizes = map(digits.round, (factor * abs(pair.difference.value), reach))
        verdict = "yes" if pair.significant else "no"
        rows.append([names[pair.better], names[pair.worse], *sizes, verdict])
    headings = [f"{name} ({unit})" for name in ("Difference", "Least significant difference")]
    measure = _RANKED.get(ranking.quantity, ranking.quantity)
    title = (
        f"{'Neighbours' if is_long else 'Pairs'} by {measure}"
        f", tested at {100 * CONFIDENCE:.0f} % confidence for all pairs together"
    )
    return Table(title, ["First", "Second", *headings, "Significant"], rows)


def _films_table(results: Results) -> Table | None:
    """Only where two sensors give a resistance each."""
    films = {each.name: each.film.by_sensor for each in results.specimens if each.film}
    if all(len(found) < 2 for found in films.values()):
        return None
    rows: list[list[Cell]] = [
        [name, *(readable(found.get(sensor)) for sensor in SENSORS)]
        for name, found in films.items()
    ]
    headings = [heading(SENSOR_NAMES[sensor], "m²·K/W") for sensor in SENSORS]
    return Table("Thermal resistance by each sensor", ["Film", *headings], rows)


def _cell_table(results: Results) -> Table:
    cell = results.study.cell
    rows: list[list[Cell]] = [
        [name, effect.temperature, effect.warming, effect.power_loss, effect.relative_loss]
        for name, effect in ((s.name, s.film.cell) for s in results.specimens if s.film)
    ]
    title = (
        f"A cell with the film on both faces, at {format_number(cell.irradiance)} W/m² "
        f"in air of {format_number(cell.air_temperature)} °C"
    )
    films = [each.film for each in results.study.specimen if each.film]
    if all(film.absorptance is None and film.emissivity is None for film in films):
        title += ", if the films differed only in resistance"
    headings = ["Temperature (°C)", "Warmer than bare (K)", "Power lost (W/m²)", "Power lost (%)"]
    return Table(title, ["Film", *headings], rows)


def _apparent_table(results: Results) -> Table:
    kinds = main_parameters(results)
    rows: list[list[Cell]] = [
        [specimen.name, sensor, *(shown(kind, found.get(name)) for name, kind in kinds.items())]
        for specimen in results.specimens
        for sensor, found in specimen.apparent.items()
    ]
    headings = ["Specimen", "Sensor", *map(column_heading, kinds.values())]
    has_films = any(each.film for each in results.study.specimen)
    title = "Apparent properties: the fit with no film in the model" if has_films else ""
    return Table(title, headings, rows)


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
        return Section("Lit panel", [])
    transient = list(results.ranking.values) if results.ranking else []
    rows: list[list[Cell]] = [
        [
            name,
            ", ".join(film.regions),
            film.temperature,
            film.emissivity,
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
        "Emissivity",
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
    blocks.append(
        Table("Regions by film, ± from their scatter and their emissivity", headings, rows)
    )
    blocks += [pairs_table(panel.ranking)] if panel.ranking.pairs else []
    outlines = {region.name: region.outline() for region in described.regions}
    frame = panel.frame
    blocks.append(
        Picture("Thermograph", frame.temperature, "Temperature (°C)", outlines, frame.clipped)
    )
    return Section("Lit panel", [*blocks, ranking_plot(panel.ranking)])
