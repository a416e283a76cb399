"""Rough extents of whatever in a picture may be a colour bar.

An image here is a picture in the colour space, turned so that the bar is upright.
"""

from collections.abc import Iterator
from dataclasses import astuple

import cv2
import numpy as np

from thermovision.calibration.colour.edges import Extent, find_sides
from thermovision.calibration.colour.space import Points, distance
from thermovision.core.arrays import Floats

SHORTEST = 24  # pixels
NARROWEST = 4
LEAST_RANGE = 70  # of luma along a bar
LEAST_SHARPNESS = 24  # of luma across its sides
SAMPLES = 17
_LEVEL = 3  # steps between samples: more than one band of a bar spans
_SIDE = 9.0  # the least step in colour at a side, in one row
_FLAT = 5.0  # luma, from one column of a bar to the next
_MOST_SIDES = 4
_SAME = 2  # pixels between the edges of two extents that will snap to one
_LEAST_GAIN = 6  # rows of evidence: a frame and a label give a few
# What a row counts towards a bar, by how many of its sides show; and if it is uneven across.
_BY_SIDES, _UNEVEN = np.array([-0.15, 0.25, 1.0]), -0.6


def rough_extents(image: Points) -> list[Extent]:
    """Each as it was first seen, and carried on for as long as its sides run."""
    smooth = set(_smooth_strips(image))
    found = smooth | {_along_its_sides(image, each) for each in smooth}
    for seed in _sided_strips(image):
        if not any(overlap(seed, each) for each in found):
            found.add(_along_its_sides(image, seed))
    distinct: list[Extent] = []
    for each in sorted(found, key=lambda each: (each.top - each.bottom, *astuple(each))):
        gaps = (np.abs(np.subtract(astuple(each), astuple(other))).max() for other in distinct)
        if each.bottom - each.top >= SHORTEST and min(gaps, default=np.inf) > _SAME:
            distinct.append(each)
    return distinct


