"""The dimensions at every threshold."""

from dataclasses import dataclass

import numpy as np

from thermovision.core.arrays import Floats, Image, Mask
from thermovision.core.progress import SILENT, Progress
from thermovision.measure.fractal.counting import PREFIXES, Footprint, Levels, count_levels
from thermovision.measure.fractal.scaling import fit_scaling
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.fractal.threshold import crop
from thermovision.measure.regions import Region


@dataclass(frozen=True, eq=False)
class Spectrum:
    thresholds: Floats  # 256, from the lowest value to the highest
    dimensions: Floats  # bright, dark and border × thresholds
    uncertainties: Floats  # standard, likewise

    def table(self) -> dict[str, Floats]:
        names = (f"{prefix}dimension" for prefix in PREFIXES)
        return {"threshold": self.thresholds, **dict(zip(names, self.dimensions, strict=True))}


def spectrum(
    image: Image,
    settings: FractalSettings,
    region: Region | None = None,
    progress: Progress = SILENT,
) -> Spectrum:
    cutting = crop(image, region)
    inside, low, high = cutting.inside, cutting.statistics["min"], cutting.statistics["max"]
    scaled = (np.where(inside, cutting.image, low).astype(float) - low) * 255 / (high - low or 1)
    levels = (scaled + 1e-9).astype(np.uint8)
    counts = count_levels(levels, inside, settings, progress.part(0, 0.8))
    bright, dark = _footprints(levels, inside)[:-1], _footprints(~levels, inside)[:0:-1]
    footprints = np.stack([bright, dark, np.minimum(bright, dark)], axis=1).tolist()
    dimensions, uncertainties = np.empty((2, 3, 256))
    for level in range(256):
        progress.update(0.8 + 0.2 * level / 256, "Fitting every threshold")
        for place, each in enumerate(footprints[level]):
            found = fit_scaling(
                counts.sizes, counts.boxes[level, place], Footprint(*each), settings
            )
            dimensions[place, level], uncertainties[place, level] = (
                found.dimension,
                found.uncertainty,
            )
    return Spectrum(np.linspace(low, high, 256), dimensions, uncertainties)


def _footprints(levels: Levels, inside: Mask) -> np.ndarray:
    """The `Footprint` of the pixels from each level up, 0 to 256."""
    marked = np.where(inside, levels.astype(np.int16), -1)
    sides, spans, pieces = [], [], []
    for axis in (0, 1):
        reached = marked.max(axis) >= np.arange(257)[:, None]
        side = reached.shape[1] - reached[:, ::-1].argmax(axis=1) - reached.argmax(axis=1)
        sides.append(side * reached.any(axis=1))
        spans.append(reached.sum(axis=1))
        pieces.append((np.diff(reached, prepend=False) & reached).sum(axis=1))
    return np.column_stack([np.maximum(*sides), np.add(*spans), np.maximum(*pieces)])
