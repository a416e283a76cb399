"""Everything that box counting says about one picture."""

from collections.abc import Iterator

import numpy as np

from thermovision.core.arrays import Floats, Image, Mask
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.findings import Findings, Plot, Table, Trace, label
from thermovision.core.progress import SILENT, Progress
from thermovision.core.quantity import COVERAGE, Quantity
from thermovision.measure.fractal import texture
from thermovision.measure.fractal.counting import PREFIXES, SETS, Counts
from thermovision.measure.fractal.scaling import (
    LEAST_OCTAVES,
    MOST_UNCERTAINTY,
    Scaling,
    analyse,
    plain_dimension,
)
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.fractal.spectrum import Spectrum, spectrum
from thermovision.measure.fractal.threshold import crop, split_cutting
from thermovision.measure.regions import Region

_SIZE = "Box size (px)"
_SURFACES = {"grey": texture.differential, "haar": texture.haar, "fourier": texture.fourier}
_LABELS = {
    "dimension": "Dimension of the bright set",
    "plain_dimension": "Plain slope of the bright set (one grid)",
    "measure": "Measure of the bright set",
    "bright_share": "Share of bright pixels",
    "grey_dimension": "Surface dimension, by differential box counting",
    "haar_dimension": "Surface dimension, by Haar wavelets",
    "fourier_dimension": "Surface dimension, by the power spectrum",
}
_NOTES = {
    "sliding": "Counts are means over every position of the grid. The fitted curve allows for the "
    "pixels and for the set's finite size, so it bends, and D is steeper than a straight line. The "
    "plain slope is that straight line on one grid, as in HarFA and ImageJ.",
    "plain": "Counts are from one grid at the top left corner, and the fit is a straight line. "
    "Cut boxes and the grid's position bias it by more than its uncertainty shows.",
}


def fractal_findings(
    image: Image,
    settings: FractalSettings,
    region: Region | None = None,
    progress: Progress = SILENT,
    *,
    unit: str = "°C",
) -> Findings:
    """The plots are the counts, the local slope, the spectrum, lacunarity and roughness.

    `unit` is that of the image's values: "" for the grey levels of an ordinary picture.
    """
    cutting = crop(image, region)
    sets, inside = split_cutting(cutting, settings), cutting.inside
    counts, scalings = analyse(sets, settings)
    every = spectrum(image, settings, region, progress.part(0, 0.7))
    gaps = _lacunarity(sets.bright, inside)
    surfaces: dict[str, texture.Roughness] = {}
    for name, estimate in _SURFACES.items():
        progress.update(0.8 + len(surfaces) / 15, "Measuring roughness")
        surfaces[name] = estimate(cutting.image, inside)

    quantities = {
        "dimension": Quantity(np.nan),
        "plain_dimension": Quantity(plain_dimension(sets, settings, counts)),
    }
    for prefix, scaling in zip(PREFIXES, scalings, strict=True):
        quantities[f"{prefix}dimension"] = Quantity(scaling.dimension, scaling.uncertainty)
        quantities[f"{prefix}measure"] = Quantity(scaling.measure)
    if not settings.band:
        quantities["threshold"] = Quantity(sets.threshold, unit=unit)
    quantities["bright_share"] = Quantity(sets.bright.sum() / inside.sum())
    quantities["scaling_range"] = Quantity(scalings[0].octaves, unit="octaves")
    quantities["lacunarity"] = Quantity(float(gaps.y.mean()) if gaps.y.size else np.nan)
    quantities |= {f"{name}_dimension": found.dimension() for name, found in surfaces.items()}

    is_plain = settings.method == "plain"
    plain = None if is_plain else spectrum(image, settings.changed(method="plain"), region)
    relief = [Trace(label(name), r.scales, _positive(r.heights)) for name, r in surfaces.items()]
    rows = np.column_stack([counts.sizes, *counts.boxes]).tolist()
    return Findings(
        title="Box counting",
        quantities=quantities,
        tables=[Table("Boxes that meet each set", (_SIZE, *map(label, SETS)), rows)],
        plots=[
            *_count_plots(counts, scalings),
            _spectrum_plot(every, plain, unit),
            Plot("Lacunarity", _SIZE, "Lacunarity", [gaps], log_x=True, log_y=True),
            Plot("Roughness", "Scale (px)", label("relief", unit), relief, log_x=True, log_y=True),
        ],
        notes=[_NOTES[settings.method]],
        warnings=list(_warnings(scalings[0], sets.bright, sets.dark)),
        labels=_LABELS,
    )


