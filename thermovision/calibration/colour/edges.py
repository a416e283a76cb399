"""From a rough box round an upright colour bar to the exact edges of its colours.

An image here is a picture in the colour space, turned so that the bar is upright.
"""

from dataclasses import dataclass

import numpy as np

from thermovision.calibration.colour.space import Points, distance, steps

_ALIKE = 8.0  # mean difference in luma between columns of one bar, with compression's ringing
_JUMP = 7.0  # the least step in colour that counts as an edge
_WIDEST = 64
_THICKEST_FRAME = 5


@dataclass(frozen=True)
class Extent:
    """Rows and columns of the bar's inside. `open_end`: at one end the colours seem to go on."""

    top: int
    bottom: int
    left: int
    right: int
    open_end: bool = False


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
    plain = _like_the_background(image, line, left, right)
    frame = _frame(middle, left, right)
    reach = max(8, (rough.bottom - rough.top) // 10)
    centre = (rough.top + rough.bottom) // 2
    inner = steps(line[rough.top + inset : rough.bottom - inset])
    # A bar in bands has steps of its own, which an edge must exceed.
    jump = max(_JUMP, 1.5 * np.sort(inner)[-3:].min(initial=np.inf))
    lengths = [
        _find_end(line[centre::way], plain[centre::way], guess, reach, jump, frame)
        for way, guess in ((-1, centre - rough.top + 1), (1, rough.bottom - centre))
    ]
    top = rough.top if lengths[0] is None else centre + 1 - lengths[0]
    bottom = rough.bottom if lengths[1] is None else centre + lengths[1]
    return Extent(top, bottom, left, right, None in lengths)


def centre_line(strip: np.ndarray) -> np.ndarray:
    """The mean across a strip, without its sides, where the neighbours' colours bleed in."""
    trim = strip.shape[1] // 4
    return strip[:, trim : strip.shape[1] - trim].mean(axis=1)


def _like_the_background(image: Points, line: Points, left: int, right: int) -> np.ndarray:
    """For each row, whether the bar's columns look like those on both sides of them."""
    flanks = [x for x in (left - 2, left - 1, right, right + 1) if 0 <= x < image.shape[1]]
    return (distance(image[:, flanks], line[:, None]) < _ALIKE).all(axis=1)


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


def _find_end(
    line: Points, plain: np.ndarray, guess: int, reach: int, jump: float, frame: tuple[int, float]
) -> int | None:
    """How many rows of `line`, which runs outward from the bar's middle, are bar."""
    standing_out = np.flatnonzero(~plain[:guess])
    start = max((standing_out[-1] if len(standing_out) else guess) - reach, 1)
    stop = min(guess + reach, len(line))
    step = steps(line[: stop + 2])
    # Chroma bleeds a row ahead of a strong edge, so a small step just before one does not count.
    jumps = (i + 1 for i in range(start, min(stop, len(step))) if _is_edge(step[i : i + 3], jump))
    end = next(jumps, None)
    if end is not None:
        thickness, luma = frame
        inside, outside = np.abs(line[end - 1 : end + 1, 0] - luma)
        if thickness and inside < min(2 * _ALIKE, outside):
            return end - thickness  # the frame has the colour of the bar's end
    last = (end or stop) - 1
    if not plain[last]:
        return end or (stop if stop == len(line) else None)
    # The bar fades into its background: it ends where the colour stops changing.
    background = np.median(line[max(last - 3, 0) : last + 1], axis=0)
    changing = np.flatnonzero((distance(line[:last], background) > 1.5) & ~plain[:last])
    knee = int(changing[-1]) + 1 if len(changing) else guess
    while knee < last and distance(line[knee], background) > 1.5 and step[knee] > 0.3:
        knee += 1
    if end is not None and end - knee <= 3:
        return end
    return guess if abs(guess - knee - 1) <= 2 else knee + 1


def _is_edge(step: np.ndarray, jump: float) -> bool:
    return bool(step[0] > max(jump, 0.2 * step.max()))
