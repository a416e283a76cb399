"""The dimensions at every threshold."""

from dataclasses import dataclass

import numpy as np

from thermovision.core.arrays import Floats, Image, Mask
from thermovision.core.progress import SILENT, Progress
from thermovision.measure.fractal.counting import PREFIXES, Extent, Levels, count_levels
from thermovision.measure.fractal.scaling import fit_scaling
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.fractal.threshold import crop
from thermovision.measure.regions import Region


@dataclass(frozen=True, eq=False)
class Spectrum:
    thresholds: Floats  # 256, from the lowest value to the highest
    dimensions: Floats  # bright, dark and border × thresholds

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
    bright, dark = _reach(levels, inside)[:-1], _reach(~levels, inside)[:0:-1]
    extents = np.stack([bright, dark, np.minimum(bright, dark)], axis=1).tolist()
    dimensions = np.empty((3, 256))
    for level in range(256):
        progress.update(0.8 + 0.2 * level / 256, "Fitting every threshold")
        dimensions[:, level] = [
            fit_scaling(counts.sizes, boxes, Extent(*extent), settings).dimension
            for boxes, extent in zip(counts.boxes[level], extents[level], strict=True)
        ]
    return Spectrum(np.linspace(low, high, 256), dimensions)


def _reach(levels: Levels, inside: Mask) -> np.ndarray:
    """The width and height of the box around the pixels from each level up, 0 to 256."""
    marked = np.where(inside, levels.astype(np.int16), -1)
    sides = []
    for axis in (0, 1):
        reached = marked.max(axis) >= np.arange(257)[:, None]
        side = reached.shape[1] - reached[:, ::-1].argmax(axis=1) - reached.argmax(axis=1)
        sides.append(side * reached.any(axis=1))
    return np.column_stack(sides)
