"""From a rough box round an upright colour bar to the exact edges of its colours.

An image here is a picture in the colour space, turned so that the bar is upright.
"""

from dataclasses import dataclass

import numpy as np

from thermovision.calibration.colour.space import Points, distance, steps

_ALIKE = 8.0  # mean difference in luma between columns of one bar, with compression's ringing
_LIKE_FRAME = 24.0  # of luma: a thin line suffers more from compression
_JUMP = 7.0  # the least step in colour that counts as an edge
_MOSTLY_LUMA = np.array([1, 0.6, 0.6])  # compression makes false steps in chroma
_RUN = 3  # rows over which a bar is seen to stop changing
_WIDEST = 64
_THICKEST_FRAME = 5


@dataclass(frozen=True)
class Extent:
    """Rows and columns of the bar's inside. `vague`: an end has no sharp edge."""

    top: int
    bottom: int
    left: int
    right: int
    vague: bool = False


def find_sides(luma: np.ndarray, column: int) -> tuple[int, int, float]:
    """The columns that repeat `column`, and the contrast at the weaker side (∞ at a border)."""
    first = max(column - _WIDEST, 0)
    near = luma[:, first : column + _WIDEST + 1]
    unlike = np.abs(near - luma[:, column, None]).mean(axis=0)
    reaches, contrasts = [], []
    for outward in (unlike[column - first :: -1], unlike[column - first :]):
        beyond = np.flatnonzero(outward > _ALIKE)
        reach = int(beyond[0]) if len(beyond) else len(outward)
        at_border = reach == len(outward) <= _WIDEST
        reaches.append(reach)
        contrasts.append(np.inf if at_border else outward[reach : reach + 2].max(initial=0))
    return column + 1 - reaches[0], column + reaches[1], min(contrasts)


