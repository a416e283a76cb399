"""Pointers and ticks that are drawn over a colour bar.

A strip here is the bar's RGB pixels, or its points in the colour space: length × width × 3.
"""

import cv2
import numpy as np

from thermovision.calibration.colour.edges import centre_line
from thermovision.core.arrays import Floats, Mask

_UNEVEN = 14.0  # levels across the bar; compression's ringing stays below this
_LINE = 28.0  # levels between a line across the bar and the rows round it
_THICKEST_LINE = 5
_END, _NEAR_END = 3, 12  # rows


def marked_rows(strip: np.ndarray) -> Mask:
    """The rows that a mark spoils. Those that reach an end are the frame's, and do not count."""
    lines, uneven = _lines_and_uneven_rows(strip)
    lines[:_NEAR_END] = lines[-_NEAR_END:] = False  # more likely the frame than a tick
    # A large arrowhead is even across where it is widest.
    joined = cv2.dilate(uneven.view(np.uint8)[None], np.ones((1, 9), np.uint8))
    uneven = cv2.erode(joined, np.ones((1, 7), np.uint8))[0] > 0
    marked = np.convolve(lines | uneven, np.ones(3), "same") > 0
    for rows in (marked, marked[::-1]):
        if rows[:_END].any():
            rows[: _END + int(np.argmin(rows[_END:]))] = False
    if not 0 < marked.mean() < 0.5:
        return np.zeros_like(marked)
    # Beyond a mark the colours carry on, as they do not beyond the bar's frame or its label.
    line = centre_line(strip)
    changes = np.linalg.norm(np.diff(line, axis=0), axis=1)[~(marked[1:] | marked[:-1])]
    pace, band = changes.mean(), np.sort(changes)[-3:].min()
    for start, stop in np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2):
        if np.linalg.norm(line[stop] - line[start - 1]) > 1.5 * band + 3 * pace * (stop - start):
            marked[start:stop] = False
    return marked


def without_marks(strip: np.ndarray) -> np.ndarray:
    """The strip with its marked rows filled in from their neighbours; itself if it has none."""
    marked = marked_rows(strip)
    if not marked.any():
        return strip
    kept, mended = np.flatnonzero(~marked), strip.astype(np.float32)
    after = np.searchsorted(kept, np.flatnonzero(marked))
    above, below = kept[after - 1], kept[after]
    share = ((np.flatnonzero(marked) - above) / (below - above))[:, None, None]
    mended[marked] = (1 - share) * mended[above] + share * mended[below]
    return mended


def pointer_row(strip: np.ndarray) -> float | None:
    """The middle of the bar's one arrowhead; None if it has none, or several marks."""
    marked = marked_rows(strip)
    rows = np.flatnonzero(marked & _lines_and_uneven_rows(strip)[1])
    if len(rows) < 3 or np.ptp(np.flatnonzero(marked)) > max(3 * strip.shape[1], 24):
        return None
    cover: Floats = np.abs(strip - without_marks(strip)).sum(axis=(1, 2))
    span = np.arange(rows[0], rows[-1] + 1)
    return float(span @ cover[span] / cover[span].sum())


def _lines_and_uneven_rows(strip: np.ndarray) -> tuple[Mask, Mask]:
    trim = max(strip.shape[1] // 8, int(strip.shape[1] > 4))
    inner = strip[:, trim : strip.shape[1] - trim].astype(np.float32)
    # The first channel of points is luma, which compression keeps sharp.
    luma = inner[..., 0] if strip.dtype != np.uint8 else cv2.cvtColor(inner, cv2.COLOR_RGB2GRAY)
    across, along = np.ptp(luma, axis=1), luma.mean(axis=1)
    usual = cv2.medianBlur(along.clip(0, 255).astype(np.uint8)[None], 2 * _THICKEST_LINE + 1)[0]
    return np.abs(along - usual) > _LINE, across > _UNEVEN + 3 * np.median(across)
