"""A calibration as findings: its figures, its budget, its curve and its residuals."""

import numpy as np

from thermovision.calibration.colour.accuracy import Budget
from thermovision.calibration.colour.basis import CalibrationBasis
from thermovision.calibration.colour.curve import ScaleCurve
from thermovision.calibration.colour.equalising import GRID
from thermovision.calibration.colour.known import point_columns
from thermovision.calibration.colour.scales import PrintedScale
from thermovision.core.findings import Cell, Findings, Plot, Table, Trace
from thermovision.core.quantity import Quantity

_DECIDED = 0.95  # a probability
_ALONG = "Position along the bar"


def calibration_findings(
    basis: CalibrationBasis, budget: Budget, warnings: tuple[str, ...]
) -> Findings:
    quantities = {
        "resolution": Quantity(basis.resolution, unit="K"),
        "pixel_uncertainty": Quantity(budget.kelvin, unit="K"),
        "gain_uncertainty": Quantity(100 * budget.gain, unit="%"),
    }
    headings = "Source", "Of a pixel (K)", "Of a difference (%)"
    rows = [(each.name, each.kelvin, 100 * each.gain) for each in budget.contributions]
    tables = [_facts(basis), Table("Standard uncertainty of reading colours", headings, rows)]
    if basis.points:
        tables.append(_points_table(basis))
    by_contact = any(point.source == "series" for point in basis.points)
    sensor = "contact sensor" if by_contact else "camera"
    notes = [f"The {sensor}'s own error comes on top of these."]
    if len(basis.scales) > 1 and not (basis.legend and basis.legend.labels.found):
        notes.append("No printed labels were found, so a change of scale would go unnoticed.")
    plots = [_curve_plot(basis, budget), *_residual_plots(basis)]
    return Findings("Colour calibration", quantities, tables, plots, notes, warnings)


def _facts(basis: CalibrationBasis) -> Table:
    (low, high), name = basis.widest, basis.mapping.bar_colours.name
    changing = ", at its widest" if np.ptp(basis.scales, axis=0).any() else ""
    rows = [
        ("Scale", f"{low:.4g} to {high:.4g} °C{changing}"),
        ("Curve", _curve_in_words(basis)),
        ("Contrast", _contrast_in_words(basis)),
        ("Palette", name or "read from the colour bar"),
    ]
    if legend := basis.legend:
        box = ",".join(map(str, legend.bar.box))
        rows.append(("Colour bar", f"{box}, hot at the {legend.hot_end}"))
        rows.append(("Labels seem to read", str(PrintedScale.of(legend.labels) or "–")))
    return Table("Colours", ("What", "Found"), rows)


def _curve_in_words(basis: CalibrationBasis) -> str:
    kind = "linear in temperature" if basis.curve.kind == "linear" else "linear in radiance"
    if basis.stated_curve:
        return "through the known points" if basis.curve.knots else kind
    fitted = "fitted to the evidence" + (", frame by frame" if basis.curve_varies else "")
    odds = basis.posterior.bar_probabilities
    return f"{fitted}; the bar is {kind}" if len(odds) > 1 and odds.max() > _DECIDED else fitted


def _contrast_in_words(basis: CalibrationBasis) -> str:
    equalised = basis.posterior.equalised
    if 1 - _DECIDED < equalised < _DECIDED:
        steady = ", but the background keeps its colour" if basis.background.is_steady else ""
        return f"not known{steady}"
    found = "equalised" if equalised > 0.5 else "linear"
    return f"{found}, {'as stated' if found == basis.settings.contrast else 'by the evidence'}"


def _points_table(basis: CalibrationBasis) -> Table:
    """One row a tick, reference or printed reading; a series gives its means."""
    columns = point_columns(basis.points)[2], basis.bar_misfits, basis.residuals
    names = np.array([point.name for point in basis.points])
    rows: list[tuple[Cell, ...]] = [
        (str(name), *(column[names == name].mean().round(3) for column in columns))
        for name in dict.fromkeys(names)
    ]
    headings = "Point", "Known (°C)", "Plain curve minus known (K)", "Residual (K)"
    return Table("Known points", headings, rows)


def _curve_plot(basis: CalibrationBasis, budget: Budget) -> Plot:
    frame, density = next(iter(basis.scene.densities.items()))
    scale = basis.scales[frame]
    used, deviations = basis.deviations(frame, density)
    reach = 2 * budget.along_the_bar(deviations)
    # The curve cannot pass its ends, however uncertain it is between them.
    lower, upper = np.clip([used - reach, used + reach], used[0] - reach[0], used[-1] + reach[-1])
    both_ways = np.r_[GRID, np.nan, GRID], np.r_[lower, np.nan, upper]
    traces = [
        Trace("Calibration", GRID, used, group="curve"),
        Trace("Uncertainty (k = 2)", *both_ways, "dashed", group="curve"),
    ]
    if basis.curve != ScaleCurve():
        traces.append(Trace("Straight bar", GRID, ScaleCurve().temperature(GRID, scale), "dashed"))
    if alike := [point for point in basis.points if (basis.scales[point.frame] == scale).all()]:
        traces.append(Trace("Known points", *point_columns(alike)[1:], "points"))
    varies = basis.curve_varies or np.ptp(basis.scales, axis=0).any()
    title = f"Calibration curve of frame {frame}" if varies else "Calibration curve"
    return Plot(title, _ALONG, "Temperature (°C)", traces)


def _residual_plots(basis: CalibrationBasis) -> list[Plot]:
    """The bar read back as if it were a scene, and the known points."""
    traces = []
    if legend := basis.legend:
        line = legend.line(legend.picture)
        drawn, read = np.linspace(0, 1, len(line)), basis.mapping.path.locate(line)[0]
        wanted, found = (basis.curve.temperature(at, basis.scales[0]) for at in (drawn, read))
        traces.append(Trace("The bar, read back", drawn, found - wanted))
    if basis.points:
        positions = point_columns(basis.points)[1]
        traces.append(Trace("Known points", positions, basis.residuals, "points"))
    return [Plot("Residuals", _ALONG, "Residual (K)", traces)] if traces else []