def snap(image: Points, rough: Extent) -> Extent:
    """The bar that `rough` is roughly round, without its frame."""
    inset = (rough.bottom - rough.top) // 6
    middle = image[rough.top + inset : rough.bottom - inset, :, 0]
    left, right, _ = find_sides(middle, (rough.left + rough.right) // 2)
    line = centre_line(image[:, left:right])
    frame = _frame(middle, left, right)
    apart = np.maximum(
        _from_the_background(image, line, left, right),
        _from_the_background(image, line, left - frame[0], right + frame[0]),
    )
    reach = max(8, (rough.bottom - rough.top) // 10)
    centre = (rough.top + rough.bottom) // 2
    inner = steps(line[rough.top + inset : rough.bottom - inset] * _MOSTLY_LUMA)
    # A bar in bands has steps of its own, which an edge must exceed.
    jump = max(_JUMP, 1.5 * np.sort(inner)[-3:].min(initial=np.inf))
    sides = image[:, [x for x in (left - 1, right) if 0 <= x < image.shape[1]], 0]
    ends = []
    for way, guess in ((-1, centre - rough.top + 1), (1, rough.bottom - centre)):
        outward = np.s_[centre::way]
        end, vague = _find_end(line[outward], apart[outward], guess, reach, jump, frame)
        closed = _frame_closes(line[outward, 0], sides[outward], 2 * end // 3, frame)
        ends.append((closed, False) if closed and closed < end - 1 else (end, vague))
    (above, vague_top), (below, vague_bottom) = ends
    return Extent(centre + 1 - above, centre + below, left, right, vague_top or vague_bottom)


def centre_line(strip: np.ndarray) -> np.ndarray:
    """The mean across a strip, without its sides, where the neighbours' colours bleed in."""
    trim = strip.shape[1] // 4
    return strip[:, trim : strip.shape[1] - trim].mean(axis=1)


def _from_the_background(image: Points, line: Points, left: int, right: int) -> np.ndarray:
    """For each row, how far the bar's colour is from those just outside `left` and `right`."""
    flanks = [x for x in (left - 2, left - 1, right, right + 1) if 0 <= x < image.shape[1]]
    return distance(image[:, flanks], line[:, None]).max(axis=1, initial=0)


def _frame(middle: np.ndarray, left: int, right: int) -> tuple[int, float]:
    """The thickness and luma of a line round the bar; thickness 0 if there is none."""
    for side in (middle[:, :left][:, ::-1], middle[:, right:]):
        side = side[:, : _THICKEST_FRAME + 1]
        if side.size:
            luma = float(np.median(side[:, 0]))
            thickness = int(np.argmax(np.abs(side - luma).mean(axis=0) > 2 * _ALIKE))
            if thickness:
                return thickness, luma
    return 0, 0.0


def _frame_closes(
    luma: np.ndarray, sides: np.ndarray, start: int, frame: tuple[int, float]
) -> int | None:
    """The rows, outward, before the frame crosses the bar and its sides stop; None if never."""
    thickness, level = frame
    has_sides = np.abs(sides - level).max(axis=1, initial=0) < _LIKE_FRAME
    for row in range(max(start, _RUN), len(luma) - _RUN) if thickness else ():
        if has_sides[row - _RUN : row].all() and not has_sides[row : row + _RUN].any():
            return row - thickness if abs(luma[row - 1] - level) < _LIKE_FRAME else None
    return None


def _find_end(
    line: Points, apart: np.ndarray, guess: int, reach: int, jump: float, frame: tuple[int, float]
) -> tuple[int, bool]:
    """How many rows of `line`, which runs outward from the bar's middle, are bar; and if vague."""
    stop, plain = min(guess + reach, len(line)), apart < _ALIKE
    faded = _fading(line, plain, 2 * guess // 3, stop)
    step = steps(line[: stop + 6] * _MOSTLY_LUMA)
    rows = range(max(min(guess, faded or guess) - reach, 1), min(faded or stop, len(step)))
    edges = (n + 1 for n in rows if _is_edge(step[n : n + 6], plain[n + 1 : n + 7], jump))
    end = next(edges, None)
    for row in range(guess - 2, min(guess + 3, end or stop, len(step))):
        # A last band may differ less from its background than from the band before it.
        inside, beyond = apart[row - 3 : row].min(), apart[row : row + 2].max()
        if step[row - 1] > _JUMP and inside > max(3 * beyond, _ALIKE):
            return row, False
    if end is not None and end > guess + _RUN and plain[guess:end].mean() > 0.5:
        return guess, True  # that edge is of something else, beyond a stretch of background
    if end is not None:
        thickness, luma = frame
        inside, outside = np.abs(line[end - 1 : end + 1, 0] - luma)
        merged = inside < min(_ALIKE, outside)  # the frame has the colour of the bar's end
        return end - thickness * int(merged), False
    if faded is not None:
        return (guess if abs(guess - faded) <= 4 else faded), True
    return (stop, False) if stop == len(line) else (guess, True)


def _fading(line: Points, plain: np.ndarray, start: int, stop: int) -> int | None:
    """The rows up to where the bar has become its background, and changes no more."""
    for row in range(max(start, 3 * _RUN), min(stop, len(line) - _RUN)):
        if plain[row : row + _RUN].all():
            pace = (line[row] - line[row - 3 * _RUN]) / 3
            stops = (line[row + _RUN] - line[row]) @ pace < 0.25 * pace @ pace
            if stops and not _emerges(line[row:], plain[row:]):
                return row + 1
    return None


def _emerges(line: Points, plain: np.ndarray) -> bool:
    """Whether the bar only passes through the background's colour, and comes smoothly out of it."""
    out = int(np.argmin(plain))
    after = slice(out, out + 2 * _RUN)
    return bool(not plain[after].any() and steps(line[: after.stop]).max() < _JUMP)


def _is_edge(step: np.ndarray, plain: np.ndarray, jump: float) -> bool:
    """Whether the first of these steps ends the bar. `plain` is of the rows that they lead to."""
    ahead = step if step[0] < 2 * _JUMP else step[:4]
    ringing = step[0] < 0.2 * ahead.max()  # of a much larger step just ahead
    goes_on = not plain.any() and step.max() < 3 * jump
    return bool(step[0] > jump and not ringing and not goes_on)
