"""What the intervals rest on, and what would narrow them."""

import math
from collections.abc import Iterator

from thermovision.core.findings import Cell, Table, label
from thermovision.core.quantity import Quantity
from thermovision.core.units import QuantityType
from thermovision.pipeline.assessment import Assessment, Assumption
from thermovision.pipeline.comparison import Budget
from thermovision.pipeline.results import Results
from thermovision.report.blocks import Block, Section
from thermovision.report.properties import column_heading, main_parameters, plain_names
from thermovision.report.wording import percent

SOURCES = {"stated": "the study", "typical": "typical", "measured": "the curves"}
EXPLANATION = (
    "What the study does not state gets a size that is typical of a real rig. An error that all "
    "films share cancels in their differences. Shares are of the variance of a film's resistance."
)
_RESISTANCE = QuantityType("Thermal resistance", "m²·K/W")
_SMALLEST_SHARE = 0.01


def assumptions_section(results: Results) -> Section:
    """Of a film comparison; of any other study, its budgets."""
    assessment = results.assessment
    if assessment is None:
        return Section("Uncertainty budgets", budget_blocks(results))
    rows: list[list[Cell]] = [
        [each.label, each.size, SOURCES[each.source], sharing(each), share_in_percent(each)]
        for each in assessment.assumptions
    ]
    headings = ["Source of error", "Size", "Size from", "The same within", "Share (%)"]
    blocks: list[Block] = [Table("Largest share first", headings, rows)] if rows else []
    blocks += [steps_table(assessment)] if assessment.steps else []
    return Section("Assumptions", [EXPLANATION, *blocks] if not assessment.exact else blocks)


def sharing(assumption: Assumption) -> str:
    return ", ".join(assumption.shared_by)


def share_in_percent(assumption: Assumption) -> float:
    return round(100 * assumption.share, 1)


def steps_table(assessment: Assessment) -> Table:
    rows: list[list[Cell]] = [
        [step.action, float(f"{100 * step.interval:.2g}")] for step in assessment.steps
    ]
    title = f"What would narrow a typical film's interval of ± {percent(assessment.interval)}"
    return Table(title, ["One change", "Interval to expect (± %)"], rows)


def budget_blocks(results: Results) -> list[Block]:
    """Each specimen's main results, with their sources of error."""
    kinds = dict(list(main_parameters(results).items())[:3])
    rows: list[list[Cell]] = []
    for specimen in results.specimens:
        if film := specimen.film:
            rows += _budget_rows(specimen.name, _RESISTANCE, film.resistance, film.budget)
            continue
        for sensor, found in list(specimen.apparent.items())[:1]:
            for name in (name for name in kinds if name in found):
                budget = specimen.budgets[sensor][name]
                rows += _budget_rows(specimen.name, kinds[name], found[name], budget)
    if not rows:
        return []
    names = plain_names(results)
    for row in rows:
        row[2] = names.get(str(row[2])) or label(str(row[2]))
    headings = ["Specimen", "Result", "Source", "Standard uncertainty", "Share of variance (%)"]
    exact = any(run.setup.model.assume == "exact" for run in results.runs)
    text = "A value that has no tolerance in the study " + (
        "counts as exact." if exact else "gets a typical one, where its model declares one."
    )
    title = f"Largest source first; those under {percent(_SMALLEST_SHARE)} are left out"
    return [text, Table(title, headings, rows)]


def _budget_rows(
    specimen: str, kind: QuantityType, total: Quantity, budget: Budget
) -> Iterator[list[Cell]]:
    if not 0 < total.uncertainty < math.inf:
        yield [specimen, column_heading(kind), "Not determined by these data", None, None]
        return
    for place, (source, size) in enumerate(budget):
        share = (size / total.uncertainty) ** 2
        if share >= _SMALLEST_SHARE:
            lead = [specimen, column_heading(kind)] if place == 0 else ["", ""]
            shown = float(f"{kind.shown(size) - kind.shown(0):.2g}")
            yield [*lead, source, shown, round(100 * share, 1)]
