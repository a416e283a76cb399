"""A camera's files in a table, for people to read."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from thermovision.core.findings import Cell, Findings, Table, label
from thermovision.core.sequence import Sequence
from thermovision.readers.timeline import UNTIMED, Timeline

_UNITS = {"temperature": "°C", "distance": "m"}


def description(
    source: Path, line: Timeline, info: Mapping[str, str], sequence: Sequence | None
) -> Findings:
    """`sequence` is None where a setting is still needed to get temperatures."""
    rows, columns = sequence.shape if sequence else line.files[0].recording.shape
    facts: list[tuple[str, Cell]] = [
        *(sequence.info if sequence else info).items(),
        ("Size", f"{columns} × {rows}"),
        ("Frames", str(len(line.times))),
        *_times(line),
        *(_temperatures(sequence) if sequence else ()),
    ]
    table = Table(source.name, ("Property", "Value"), [fact for fact in facts if fact[1] != ""])
    return Findings(source.name, tables=[table])


def _times(line: Timeline) -> Iterator[tuple[str, Cell]]:
    if line.start:
        digits = "milliseconds" if line.start.microsecond else "seconds"
        yield "Start", line.start.isoformat(" ", digits)
    if line.source == UNTIMED:
        yield "Times from", "nothing yet"
    elif len(line.times) > 1:
        yield "Times from", line.source
        yield "Duration (s)", f"{line.times[-1]:.10g}"
        yield "Usual interval (s)", float(np.median(np.diff(line.times)))
    elif line.start:
        yield "Time from", line.source


def _temperatures(sequence: Sequence) -> Iterator[tuple[str, Cell]]:
    if sequence.radiometry:
        for key, value in sequence.radiometry.model_dump(exclude_none=True).items():
            yield label(key, _UNITS.get(key.split("_")[-1], "")), value
    first = sequence[0]
    known = first[np.isfinite(first)].astype(float)
    if known.size:
        summary = f"{known.min():z.2f} to {known.max():z.2f}, mean {known.mean():z.2f}"
        yield "First frame (°C)", summary
