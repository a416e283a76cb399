"""The whole way from a picture to its temperatures."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import cv2
import numpy as np

from thermovision.calibration.colour.bar_colours import BarColours, is_grey
from thermovision.calibration.colour.boxes import slices
from thermovision.calibration.colour.curve import ScaleCurve
from thermovision.calibration.colour.decoder import ColourLimits, Decoder
from thermovision.calibration.colour.path import TOLERANCE, ColourPath
from thermovision.calibration.colour.settings import Box
from thermovision.calibration.colour.space import CHROMA_WEIGHT
from thermovision.calibration.colour.survey import Legend, Samples
from thermovision.core.arrays import Floats, Image, Mask, Rgb
from thermovision.core.sequence import Frame

_SCENE_PIXELS = 4000  # of one picture, to judge how well the palette fits it
_UNIT_SCALE = (0.0, 1.0)
_NOISY = 0.3  # levels: the median distance from the path
_CLEARLY_LIKELIER = 0.3  # in log-likelihood, for each pixel
_TRUSTED = 2.0  # chroma's weight over luma's, where luma is the noisier
_INK = 35.0
_ALIKE = 6  # levels of red, green or blue


@dataclass(frozen=True, eq=False)
class ColourMapping:
    bar_colours: BarColours
    covered: tuple[Box, ...]
    placing: ColourPath  # the colours' path, or another on which chroma counts for more
    places: Floats  # along the path, of a sample of the scene's pixels
    distances: Floats  # of the same, from the path
    redrawn: Legend | None  # set if every frame has a bar of its own
    marked: np.ndarray = field(default_factory=lambda: np.zeros(0, np.intp))  # flat indices

    @classmethod
    def fitted(
        cls,
        bar_colours: BarColours,
        samples: Samples,
        covered: list[Box],
        redrawn: Legend | None,
        *,
        by_palette: bool,
    ) -> "ColourMapping":
        """`by_palette`: the colours are not a bar's, so their misfit says nothing of the noise."""
        pictures = list(samples.values())
        scene = np.ones(pictures[0].shape[:2], bool)
        for box in covered:
            scene[slices(box)] = False
        stride = max(int(np.sqrt(scene.size / _SCENE_PIXELS)), 1) | 1  # odd, to miss JPEG's grid
        grid = np.s_[::stride, ::stride]
        chosen = pictures[:: max(len(pictures) // 3, 1)]
        colours = np.concatenate([picture[grid][scene[grid]] for picture in chosen])
        places, distances = bar_colours.path.locate(colours)
        counted = (distances <= TOLERANCE) | ~_like_the_margin(colours, pictures[0])
        sample = (places[counted], distances[counted]) if counted.any() else np.zeros((2, 1))
        placing = bar_colours.path
        if not by_palette:
            placing = _placing(bar_colours, colours[counted][::4], sample[1])
        mapping = cls(bar_colours, tuple(covered), placing, sample[0], sample[1], redrawn)
        return replace(mapping, marked=np.flatnonzero(mapping._standing_marks(pictures) & scene))

    @property
    def path(self) -> ColourPath:
        return self.bar_colours.path

    def _standing_marks(self, pictures: list[Rgb]) -> Mask:
        """Overlays in most pictures. They are there in the others too, only harder to tell."""
        chosen = pictures[:: max(len(pictures) // 8, 1)] if len(pictures) >= 4 else []
        unknown = (np.isnan(self.positions(picture).temperature) for picture in chosen)
        masks = [mask for mask in unknown if mask.mean() < 0.4]  # the others are spoilt frames
        mostly = np.zeros(pictures[0].shape[:2], np.uint8)
        if masks:
            mostly[np.count_nonzero(masks, axis=0) >= len(masks) / 2] = 1
        # An overlay's halo is five pixels wide; what is thinner is smear at an edge of the scene.
        return cv2.morphologyEx(mostly, cv2.MORPH_OPEN, np.ones((5, 5), np.uint8)) > 0

    @cached_property
    def tolerance(self) -> float:
        """Wider where heavy compression, or a scene full of edges, moves many pixels."""
        wanted = np.percentile(self.distances, [75, 97]) * (2.5, 1)
        return float(np.clip(np.ceil(wanted.max()), TOLERANCE, 1.75 * TOLERANCE))

    @cached_property
    def _decoder(self) -> Decoder:
        coldest, hottest = self.path.clipping(self.bar_colours.noise > 0)
        # With nothing between the ends of its scale it is a drawing, whose lines are the scene.
        is_drawing = not ((self.places > coldest) & (self.places < hottest)).any()
        limits = ColourLimits(self.tolerance, coldest, hottest, -1.0 if is_drawing else _INK)
        return Decoder(
            self.path, self.placing, limits, np.array(self.covered, np.int64).reshape(-1, 4)
        )

    def positions(self, picture: Rgb) -> Frame:
        """A frame that holds positions along the bar in place of temperatures."""
        return self.frame(picture, ScaleCurve(), _UNIT_SCALE)

    def frame(self, picture: Rgb, curve: ScaleCurve, scale: tuple[float, float]) -> Frame:
        if self.redrawn:
            values = _values(self._redrawn_positions(self.redrawn.line(picture)), curve, scale)
        else:
            values = _steady_values(curve, scale)
        frame = self._decoder.frame(picture, values)
        assert frame.clipped is not None
        frame.temperature.put(self.marked, np.nan, mode="clip")
        frame.clipped.put(self.marked, False, mode="clip")
        return replace(frame, scale=scale)

    def _redrawn_positions(self, line: Floats) -> Floats:
        """Where on this frame's bar each of the path's levels is drawn."""
        on_path = np.fmax.accumulate(np.nan_to_num(self.path.locate(line)[0]))
        return np.interp(Decoder.positions(), on_path, np.linspace(0, 1, len(line)))


def _placing(bar_colours: BarColours, colours: Rgb, distances: Floats) -> ColourPath:
    """Luma is trusted most, unless the pixels show it to be noisier than chroma.

    That is so where a camera draws its photo's edges into the luma (FLIR's MSX).
    """
    usual = bar_colours.path
    if np.median(distances) < _NOISY or usual.repeated.any() or is_grey(bar_colours.colours):
        return usual
    other = ColourPath.through(bar_colours.colours, bar_colours.noise, _TRUSTED / CHROMA_WEIGHT)
    return other if other.misfit(colours) < usual.misfit(colours) - _CLEARLY_LIKELIER else usual


def _like_the_margin(colours: Rgb, picture: Rgb) -> Mask:
    """Which colours are the plain grey that lies along much of the picture's edge, if one does."""
    edge = np.concatenate([picture[0], picture[-1], picture[:, 0], picture[:, -1]]).astype(int)
    greys = edge[np.ptp(edge, axis=1) <= _ALIKE, 1]
    if len(greys) < len(edge) / 8:
        return np.zeros(len(colours), bool)
    return np.abs(colours - np.median(greys)).max(axis=1) <= _ALIKE


def _values(positions: Floats, curve: ScaleCurve, scale: tuple[float, float]) -> Image:
    return curve.temperature(positions, np.array(scale)).astype(np.float32)


@lru_cache(maxsize=16)
def _steady_values(curve: ScaleCurve, scale: tuple[float, float]) -> Image:
    return _values(Decoder.positions(), curve, scale)