def _sided_strips(image: Points) -> Iterator[Extent]:
    """Strips that are even across, beside a long straight edge, whatever their colours do."""
    luma = np.ascontiguousarray(image[..., 0])
    if luma.shape[1] < 3 * NARROWEST:
        return
    step = cv2.absdiff(luma[:, 1:], luma[:, :-1])
    even = cv2.dilate(step, np.ones((1, 3), np.uint8)) < _FLAT
    sharp = step > 2 * _FLAT
    # Column n of these is column n + 3 of the picture, with an edge to its left or to its right.
    for beside in (sharp[:, :-6] & even[:, 3:-3], sharp[:, 6:] & even[:, 3:-3]):
        counts = np.count_nonzero(beside, axis=0)
        for n in np.argsort(-counts)[:_MOST_SIDES]:
            if counts[n] < max(SHORTEST, len(luma) // 8):
                break
            rows = np.flatnonzero(beside[:, n])
            rows = max(np.split(rows, np.flatnonzero(np.diff(rows) > SHORTEST) + 1), key=len)
            left, right, _ = find_sides(luma[rows], int(n) + 3)
            is_slim = NARROWEST <= right - left <= len(luma) / 6
            if is_slim and np.ptp(luma[rows, n + 3]) > LEAST_RANGE / 2:
                middle = int(rows[len(rows) // 2])
                yield Extent(middle, middle + 1, left, right)


def row_evidence(image: Points, extent: Extent) -> Floats:
    """For each row of the image, how much these columns look like a bar there: 1 at most."""
    left, right = extent.left, extent.right
    flanks = image[:, max(left - 3, 0) : left + 1], image[:, right - 1 : right + 3]
    steps = [distance(each[:, 1:], each[:, :-1]) for each in flanks if each.shape[1] > 1]
    sides = 2 * sum(each.max(axis=1) > _SIDE for each in steps) // max(len(steps), 1)
    across = np.ptp(image[:, left + 1 : right - 1, 0], axis=1)
    usual = np.median(across[max(extent.top - 8, 0) : extent.bottom + 8])
    shown = _BY_SIDES[sides] * (1 if len(steps) == 2 else 0.6)  # the picture's edge proves less
    return np.where(across > 2 * _FLAT + 2 * usual, _UNEVEN, shown)


def _along_its_sides(image: Points, seed: Extent) -> Extent:
    """Through pointers, sharp bands and stretches that have their background's colour."""
    evidence = row_evidence(image, seed)
    totals = [
        np.append(0, np.cumsum(outward))
        for outward in (evidence[: seed.top][::-1], evidence[seed.bottom :])
    ]
    above, below = (int(each.argmax()) * int(each.max() > _LEAST_GAIN) for each in totals)
    return Extent(seed.top - above, seed.bottom + below, seed.left, seed.right)


def overlap(one: Extent, other: Extent) -> bool:
    """Whether they share rows, and most columns of the first."""
    across = min(one.right, other.right) - max(one.left, other.left)
    along = min(one.bottom, other.bottom) - max(one.top, other.top)
    return along > 0 and across > 0.7 * (one.right - one.left)


def _smooth_strips(image: Points) -> Iterator[Extent]:
    """Narrow strips with sharp sides, down which the colour changes much but smoothly."""
    luma = np.ascontiguousarray(image[..., 0])
    step = cv2.transpose(cv2.absdiff(luma[1:], luma[:-1]))
    shortest = max(SHORTEST, len(luma) // 8)
    seen = set()
    for limit in (12, 48):  # a smooth bar, then one in bands
        columns, tops, bottoms = _runs(step <= limit, shortest)
        rows = np.linspace(tops + 1, bottoms - 2, SAMPLES, axis=1).astype(int)
        lines = luma[rows, columns[:, None]]
        beside = (columns[:, None] + np.reshape([1, -3, 4], (3, 1, 1))).clip(0, luma.shape[1] - 1)
        next_to, before, after = np.abs(luma[rows, beside] - lines).mean(axis=2)
        # Only columns just inside a sharp side are worth a closer look.
        likely = (next_to < 4) & (np.maximum(before, after) > LEAST_SHARPNESS)
        likely &= np.ptp(lines, axis=1) > LEAST_RANGE
        for n in np.flatnonzero(likely):
            top, bottom = _without_level_ends(lines[n], rows[n], int(tops[n]), int(bottoms[n]))
            inside = rows[n, (rows[n] > top) & (rows[n] < bottom - 1)]
            left, right, contrast = find_sides(luma[inside], int(columns[n]))
            rough = Extent(top, bottom, left, right)
            slim = NARROWEST <= right - left <= (rough.bottom - rough.top) / 3
            if slim and contrast > LEAST_SHARPNESS and rough not in seen:
                seen.add(rough)
                yield rough


def _without_level_ends(line: Points, rows: np.ndarray, top: int, bottom: int) -> tuple[int, int]:
    """A run goes on through a margin that has the colour of the bar's end, and past its label."""
    changes = np.flatnonzero(np.abs(np.diff(line)) > 2)
    first, last = changes[0], changes[-1] + 1
    return (
        int(rows[first]) if _LEVEL <= first < last - _LEVEL else top,
        int(rows[last]) + 1 if first + _LEVEL < last < len(line) - _LEVEL else bottom,
    )


def _runs(joined: np.ndarray, shortest: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Column, top and bottom of each long run of pixels that are `joined` (columns × rows − 1)."""
    rows = joined.shape[1] + 1
    starts = np.flatnonzero(np.pad(~joined, ((0, 0), (1, 0)), constant_values=True))
    lengths = np.diff(starts, append=joined.shape[0] * rows)
    long = lengths >= shortest
    columns, tops = np.divmod(starts[long], rows)
    return columns, tops, tops + lengths[long]
