"""The temperatures at the bar's ends, frame by frame."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thermovision.calibration.colour.bar import locate_bar
from thermovision.calibration.colour.labels import Labels, find_labels, read_again
from thermovision.calibration.colour.settings import Box, ColourSettings, ScaleRow, Unit
from thermovision.core.arrays import ZERO_CELSIUS, Floats, Rgb
from thermovision.core.delimited import write_rows
from thermovision.core.errors import InputError, Source, naming
from thermovision.core.files import replacing
from thermovision.core.progress import SILENT, Progress

Guess = tuple[int, float | None, float | None]  # frame, low, high; None where it cannot be read

UNIT_SIGNS = {"C": "°C", "F": "°F", "K": "K"}
SCALES_REMEDY = (
    "Give a table of scales (--scales FILE). One can be drafted from the frames "
    "(`thermovision calibrate --guess-scales FILE`)."
)
_TABLE_REMEDY = "Give rows of frame (from 0, rising), low and high."


class PrintedScale(NamedTuple):
    low: float
    high: float
    unit: Unit | None  # None if the picture does not print it

    @classmethod
    def of(cls, labels: Labels) -> "PrintedScale | None":
        return cls(*labels.scale, labels.unit) if labels.scale else None

    def __str__(self) -> str:
        unit = f" {UNIT_SIGNS[self.unit]}" if self.unit else ""
        return f"{self.low:g} and {self.high:g}{unit}"


def to_celsius(labels: Floats, unit: Unit) -> Floats:
    return {"C": labels, "F": (labels - 32) / 1.8, "K": labels - ZERO_CELSIUS}[unit]


def frame_scales(settings: ColourSettings, count: int) -> Floats | None:
    """Low and high of each frame (count × 2) as printed; None if the settings give no scale."""
    if settings.scales == "stored":  # opening a sequence puts rows in its place
        raise InputError(None, "Stored scales cannot be used here.", SCALES_REMEDY)
    if isinstance(settings.scales, Path):
        return _spread(_read_table(settings.scales), count, settings.scales)
    if settings.scales:
        return _spread(settings.scales, count, None)
    return np.tile(settings.scale, (count, 1)) if settings.scale else None


def guess_scale(picture: Rgb, colorbar: Box | None = None) -> tuple[float, float] | None:
    """What the labels say, low then high, in their own unit; None unless both are clearly read."""
    printed = read_scale(picture, colorbar)
    return printed[:2] if printed else None


def read_scale(picture: Rgb, colorbar: Box | None = None) -> PrintedScale | None:
    """The labels of a picture's colour bar, with their unit: for the user to confirm."""
    bar = locate_bar(picture, colorbar)
    return PrintedScale.of(find_labels(picture, bar)) if bar else None


def guess_scales(
    pictures: Sequence[Rgb], colorbar: Box | None = None, progress: Progress = SILENT
) -> tuple[Guess, ...]:
    """A row for the first frame and for each whose labels are new: for the user to confirm."""
    bar = locate_bar(pictures[0], colorbar)
    if bar is None:
        raise InputError(None, "No colour bar was found.", "Give its box (--colorbar X,Y,W,H).")
    rows: list[Guess] = []
    labels, last = Labels((None, None), ()), pictures[0]
    for index, picture in enumerate(pictures):
        progress.update(index / len(pictures), "Reading the labels")
        if any(label is None or label.differs(last, picture) for label in labels.ends):
            labels, last = read_again(labels, picture, bar), picture
            low, high = labels.scale or (None, None)
            if not rows or rows[-1][1:] != (low, high):
                rows.append((index, low, high))
    return tuple(rows)


def write_scales(path: Path, rows: Iterable[Guess]) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        write_rows(stream, [("frame", "low", "high"), *rows])


def _read_table(path: Path) -> list[ScaleRow]:
    with naming(path):
        lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    rows = []
    for number, line in enumerate(lines, 1):
        if not re.search(r"\d", line):
            continue
        if re.search(r"[;\t]", line):
            line = line.replace(",", ".")
        try:
            frame, low, high = re.split(r"\s*[,;\t]\s*| +", line.strip())
            rows.append((int(frame), float(low), float(high)))
        except ValueError:
            if number > 1 or line.lstrip()[0].isdigit():
                cause = f"Line {number} does not hold a frame's number and two labels."
                raise InputError(path, cause, _TABLE_REMEDY) from None
    return rows


def _spread(rows: Sequence[ScaleRow], count: int, source: Source) -> Floats:
    table = np.reshape(rows, (-1, 3)).astype(float)
    frames, scales = table[:, 0], table[:, 1:]
    wrong = ~(np.isfinite(scales).all(axis=1) & (scales[:, 0] < scales[:, 1]))
    if not len(frames) or frames[0] != 0:
        cause = "The table of scales has no row for frame 0."
    elif (np.diff(frames) <= 0).any():
        cause = "The frames in the table of scales do not rise."
    elif wrong.any():
        cause = f"The scale of frame {frames[wrong][0]:.0f} does not go from low to high."
    else:
        return scales[np.searchsorted(frames, np.arange(count), side="right") - 1]
    raise InputError(source, cause, _TABLE_REMEDY)
