"""Where a moving target is in each frame, so that a region can follow it."""

from dataclasses import dataclass

import cv2
import numpy as np

from thermovision.core.arrays import Floats, Image, Mask
from thermovision.core.progress import Progress
from thermovision.core.sequence import Sequence
from thermovision.measure.regions import Region

Pixel = tuple[int, int]  # x, y

_SMALLEST_REACH = 16  # pixels from the region's centre to the edge of what is matched
_ZOOMS = 6, 3, 2  # the wider views, in reaches
_TURNS = np.linspace(-16, 16, 5)  # degrees between two frames
_LONGEST_JUMP = 0.2  # between two frames, as a share of the picture's longer side
_CREEP = 2  # pixels that are tried first, which spares most frames of a video the search
_LEAST_MATCH, _SURE_MATCH = 0.35, 0.85  # correlations
_MEMORY = 0.7  # the weight that the target's past looks keep at each frame


@dataclass(frozen=True, eq=False)
class Track:
    shifts: Floats  # frames × (x, y): whole pixels from the place in the first frame
    lost: Mask  # the frames in which nothing matched; the region then stays where it was


def track_regions(
    sequence: Sequence, regions: list[Region], progress: Progress
) -> dict[str, Track]:
    """The path of what lies in each region in the first frame, by the region's name."""
    count = len(sequence)
    tracks = {each.name: Track(np.zeros((count, 2)), np.zeros(count, bool)) for each in regions}
    if not regions:
        return tracks
    first = _edge_directions(sequence[0])
    targets = {each.name: _Target(each.mask(sequence.shape), first) for each in regions}
    for index in range(1, count):
        edges = _edge_directions(sequence[index])
        for name, target in targets.items():
            tracks[name].lost[index] = not target.find(edges)
            tracks[name].shifts[index] = np.subtract(target.place, target.start)
        progress.update(index / count, "Following the target")
    return tracks


class _Target:
    """Follows from coarse to fine, since a wide view tells the target from neighbours like it.

    The wide views are those of the last frame, as a limb turns and bends. The closest view is
    renewed slowly, so that small errors do not add up.
    """

    def __init__(self, mask: Mask, edges: Image) -> None:
        left, top, width, height = cv2.boundingRect(mask.view(np.uint8))
        self.start = self.place = left + width // 2, top + height // 2
        self._reach = max(_SMALLEST_REACH, width // 2 + 4, height // 2 + 4)
        self._jump = int(_LONGEST_JUMP * max(mask.shape))
        self._last = edges
        self._template = _around(edges, self.place, self._reach)

    def find(self, edges: Image) -> bool:
        """Move to the best match, and return whether there was one."""
        template = self._template
        match, place = _best_match(edges, template, self.place, _CREEP)
        if match < _SURE_MATCH:
            place, degrees = self._search(edges)
            template = _around(template, (self._reach, self._reach), self._reach, degrees)
            match, place = _best_match(edges, template, place, self._reach // 2)
        if match < _LEAST_MATCH:
            return False
        self.place, self._last = place, edges
        self._template = _MEMORY * template + (1 - _MEMORY) * _around(edges, place, self._reach)
        return True

    def _search(self, edges: Image) -> tuple[Pixel, float]:
        """Roughly where the target has jumped to, and by how many degrees it has turned."""
        place, jump, turns = self.place, self._jump, _TURNS
        for reach in (zoom * self._reach for zoom in _ZOOMS):
            views = {turn: _around(self._last, self.place, reach, turn) for turn in turns}
            (_, place), turn = max(
                (_best_match(edges, view, place, jump), turn) for turn, view in views.items()
            )
            jump, turns = reach // 4, turn + _TURNS[1:-1] / 2
        return place, turn


def _best_match(edges: Image, template: Image, near: Pixel, jump: int) -> tuple[float, Pixel]:
    """The highest correlation with `template` within `jump` pixels of `near`, and its place."""
    scene = _around(edges, near, len(template) // 2 + jump)
    _, match, _, (x, y) = cv2.minMaxLoc(cv2.matchTemplate(scene, template, cv2.TM_CCORR_NORMED))
    return match, (near[0] + x - jump, near[1] + y - jump)


def _around(edges: Image, centre: Pixel, reach: int, degrees: float = 0.0) -> Image:
    """The square of edges about `centre`, turned, with zeros beyond the picture."""
    move = cv2.getRotationMatrix2D(centre, degrees, 1)
    move[:, 2] += reach - np.array(centre)
    square = cv2.warpAffine(edges, move, (2 * reach + 1,) * 2)
    turn = np.complex64(np.exp(-2j * np.radians(degrees)))
    return (square.view(np.complex64) * turn).view(np.float32)


def _edge_directions(temperature: Image) -> Image:
    """Rows × columns × 2: twice each edge's angle, as a vector of length 1 if the edge is clear.

    The doubled angle stays the same while a cold target warms past its surroundings.
    """
    smooth = cv2.GaussianBlur(temperature, (0, 0), 1.0)
    x, y = (np.nan_to_num(cv2.Sobel(smooth, -1, *order)) for order in ((1, 0), (0, 1)))
    square = x * x + y * y
    direction = (x + 1j * y) / np.sqrt(square + 10 * np.median(square) + 1e-12)
    return np.square(direction, dtype=np.complex64)[..., None].view(np.float32)