def box_count_findings(image: Image, settings: FractalSettings, region: Region | None) -> Findings:
    """Only the dimension and the first two plots of `fractal_findings`, in a tenth of its time."""
    sets = split_cutting(crop(image, region), settings)
    counts, scalings = analyse(sets, settings)
    return Findings(
        title="Box counting",
        quantities={"dimension": Quantity(scalings[0].dimension, scalings[0].uncertainty)},
        plots=_count_plots(counts, scalings),
        warnings=list(_warnings(scalings[0], sets.bright, sets.dark)),
    )


def _count_plots(counts: Counts, scalings: list[Scaling]) -> tuple[Plot, Plot]:
    sizes = counts.sizes.astype(float)
    points, laws, slopes = [], [], []
    for name, boxes, scaling in zip(map(label, SETS), counts.boxes, scalings, strict=True):
        if (met := boxes > 0).any():
            is_known = np.isfinite(scaling.dimension)
            text = f"{name}, D = {scaling.dimension:.2f}" if is_known else name
            points.append(Trace(text, sizes[met], boxes[met], "points", group=name))
            slopes.append(Trace(name, *_local_slopes(sizes[met], boxes[met])))
        if np.isfinite(scaling.fitted[0]):
            fitted = sizes[(sizes >= scaling.fitted[0]) & (sizes <= scaling.fitted[1])]
            laws.append(Trace("", fitted, scaling.counts(fitted), group=name))
    span = scalings[0].fitted if np.isfinite(scalings[0].fitted[0]) else None
    return (
        Plot(
            "Box counts",
            _SIZE,
            "Boxes",
            points + laws,
            log_x=True,
            log_y=True,
            span=span,
        ),
        Plot("Local slope", _SIZE, "Slope", slopes, log_x=True, span=span),
    )


def _spectrum_plot(every: Spectrum, plain: Spectrum | None, unit: str) -> Plot:
    """Lines stop where a dimension is uncertain, lest its wandering be taken as real."""
    x, is_sure = every.thresholds, every.uncertainties <= MOST_UNCERTAINTY
    lines = zip(map(label, SETS), np.where(is_sure, every.dimensions, np.nan), strict=True)
    traces = [Trace(name, x, y, group=name) for name, y in lines]
    unsure = np.flatnonzero(~is_sure[0] & (every.uncertainties[0] < 0.5))[::4]
    error = COVERAGE * every.uncertainties[0, unsure]
    traces.append(Trace("", x[unsure], every.dimensions[0, unsure], "points", error, "Bright"))
    if plain:
        traces.append(
            Trace("Bright, plain slope", x, plain.dimensions[0], "dashed", group="Bright")
        )
    return Plot("Spectrum", label("threshold", unit), "Dimension", traces)


def _local_slopes(sizes: Floats, boxes: Floats) -> tuple[Floats, Floats]:
    """The slope over a window one octave wide, as it slides along the sizes."""
    x, y = np.log2(sizes), np.log2(boxes)
    starts = x[x + 1 <= x[-1]]
    return 2 ** (starts + 0.5), np.interp(starts, x, y) - np.interp(starts + 1, x, y)


def _lacunarity(bright: Mask, inside: Mask) -> Trace:
    sizes = 2 ** np.arange((min(bright.shape) // 2).bit_length())
    values = texture.lacunarity(bright, inside, sizes)
    known = np.isfinite(values)
    return Trace("Bright", sizes[known].astype(float), values[known])


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)


def _warnings(scaling: Scaling, bright: Mask, dark: Mask) -> Iterator[Diagnostic]:
    if not bright.any() or not dark.any():
        empty = "dark" if bright.any() else "bright"
        text = f"No pixel is {empty}, so there is no border. Check the threshold (--threshold)."
        yield Diagnostic(text, "empty_set", setting="camera.fractal.threshold")
    remedy = (
        "If the local slope is level somewhere, fit those box sizes alone (--box-range FROM TO)."
    )
    if bright.any() and not scaling.octaves:
        text = "The bright set has no scaling range: it is too small, or follows no power law."
        yield Diagnostic(f"{text} {remedy}", "no_scaling_range", setting="camera.fractal.box_range")
    elif bright.any() and scaling.octaves < LEAST_OCTAVES:
        text = (
            f"The bright set's scaling range is short: {scaling.octaves:.1f} octaves of box size, "
            f"where a trustworthy dimension needs a decade ({LEAST_OCTAVES:.1f})."
        )
        yield Diagnostic(text, "short_scaling_range")
    if scaling.uncertainty > MOST_UNCERTAINTY and scaling.octaves:
        text = f"The counts suit several dimensions, and the one given lies between them. {remedy}"
        yield Diagnostic(text, "ambiguous_dimension", setting="camera.fractal.box_range")
