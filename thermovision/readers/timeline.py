"""The frames' times: from their own stamps, else from the files' names, else from an interval."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import Question
from thermovision.readers.epoch import EPOCH, HOUR
from thermovision.readers.faults import UNUSED_PART
from thermovision.readers.names import counters, name_times
from thermovision.readers.selection import CameraFile
from thermovision.readers.settings import CameraSettings

UNTIMED = "the frames' numbers, since nothing gives their times"
_GIVE_INTERVAL = "Give the time between frames: interval (--interval SECONDS)."


@dataclass(frozen=True, eq=False)
class Timeline:
    files: list[CameraFile]  # in the order of time
    times: Floats  # s from the first frame
    source: str
    start: datetime | None = None
    warnings: tuple[str, ...] = ()

    def noting(self, *warnings: str) -> "Timeline":
        return replace(self, warnings=self.warnings + warnings)

    def name(self, index: int) -> str:
        """A frame as messages name it."""
        ends = np.cumsum([file.recording.count for file in self.files])
        file = self.files[np.searchsorted(ends, index, side="right")]
        return f"frame {index} ({file.path.name})" if len(self.files) > 1 else f"frame {index}"


def find_timeline(files: list[CameraFile], settings: CameraSettings) -> Timeline:
    """The first source whose times increase. Raises a `Question` if there is none."""
    finders = {"stamps": _from_stamps, "names": _from_names}
    wanted = [find for key, find in finders.items() if settings.time_source in (key, None)]
    if _count(files) == 1:
        single = _from_stamps(files) or _from_names(files)
        return single if single and single.start else Timeline(files, np.zeros(1), "a single frame")
    faulty: list[Timeline] = []
    for line in filter(None, (find(files) for find in wanted)):
        if np.all(np.diff(line.times) > 0):
            return line.noting(*_passed_over(faulty), *_spacing_warnings(line, settings.interval))
        faulty.append(line)
    if settings.interval and settings.time_source in ("interval", None):
        return _from_interval(files, settings.interval).noting(*_passed_over(faulty))
    for line in faulty:
        if np.all(np.diff(line.times) >= 0) and line.times[-1] > 0:
            return _spread(line)
    if faulty:
        cause = f"The times from {faulty[0].source} cannot be right: {_fault(faulty[0])}."
        raise Question(None, cause, f"Remove that frame, or else: {_GIVE_INTERVAL}", "interval")
    if settings.time_source in finders:
        cause = f"The files' {settings.time_source} give no times."
        raise Question(None, cause, "Leave time_source (--time-source) out.", "time_source")
    raise Question(None, "Nothing says when its frames were taken.", _GIVE_INTERVAL, "interval")


def untimed(files: list[CameraFile]) -> Timeline:
    return Timeline(files, np.arange(_count(files), dtype=float), UNTIMED)


def _count(files: list[CameraFile]) -> int:
    return sum(file.recording.count for file in files)


def _from_stamps(files: list[CameraFile]) -> Timeline | None:
    first = files[0].recording
    if len(files) == 1:
        times = np.zeros(1) if first.count == 1 and first.start else first.times
        if times is None:
            return None
        return Timeline(files, times - times[0], first.time_source, first.start)
    starts = [file.recording.start for file in files]
    zoned = all(start.tzinfo for start in starts if start)
    seconds = np.array([_seconds(start, zoned) for start in starts])
    if not any(starts):  # exports of one recording may still count from one moment
        seconds = np.array([_within(file)[0] for file in files])
        if not np.ptp(seconds) > 0:
            return None
    if not _names_give_order(files):
        order = np.argsort(seconds, kind="stable")
        files, seconds, first = [files[i] for i in order], seconds[order], files[order[0]].recording
    line = Timeline(files, _joined(files, seconds), first.time_source, first.start)
    return line if zoned else _without_clock_changes(line)


def _names_give_order(files: list[CameraFile]) -> bool:
    """Whether they have a counter, and one that has not run past 9999 and started again."""
    numbers = counters([file.path.stem for file in files])
    return numbers is not None and not (numbers[0] < 10 and np.diff(numbers).max() > 5000)


def _seconds(clock: datetime | None, zoned: bool) -> float:
    if clock is None:
        return np.nan
    return clock.timestamp() if zoned else (clock.replace(tzinfo=None) - EPOCH).total_seconds()


def _from_names(files: list[CameraFile]) -> Timeline | None:
    found = name_times([file.path.stem for file in files])
    if found is None or (len(files) == 1 and _count(files) > 1):
        return None
    order = np.argsort(found.seconds, kind="stable")
    files, seconds = [files[i] for i in order], found.seconds[order]
    line = Timeline(files, _joined(files, seconds), "the files' names", found.clock(int(order[0])))
    line = line.noting(*_unused_in_names([found.rests[i] for i in order], files))
    return _without_clock_changes(line) if found.is_dated and not found.zone else line


def _unused_in_names(rests: list[str], files: list[CameraFile]) -> list[Diagnostic]:
    """A warning if names differ in more than their times and a counter that rises with these."""
    numbers = counters(rests)
    if len(set(rests)) == 1 or (numbers and np.all(np.diff(numbers) > 0)):
        return []
    other = next(file for file, rest in zip(files, rests, strict=True) if rest != rests[0])
    text = (
        f"The names differ in more than their times, as {files[0].path.name} and {other.path.name} "
        "do. That part was not used: check that they are one recording, and their times."
    )
    return [Diagnostic(text, UNUSED_PART, setting="camera.time_source")]


def _within(file: CameraFile) -> Floats:
    """Its frames' times. If it has none, its first frame is at 0 and the others are unknown."""
    times = file.recording.times
    return np.array([0.0] + [np.nan] * (file.recording.count - 1)) if times is None else times


