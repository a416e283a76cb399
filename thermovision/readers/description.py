"""What a camera's files or a log hold, in tables for people to read."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.findings import Cell, Findings, Table, label
from thermovision.core.sequence import Sequence
from thermovision.core.series import Log
from thermovision.readers.timeline import UNTIMED, Timeline

_UNITS = {"temperature": "°C", "distance": "m"}


def describe_frames(
    source: Path, line: Timeline, info: Mapping[str, str], sequence: Sequence | None
) -> Findings:
    """`sequence` is None where a setting is still needed to get temperatures."""
    rows, columns = sequence.shape if sequence else line.files[0].recording.shape
    facts: list[tuple[str, Cell]] = [
        *(sequence.info if sequence else info).items(),
        ("Size", f"{columns} × {rows}"),
        ("Frames", str(len(line.times))),
        *_start(line.start),
        ("Times from", line.source if line.start or len(line.times) > 1 else ""),
        *(() if line.source == UNTIMED else _span(line.times)),
        *(_temperatures(sequence) if sequence else ()),
    ]
    return Findings(source.name, tables=[_table(source, facts)])


def describe_log(log: Log) -> Findings:
    facts: list[tuple[str, Cell]] = [
        *((label(key), value) for key, value in log.info.items()),
        ("Rows", str(len(log.time))),
        *_start(log.start),
        *_span(log.time),
    ]
    rows = []
    for number, channel in log.columns.items():
        known = channel.known().values
        ends = (float(known.min()), float(known.max())) if known.size else (None, None)
        rows.append((str(number), channel.name, channel.unit, str(known.size), *ends))
    channels = Table("Channels", ("Column", "Name", "Unit", "Values", "Minimum", "Maximum"), rows)
    tables = [_table(log.path, facts), channels]
    return Findings(log.path.name, tables=tables, warnings=log.warnings)


def _table(source: Path, facts: list[tuple[str, Cell]]) -> Table:
    return Table(source.name, ("Property", "Value"), [fact for fact in facts if fact[1] != ""])


def _start(clock: datetime | None) -> Iterator[tuple[str, Cell]]:
    if clock:
        yield "Start", clock.isoformat(" ", "milliseconds" if clock.microsecond else "seconds")


def _span(times: Floats) -> Iterator[tuple[str, Cell]]:
    if len(times) > 1:
        yield "Duration (s)", f"{times[-1] - times[0]:.10g}"
        yield "Usual interval (s)", float(np.median(np.diff(times)))


def _temperatures(sequence: Sequence) -> Iterator[tuple[str, Cell]]:
    if sequence.radiometry:
        for key, value in sequence.radiometry.model_dump(exclude_none=True).items():
            yield label(key, _UNITS.get(key.split("_")[-1], "")), value
    first = sequence[0]
    known = first[np.isfinite(first)].astype(float)
    if known.size:
        summary = f"{known.min():z.2f} to {known.max():z.2f}, mean {known.mean():z.2f}"
        yield "First frame (°C)", summary
