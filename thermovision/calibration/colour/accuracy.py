"""How good a calibration is: its resolution, uncertainty, curve and residuals."""

from dataclasses import dataclass

import numpy as np

from thermovision.calibration.colour.curve import ScaleCurve
from thermovision.calibration.colour.known import KnownPoint
from thermovision.calibration.colour.mapping import ColourMapping
from thermovision.calibration.colour.scales import guessed
from thermovision.calibration.colour.settings import ColourSettings
from thermovision.calibration.colour.space import steps
from thermovision.calibration.colour.survey import Layout
from thermovision.core.arrays import Floats
from thermovision.core.findings import Cell, Findings, Plot, Table, Trace
from thermovision.core.quantity import Quantity

_ALONG = np.linspace(0, 1, 101)
_RECTANGULAR = np.sqrt(12)  # a step's width over its standard uncertainty


@dataclass(frozen=True, eq=False)
class Basis:
    """All that a calibration rests on."""

    settings: ColourSettings
    size: tuple[int, int]  # width, height
    layout: Layout | None
    mapping: ColourMapping
    curve: ScaleCurve
    scales: Floats  # frames × 2, °C
    points: tuple[KnownPoint, ...]

    @property
    def widest(self) -> Floats:
        """The scale that the stated figures are for."""
        return self.scales[np.ptp(self.scales, axis=1).argmax()]

    @property
    def span(self) -> float:
        return float(np.ptp(self.widest))

    @property
    def resolution(self) -> float:
        """K between neighbouring colours, on average."""
        path = self.mapping.path
        strides = steps(path.points)
        bands = np.count_nonzero(strides > 1) if np.median(strides) > 8 else 255
        return self.span / min(path.length, bands)

    def misfits(self, curve: ScaleCurve) -> Floats:
        """K by which `curve` reads above each known point."""
        if not self.points:
            return np.zeros(0)
        frames, positions, known = point_columns(self.points)
        return curve.temperature(positions, self.scales[frames]) - known

    def curve_gap(self) -> Floats:
        """K along the bar between the two plain curves, where nothing says which is right."""
        if self.curve.knots or "curve" in self.settings.given():
            return np.zeros_like(_ALONG)
        linear = ScaleCurve("linear").temperature(_ALONG, self.widest)
        return ScaleCurve("radiance").temperature(_ALONG, self.widest) - linear


@dataclass(frozen=True)
class Source:
    """Standard uncertainties: of one pixel's temperature in K, and relative of a difference."""

    name: str
    kelvin: float
    gain: float = 0.0


def point_columns(points: tuple[KnownPoint, ...]) -> tuple[list[int], Floats, Floats]:
    """Frames, positions and temperatures."""
    positions, temperatures = np.transpose([(p.position, p.temperature) for p in points])
    return [point.frame for point in points], positions, temperatures


def budget(basis: Basis) -> list[Source]:
    """What the reading of colours adds, largest first. The camera's own error is not in it."""
    span, mapping = basis.span, basis.mapping
    # Compression moves a pixel about as far along the path as off it.
    scatter = _rms(mapping.distances[mapping.distances <= mapping.tolerance])
    label = _label_step(basis) / _RECTANGULAR
    gap = basis.curve_gap()
    sources = [
        Source("Steps of the palette", basis.resolution / _RECTANGULAR),
        Source("Compression", span * scatter / mapping.path.length),
        Source("Rounding of the labels", label, np.sqrt(2) * label / span),
        Source("Choice of curve", _rms(gap) / 2, _rms(np.gradient(gap, _ALONG)) / span / 2),
    ]
    if not mapping.swatch.name:
        share = np.hypot(0.5 / len(mapping.swatch.colours), _bar_noise(mapping))
        sources.append(Source("Reading of the bar", span * share, np.sqrt(2) * share))
    if basis.points:
        misfit = _rms(basis.misfits(basis.curve))
        sources.append(Source("Scatter of the known points", misfit, misfit / span))
    return sorted((source for source in sources if source.kelvin > 0), key=lambda s: -s.kelvin)