def _joined(files: list[CameraFile], starts: Floats) -> Floats:
    """Every frame's time, from each file's start. NaN where a file has no times."""
    pairs = zip(map(_within, files), starts - np.nanmin(starts), strict=True)
    times = np.concatenate([start + (within - within[0]) for within, start in pairs])
    # A clock since 1970 is only good to a microsecond.
    return np.round(times - np.nan_to_num(times[0]), 6)


def _without_clock_changes(line: Timeline) -> Timeline:
    """Undoes a jump of a whole hour in a clock with no zone, as at the end of summer time."""
    steps = np.diff(line.times)
    usual = float(np.median(steps)) if len(steps) > 2 else np.nan
    if not 0 < usual < HOUR / 4:
        return line
    jumps = np.abs(np.abs(steps - usual) - HOUR) <= max(usual / 2, 1.0)
    if np.count_nonzero(jumps) != 1:
        return line
    after = int(np.argmax(jumps)) + 1
    times = line.times.copy()
    times[after:] -= np.sign(steps[after - 1]) * HOUR
    note = f"The clock jumps by an hour at {line.name(after)}. This was taken as a clock change."
    return replace(line, times=times).noting(Diagnostic(note, "clock_change"))


def _from_interval(files: list[CameraFile], interval: float) -> Timeline:
    """Evenly spaced, except that a few files missing from the counter keep their places."""
    count = _count(files)
    source = f"the interval of {interval:g} s"
    line = Timeline(
        files, np.arange(count, dtype=float) * interval, source, files[0].recording.start
    )
    numbers = counters([file.path.stem for file in files]) if count == len(files) else None
    if numbers is None:
        return line
    steps = np.diff(np.array(numbers, float))
    if steps.min() <= 0 or steps.min() == steps.max():
        return line
    steps /= steps.min()
    missing = steps.sum() - len(steps)
    skip = f"The files' numbers skip before {line.name(int(np.argmax(steps > 1)) + 1)}."
    if np.any(steps % 1) or missing > count / 2:
        return line.noting(_about_times(f"{skip} The frames were still taken to be evenly spaced."))
    line = replace(line, times=interval * np.concatenate([[0], np.cumsum(steps)]))
    return line.noting(
        _about_times(f"{skip} The time of the missing frames ({missing:.0f}) was kept free.")
    )


def _spread(line: Timeline) -> Timeline:
    """Frames that share a stamp share out the clock's last digit."""
    stamps, firsts, counts = np.unique(line.times, return_index=True, return_counts=True)
    digit = min(1.0 if np.all(stamps % 1 == 0) else 1e-3, np.diff(stamps).min())
    places = np.arange(len(line.times)) - np.repeat(firsts, counts)
    times = line.times + digit * places / np.repeat(counts, counts)
    return replace(line, times=times).noting(
        _about_times(
            f"In {line.source}, {_fault(line)}. Such frames were spread evenly over {digit:g} s; "
            "for exact times, give interval (--interval SECONDS)."
        )
    )


def _fault(line: Timeline) -> str:
    times = line.times
    if np.isnan(times).any():
        return f"{line.name(int(np.argmax(np.isnan(times))))} has no time"
    steps = np.diff(times)
    if steps.min() == 0:
        return f"{line.name(int(np.argmin(steps)) + 1)} has the same time as the one before"
    at = int(np.argmax(steps < 0))
    before, after = (f"{line.name(i)} is at {times[i]:g} s" for i in (at, at + 1))
    return f"{before}, but {after}"


def _passed_over(faulty: list[Timeline]) -> list[str]:
    return [
        _about_times(f"The times from {line.source} were not used: {_fault(line)}.")
        for line in faulty
    ]


def _spacing_warnings(line: Timeline, interval: float | None) -> list[str]:
    steps = np.diff(line.times)
    usual = float(np.median(steps))
    warnings = []
    if interval and abs(usual - interval) > 0.02 * interval:
        warnings.append(
            f"The frames are {usual:.4g} s apart by {line.source}, which were used, and not the "
            f"interval of {interval:g} s. To use that, set time_source (--time-source interval)."
        )
    if steps.max() > 20 * usual:
        warnings.append(
            f"There is a pause of {steps.max():g} s before {line.name(int(steps.argmax()) + 1)}, "
            f"where frames are usually {usual:.4g} s apart."
        )
    return [*map(_about_times, warnings)]


def _about_times(text: str) -> Diagnostic:
    return Diagnostic(text, "frame_times", setting="camera.interval")
