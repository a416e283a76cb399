"""One pass over a sequence that keeps the whole picture, coarsely enough for a fit."""

import math
from contextlib import closing

import cv2
import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.blocks import BlockMeans
from thermovision.core.errors import InputError
from thermovision.core.progress import SILENT, Progress
from thermovision.core.sequence import Frame, Sequence
from thermovision.measure.measurement import Measurement
from thermovision.measure.regions import Region
from thermovision.measure.registration import shift_back
from thermovision.measure.threads import in_order

MOST_BLOCKS = 1000
MOST_VALUES = 150_000  # blocks × times
_LEAST_KNOWN = 0.9  # of a block's pixels


def block_means(
    sequence: Sequence,
    pixel_size: tuple[float, float],
    measurement: Measurement,
    region: Region | None = None,
    progress: Progress = SILENT,
) -> BlockMeans:
    """The means over `region`, or the whole picture, of the frames that `measurement` found good.

    The camera's shake and drift are taken off, where that measured them. A block is unknown where
    a pixel of it is clipped, or more than a tenth of it is unknown.
    """
    inside = region.mask(sequence.shape) if region else np.ones(sequence.shape, bool)
    shifts = measurement.shifts
    drifts = (column for name, column in measurement.columns.items() if name.endswith(".drift"))
    drift = next(drifts, np.zeros(len(sequence)))
    frames = np.flatnonzero((np.array(measurement.flags) == "") & np.isfinite(drift))
    if len(frames) < 3 or not inside.any():
        cause = "A fit of the whole picture needs three good frames, and a region inside them."
        raise InputError(None, cause, "Check the recording and the region.")
    block, rows, columns = _tiling(inside)
    shape = (rows.stop - rows.start) // block, (columns.stop - columns.start) // block
    groups = np.array_split(frames, min(MOST_VALUES // math.prod(shape), len(frames)))
    whole = _shrunk(inside[rows, columns].astype(np.float32), shape) > 1 - 1e-6

    def read(number: int) -> Floats:
        index = int(frames[number])
        frame = sequence.frame(index, region.radiometry if region else None)
        if shifts is not None:
            frame = shift_back(frame, *shifts[index])
        return _means(frame, (rows, columns), shape) - drift[index]

    means = np.zeros((len(groups), *shape))
    group_of = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    with closing(in_order(read, len(frames))) as readings:
        for number, reading in enumerate(readings):
            means[group_of[number]] += reading / len(groups[group_of[number]])
            progress.update((number + 1) / len(frames), "Reading the whole picture")

    def centres(span: slice, pixels: int, pitch: float) -> Floats:
        return pitch * (np.arange(span.start, span.stop, block) + (block - pixels) / 2)

    return BlockMeans(
        time=np.array([sequence.times[group].mean() for group in groups]),
        time_spread=np.array([sequence.times[group].std() for group in groups]),
        temperature=np.where(whole, means, np.nan),
        x=centres(columns, sequence.shape[1], pixel_size[0]),
        y=centres(rows, sequence.shape[0], pixel_size[1]),
        block=block,
        pixel_size=pixel_size,
    )


def _tiling(inside: Mask) -> tuple[int, slice, slice]:
    """The side of a block, and the rows and columns that whole blocks cover, about the middle."""
    spans = [np.flatnonzero(inside.any(axis=axis))[[0, -1]].tolist() for axis in (1, 0)]
    sizes = [last - first + 1 for first, last in spans]
    block = min(math.ceil(math.sqrt(math.prod(sizes) / MOST_BLOCKS)), *sizes)
    rows, columns = (
        slice(first + size % block // 2, first + size % block // 2 + size // block * block)
        for (first, _), size in zip(spans, sizes, strict=True)
    )
    return block, rows, columns


def _means(frame: Frame, part: tuple[slice, slice], shape: tuple[int, int]) -> Floats:
    pixels = frame.temperature[part]
    known = np.isfinite(pixels)
    if known.all():
        means = _shrunk(pixels, shape)
    else:
        share = _shrunk(known.astype(np.float32), shape)
        total = _shrunk(np.where(known, pixels, np.float32(0)), shape)
        means = total / np.where(share >= _LEAST_KNOWN, share, np.nan)
    if frame.clipped is not None:
        means[_shrunk(frame.clipped[part].astype(np.float32), shape) > 0] = np.nan
    return means


def _shrunk(image: np.ndarray, shape: tuple[int, int]) -> Floats:
    return np.array(cv2.resize(image, shape[::-1], interpolation=cv2.INTER_AREA), float)
