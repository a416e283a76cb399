"""How far a fit can be trusted, as a sentence and as tables."""

import math

from thermovision.core.findings import Cell, Table, label
from thermovision.core.quantity import COVERAGE, Quantity, format_number
from thermovision.core.units import QuantityType
from thermovision.modelling.fitting import Fit
from thermovision.modelling.settings import CALIBRATION
from thermovision.modelling.uncertainty import RECTANGULAR, SCATTER

_FELT = 0.01  # of a result


def in_handy_unit(found: Quantity) -> Quantity:
    """The same in mm, mm²/s and the like, as forms show it."""
    kind = QuantityType("", found.unit)
    scale = kind.shown(1) - kind.shown(0)
    return Quantity(kind.shown(found.value), scale * found.uncertainty, kind.display_unit)


def interval_note(fit: Fit) -> str:
    """What the fit's intervals hold, in a sentence or two."""
    lead = "Each ± is an expanded uncertainty (k = 2)"
    misfit = " and the misfit" if fit.halves else ""
    if fit.assumed.keys() & fit.sources:
        return f"{lead}, with typical tolerances for the fixed values that have none stated."
    if not fit.scatter_only:
        return f"{lead}, from the scatter{misfit} and the stated tolerances."
    note = f"{lead} from the scatter{misfit} alone: no tolerances were given."
    found = fit.typical[fit.free[0]] if fit.assumed and fit.free else None
    if found and math.isfinite(found.uncertainty):
        note += f" {fit.labels[fit.free[0]]} with typical tolerances: {in_handy_unit(found)}."
    return note


def trust_tables(fit: Fit) -> list[Table]:
    """The intervals by what they hold, the effect of each assumed tolerance, and the misfit's."""
    results = {
        name: found
        for name, found in fit.parameters.items()
        if not _is_baseline(name) and 0 < found.uncertainty < math.inf
    }
    kinds = {name: QuantityType(fit.labels[name], found.unit) for name, found in results.items()}
    names = {name: _heading(kind.label, kind.display_unit) for name, kind in kinds.items()}
    intervals: list[list[Cell]] = []
    effects: list[list[Cell]] = []
    for name, found in results.items():
        budget = dict(fit.typical_budgets[name])
        stated = math.hypot(*(part for source, part in budget.items() if source not in fit.assumed))
        sizes = budget[SCATTER], stated, fit.typical[name].uncertainty
        scale = COVERAGE * (kinds[name].shown(1) - kinds[name].shown(0))
        widths = (_rounded(scale * size, 2) for size in sizes)
        intervals.append([names[name], kinds[name].shown(found.value), *widths])
        effects += [
            [fit.labels[name], fit.labels[source], _assumed(fit, source), _rounded(100 * move, 2)]
            for source, part in budget.items()
            if name in fit.free and source in fit.assumed and found.value
            if (move := RECTANGULAR * part / abs(found.value)) > _FELT and part > budget[SCATTER]
        ]
    halves: list[list[Cell]] = [
        [names[name], *(kinds[name].shown(half[name]) for half in fit.halves.values())]
        for name in results
    ]
    tables = [
        Table(
            "What the intervals hold (k = 2)",
            (
                "Quantity",
                "Value",
                "± scatter alone",
                "± with misfit and stated tolerances",
                "± with typical tolerances",
            ),
            intervals if fit.assumed else [],
        ),
        Table(
            "What the results depend on",
            ("Quantity", "Fixed value", "Typical tolerance", "Moves the result by (%)"),
            effects,
        ),
        Table(
            "The results with the weight on one part of the data",
            ("Quantity", *map(label, fit.halves)),
            halves if fit.halves else [],
        ),
    ]
    return [table for table in tables if table.rows]


def _assumed(fit: Fit, name: str) -> str:
    """A typical tolerance as a share of its value, or in SI where that is 0."""
    value = 1.0 if name == CALIBRATION else fit.values.get(name)
    width = fit.assumed[name]
    return f"± {format_number(100 * width / abs(value), 2)} %" if value else f"± {width:.2g} (SI)"


def _heading(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def budget_table(fit: Fit) -> Table:
    """With no tolerances it would only repeat the results, so it is then empty."""
    rows: list[list[Cell]] = []
    for name, budget in fit.budgets.items():
        found = fit.parameters[name]
        if len(budget) < 2 or _is_baseline(name) or not 0 < found.uncertainty < math.inf:
            continue
        for place, (source, part) in enumerate(budget):
            heading = "" if place else _heading(fit.labels[name], found.unit)
            share = round(100 * (part / found.uncertainty) ** 2, 1)
            rows.append([heading, fit.labels.get(source, label(source)), _rounded(part, 2), share])
    headings = ("Quantity", "Source", "Standard uncertainty", "Share of variance (%)")
    return Table("Uncertainty budget", headings, rows)


def trials_table(fit: Fit) -> Table:
    rows: list[list[Cell]] = []
    for name, spread in fit.monte_carlo.items():
        found = fit.parameters[name]
        deviations = (_rounded(x, 2) for x in (found.uncertainty, spread.deviation))
        if found.uncertainty and not _is_baseline(name):
            rows.append([_heading(fit.labels[name], found.unit), *deviations, *spread.interval])
    headings = ("Quantity", "Standard uncertainty", "From the trials", "95 % from", "to")
    return Table("Monte Carlo check", headings, rows)


def _is_baseline(name: str) -> bool:
    return name.partition(".")[0] in ("baseline", "drift")


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
