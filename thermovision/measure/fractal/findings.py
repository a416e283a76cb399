"""Everything that box counting says about one picture."""

from collections.abc import Iterator

import numpy as np

from thermovision.core.arrays import Floats, Image, Mask
from thermovision.core.findings import Findings, Plot, Table, Trace, label
from thermovision.core.progress import SILENT, Progress
from thermovision.core.quantity import Quantity
from thermovision.measure.fractal import texture
from thermovision.measure.fractal.counting import PREFIXES, SETS, Counts
from thermovision.measure.fractal.scaling import LEAST_OCTAVES, Scaling, analyse
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.fractal.spectrum import spectrum
from thermovision.measure.fractal.threshold import crop, split_cutting
from thermovision.measure.regions import Region

_SIZE = "Box size (px)"
_SURFACES = {"grey": texture.differential, "haar": texture.haar, "fourier": texture.fourier}
_NOTES = {
    "sliding": "Counts are means over every position of the grid. The fit allows for the pixels "
    "and for the set's finite size, so the counts lie off the power law at both ends.",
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

    quantities = {}
    for prefix, scaling in zip(PREFIXES, scalings, strict=True):
        quantities[f"{prefix}dimension"] = Quantity(scaling.dimension, scaling.uncertainty)
        quantities[f"{prefix}measure"] = Quantity(scaling.measure)
    if not settings.band:
        quantities["threshold"] = Quantity(sets.threshold, unit=unit)
    quantities["bright_share"] = Quantity(sets.bright.sum() / inside.sum())
    quantities["scaling_range"] = Quantity(scalings[0].octaves, unit="octaves")
    quantities["lacunarity"] = Quantity(float(gaps.y.mean()) if gaps.y.size else np.nan)
    quantities |= {f"{name}_dimension": found.dimension() for name, found in surfaces.items()}

    levels = [
        Trace(label(s), every.thresholds, y) for s, y in zip(SETS, every.dimensions, strict=True)
    ]
    relief = [Trace(label(name), r.scales, _positive(r.heights)) for name, r in surfaces.items()]
    rows = np.column_stack([counts.sizes, *counts.boxes]).tolist()
    return Findings(
        title="Box counting",
        quantities=quantities,
        tables=[Table("Boxes that meet each set", (_SIZE, *map(label, SETS)), rows)],
        plots=[
            *_count_plots(counts, scalings),
            Plot("Spectrum", label("threshold", unit), "Dimension", levels),
            Plot("Lacunarity", _SIZE, "Lacunarity", [gaps], log_x=True, log_y=True),
            Plot("Roughness", "Scale (px)", label("relief", unit), relief, log_x=True, log_y=True),
        ],
        notes=[_NOTES[settings.method]],
        warnings=list(_doubts(scalings, sets.bright, sets.dark)),
    )


def _count_plots(counts: Counts, scalings: list[Scaling]) -> tuple[Plot, Plot]:
    sizes = counts.sizes.astype(float)
    points, laws, slopes = [], [], []
    for name, boxes, scaling in zip(map(label, SETS), counts.boxes, scalings, strict=True):
        if (met := boxes > 0).any():
            points.append(Trace(name, sizes[met], boxes[met], "points", group=name))
            slopes.append(Trace(name, *_local_slopes(sizes[met], boxes[met])))
        if np.isfinite(scaling.dimension):
            ends = np.array(scaling.fitted)
            law = scaling.measure * ends**-scaling.dimension
            text = f"{name}, D = {scaling.dimension:.3f}"
            laws.append(Trace(text, ends, law, "dashed", group=name))
    span = scalings[0].fitted if np.isfinite(scalings[0].dimension) else None
    return (
        Plot("Box counts", _SIZE, "Boxes", points + laws, log_x=True, log_y=True, span=span),
        Plot("Local slope", _SIZE, "Dimension", slopes, log_x=True, span=span),
    )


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


def _doubts(scalings: list[Scaling], bright: Mask, dark: Mask) -> Iterator[str]:
    if not bright.any() or not dark.any():
        empty = "dark" if bright.any() else "bright"
        yield f"No pixel is {empty}, so there is no border. Check the threshold (--threshold)."
    if bright.any() and scalings[0].octaves < LEAST_OCTAVES:
        yield (
            "The bright set has no scaling range: it is too small, or follows no power law, so its "
            "dimension means little. If the local slope is level somewhere, fit that range alone "
            "with box_range (--box-range FROM TO)."
        )
