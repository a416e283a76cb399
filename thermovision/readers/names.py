"""What files' names say: their order, their counter and their times."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.readers.epoch import DAY, EPOCH

_DIGITS = re.compile(r"([0-9]+)")
_NUMBER = re.compile(r"(?:[0-9]+(?:[.,][0-9]+)?(?: ?(?:[ap]m|ms|sec|s|min)(?![a-z]))?)+")
_CLOCK = r"(?P<hour>[01]\d|2[0-3]|(?<= )\d){0}(?P<minute>[0-5]\d){0}(?P<second>[0-5]\d)"
# After anything but a point, only milliseconds or microseconds: `_01` is a counter.
_FRACTION = r"(?:[-_.,]?(?P<fraction>(?<=[.,])\d{1,6}|\d{3}|\d{6}))?(?!\d)"
_TIME = r"\D{0,4}" + _CLOCK.format(r"\D?") + _FRACTION + r"(?: ?(?P<half>[AP]M)\b)?"
_DATED = (
    re.compile(r"(?<!\d)(?P<year>(?:19|20)\d\d)\D?(?P<month>\d\d)\D?(?P<day>\d\d)" + _TIME),
    re.compile(r"(?<!\d)(?P<day>\d\d)[-_.](?P<month>\d\d)[-_.](?P<year>(?:19|20)\d\d)" + _TIME),
    re.compile(r"(?<!\d)(?P<month>\d\d)[-_.](?P<day>\d\d)[-_.](?P<year>(?:19|20)\d\d)" + _TIME),
)
_UNIX = re.compile(r"(?<!\d)(?P<second>1\d{9})" + _FRACTION)
_OF_DAY = re.compile(r"(?<!\d)(?<!\d[-.])" + _CLOCK.format("[-.:hm]") + _FRACTION)
_ELAPSED = re.compile(r"(?:(\d+) ?min[-_ ]?)?(\d+(?:[.,]\d+)?) ?(ms|sec|s|min)(?![a-z]|\d)")
_SECONDS = {"ms": 1e-3, "s": 1.0, "sec": 1.0, "min": 60.0}


def natural_key(path: Path) -> list[list[str | int]]:
    """Sorts IR2 before IR10, and IR before IR (2)."""
    texts = str(path).removesuffix(path.suffix), path.suffix
    return [
        [
            int(part) if place % 2 else part
            for place, part in enumerate(_DIGITS.split(text.casefold()))
        ]
        for text in texts
    ]


def listed(names: Sequence[str], shown: int = 10) -> str:
    rest = f" and {len(names) - shown} more" if len(names) > shown else ""
    return ", ".join(names[:shown]) + rest


def pattern(name: str) -> str:
    """What the names of one series share."""
    return _NUMBER.sub("#", name.casefold())


def counters(names: Sequence[str]) -> list[int] | None:
    """The one number that changes from name to name, if that is all that changes."""
    split = [_DIGITS.split(name.casefold()) for name in names]
    if len({len(parts) for parts in split}) > 1:
        return None
    changing = [column for column in zip(*split, strict=True) if len(set(column)) > 1]
    if len(changing) != 1 or not _DIGITS.fullmatch(changing[0][0]):
        return None
    return [int(number) for number in changing[0]]


def name_times(names: Sequence[str]) -> tuple[Floats, bool] | None:
    """Each name's time in seconds, and whether they count from `EPOCH`.

    A bare number is a counter, never a time.
    """
    readings = list(_readings(names))
    if not readings:
        return None
    # Of day and month in either order, the one under which the frames lie closest together.
    dated = [reading for reading in readings if reading[1]]
    return min(dated, key=lambda reading: np.ptp(reading[0])) if dated else readings[0]


def _readings(names: Sequence[str]) -> Iterator[tuple[Floats, bool]]:
    for expression, convert, dated in (kind for kind in _KINDS if kind[0].search(names[0])):
        # A name may hold several, such as the pulse's length and the frame's time.
        for matches in zip(*(expression.finditer(name) for name in names), strict=False):
            try:
                times = np.array([convert(match) for match in matches])
            except ValueError:  # no such day
                continue
            if (dated and _counts_from_midnight(times)) or _counts_after_stamp(matches):
                continue
            if len(names) == 1 or np.ptp(times) > 0:
                yield (_past_midnight(times) if expression is _OF_DAY else times), dated
                break


def _counts_after_stamp(matches: Sequence[re.Match[str]]) -> bool:
    """Whether 14-30-05_001, 14-30-05_002, ... is the recording's start and a counter."""
    first = matches[:9]
    tails = [match.groupdict().get("fraction") or "" for match in first]
    if min(map(len, tails)) < 3 or len({match["second"] for match in first}) > 1:
        return False
    return len(tails) > 1 and bool(np.median(np.diff([int(tail) for tail in tails])) == 1)


def _counts_from_midnight(times: Floats) -> bool:
    """Whether 20240305_000001, 20240305_000002, ... is a date and a counter."""
    return times[0] % DAY <= 1 and bool(np.all(np.diff(times[:50]) == 1))


def _seconds(match: re.Match[str]) -> float:
    parts = match.groupdict()
    hour = int(parts.get("hour", 0))
    if half := parts.get("half"):
        hour = hour % 12 + 12 * (half == "PM")
    minutes = 60 * hour + int(parts.get("minute", 0))
    return 60 * minutes + float(f"{parts['second']}.{parts['fraction'] or 0}")


def _dated(match: re.Match[str]) -> float:
    day = datetime(int(match["year"]), int(match["month"]), int(match["day"]))
    return (day - EPOCH) / timedelta(seconds=1) + _seconds(match)


def _elapsed(match: re.Match[str]) -> float:
    return 60 * int(match[1] or 0) + float(match[2].replace(",", ".")) * _SECONDS[match[3]]


def _past_midnight(times: Floats) -> Floats:
    """Times of day with a pause of over half a day in them began the evening before."""
    ordered = np.sort(times)
    pauses = np.flatnonzero(np.diff(ordered) > DAY / 2)
    return times + DAY * (times <= ordered[pauses[0]]) if len(pauses) else times


_KINDS = (  # how to find a time, how to read it, and whether it has a date
    *((expression, _dated, True) for expression in _DATED),
    (_UNIX, _seconds, True),
    (_ELAPSED, _elapsed, False),
    (_OF_DAY, _seconds, False),
)
