"""Reading a whole picture along a palette's path, through a table of its colours."""

import mmap
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from thermovision.calibration.colour.path import ColourPath
from thermovision.core.arrays import Floats, Image, Rgb
from thermovision.core.sequence import Frame


class ColourLimits(NamedTuple):
    tolerance: float  # a colour further than this from the path is not of the scene
    coldest: float  # the positions where clipping starts
    hottest: float
    ink: float  # a thin line this near white, or half as near black, is taken as drawn


@dataclass(frozen=True, eq=False)
class Decoder:
    """Thread-safe."""

    path: ColourPath
    placing: ColourPath  # the same colours, on which a pixel of the scene is placed
    limits: ColourLimits
    covered: np.ndarray  # N × 4: boxes that are unknown

    @staticmethod
    def positions() -> Floats:
        """Where on the path each level is; NaN for the levels that mean unknown."""
        from thermovision.calibration.colour.lookup import LEVELS, TOP_LEVEL

        levels = np.arange(LEVELS)
        return np.where(levels <= TOP_LEVEL, levels / TOP_LEVEL, np.nan)

    def frame(self, picture: Rgb, values: Image) -> Frame:
        """The picture with each colour replaced by the one of `values` for its level."""
        from thermovision.calibration.colour.lookup import BORDER, look_up
        from thermovision.calibration.colour.overlays import hide_overlays

        picture = np.ascontiguousarray(picture, np.uint8).view()
        picture.flags.writeable = False  # or the kernel would be compiled once for each kind
        rows, columns = picture.shape[:2]
        out, flags = np.empty((rows, columns), np.float32), np.empty((rows, columns), np.uint8)
        luma = np.empty((rows + 2 * BORDER, columns + 2 * BORDER), np.uint8)
        segments, limits = self.path.segments, (*self.limits, self.placing.chroma)
        table = _table(segments.tobytes(), limits)
        look_up(picture, table, segments, self.placing.segments, limits, values, out, flags, luma)
        hide_overlays(luma, self.covered, out, flags)
        return Frame(out, flags.view(bool))


@lru_cache(maxsize=3)
def _table(segments: bytes, limits: tuple[float, ...]) -> np.ndarray:
    """Shared by equal decoders, and dropped when idle. Only the pages in use take memory."""
    return np.frombuffer(mmap.mmap(-1, 2 << 24, access=mmap.ACCESS_COPY), np.uint16)