def calibration_findings(basis: Basis, warnings: tuple[str, ...]) -> Findings:
    sources = budget(basis)
    kelvin, gain = np.linalg.norm([(source.kelvin, source.gain) for source in sources], axis=0)
    quantities = {
        "resolution": Quantity(basis.resolution, unit="K"),
        "pixel_uncertainty": Quantity(kelvin, unit="K"),
        "gain_uncertainty": Quantity(100 * gain, unit="%"),
    }
    headings = "Source", "Of a pixel (K)", "Of a difference (%)"
    rows = [(source.name, source.kelvin, 100 * source.gain) for source in sources]
    tables = [_facts(basis), Table("Standard uncertainty of reading colours", headings, rows)]
    if basis.points:
        tables.append(_points_table(basis))
    notes = ["The camera's own error comes on top of these."]
    if len(basis.scales) > 1 and not (basis.layout and basis.layout.found_labels):
        notes.append("No printed labels were found, so a change of scale would go unnoticed.")
    plots = [_curve_plot(basis), *_residual_plots(basis)]
    return Findings("Colour calibration", quantities, tables, plots, notes, warnings)


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2))) if len(values) else 0.0


def _bar_noise(mapping: ColourMapping) -> float:
    return mapping.swatch.noise / mapping.path.length


def _label_step(basis: Basis) -> float:
    """Cameras print tenths, and whole degrees from 100; 0 if the scale is not from labels."""
    settings = basis.settings
    if not (basis.layout and (settings.scale or settings.scales)):
        return 0.0
    low, high = settings.scale or basis.widest
    step = 1.0 if max(abs(low), abs(high)) >= 100 and float(high).is_integer() else 0.1
    return step / 1.8 if settings.scale_unit == "F" else step


def _facts(basis: Basis) -> Table:
    (low, high), name = basis.widest, basis.mapping.swatch.name
    changing = ", at its widest" if np.ptp(basis.scales, axis=0).any() else ""
    kind = "temperature" if basis.curve.kind == "linear" else "radiance"
    rows = [
        ("Scale", f"{low:.4g} to {high:.4g} °C{changing}"),
        ("Curve", "through the known points" if basis.curve.knots else f"linear in {kind}"),
        ("Palette", name or "read from the colour bar"),
    ]
    if layout := basis.layout:
        box = ",".join(map(str, layout.bar.box))
        rows.append(("Colour bar", f"{box}, hot at the {layout.hot_end}"))
        guess = guessed(layout.labels)
        rows.append(("Labels seem to read", "{:g} and {:g}".format(*guess) if guess else "–"))
    return Table("Colours", ("What", "Found"), rows)


def _points_table(basis: Basis) -> Table:
    """One row a tick or reference; a series gives its means."""
    plain, left = basis.misfits(ScaleCurve(basis.curve.kind)), basis.misfits(basis.curve)
    known = point_columns(basis.points)[2]
    names = np.array([point.name for point in basis.points])
    rows: list[tuple[Cell, ...]] = [
        (str(name), *(column[names == name].mean().round(3) for column in (known, plain, left)))
        for name in dict.fromkeys(names)
    ]
    headings = "Point", "Known (°C)", "Plain curve minus known (K)", "Residual (K)"
    return Table("Known points", headings, rows)


def _curve_plot(basis: Basis) -> Plot:
    scale = basis.scales[0]
    traces = [Trace("Calibration", _ALONG, basis.curve.temperature(_ALONG, scale))]
    if basis.curve != ScaleCurve():
        traces.append(Trace("Linear", _ALONG, ScaleCurve().temperature(_ALONG, scale), "dashed"))
    if alike := tuple(p for p in basis.points if (basis.scales[p.frame] == scale).all()):
        traces.append(Trace("Known points", *point_columns(alike)[1:], "points"))
    return Plot("Calibration curve", "Position along the bar", "Temperature (°C)", traces)


def _residual_plots(basis: Basis) -> list[Plot]:
    """The bar read back as if it were a scene, and the known points."""
    traces = []
    if layout := basis.layout:
        line = layout.line(layout.picture)
        drawn, read = np.linspace(0, 1, len(line)), basis.mapping.path.locate(line)[0]
        wanted, found = (basis.curve.temperature(at, basis.scales[0]) for at in (drawn, read))
        traces.append(Trace("The bar, read back", drawn, found - wanted))
    if basis.points:
        positions = point_columns(basis.points)[1]
        traces.append(Trace("Known points", positions, basis.misfits(basis.curve), "points"))
    return [Plot("Residuals", "Position along the bar", "Residual (K)", traces)] if traces else []
