"""What files' names say: their order, their counter and their times."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.readers.epoch import DAY, EPOCH, HOUR

_DIGITS = re.compile(r"([0-9]+)")
_NUMBER = re.compile(r"(?:[0-9]+(?:[.,][0-9]+)?(?: ?(?:[ap]m|[muµ]s|sec|s|min|m|h)(?![a-z]))?)+")
_CLOCK = r"(?P<hour>[01]\d|2[0-3]|(?<= )\d){0}(?P<minute>[0-5]\d){0}(?P<second>[0-5]\d)"
# After anything but a point, only milliseconds or microseconds: `_01` is a counter.
_FRACTION = r"(?:[-_.,]?(?P<fraction>(?<=[.,])\d{1,6}|\d{3}|\d{6}))?(?!\d)"
# After a hyphen, four digits with no colon may as well be a counter.
_ZONE = (
    r"(?: ?(?P<zone>Z|UTC|\+(?:0\d|1[0-4])[-:_]?[0134][05]|-(?:0\d|1[0-2]):[03]0)(?![a-zA-Z\d]))?"
)
_TIME = r"\D{0,4}" + _CLOCK.format(r"\D?") + _FRACTION + r"(?: ?(?P<half>[AP]M)\b)?" + _ZONE
_DATED = (
    re.compile(r"(?<!\d)(?P<year>(?:19|20)\d\d)\D?(?P<month>\d\d)\D?(?P<day>\d\d)" + _TIME),
    re.compile(r"(?<!\d)(?P<day>\d\d)[-_.](?P<month>\d\d)[-_.](?P<year>(?:19|20)\d\d)" + _TIME),
    re.compile(r"(?<!\d)(?P<month>\d\d)[-_.](?P<day>\d\d)[-_.](?P<year>(?:19|20)\d\d)" + _TIME),
)
_UNIX = re.compile(r"(?<!\d)(?P<second>1\d{9})" + _FRACTION)
_OF_DAY = re.compile(r"(?<!\d)(?<!\d[-.])" + _CLOCK.format("[-.:hm]") + _FRACTION)
_HOUR_OF_DAY = re.compile(_CLOCK.format("[hm]") + _FRACTION + "s")
_UNITS = {  # of an elapsed time, in the order written; alone, d and m are no times
    "days": (r"d(?=[-_ ]?\d+ ?[hms])", DAY),
    "hours": ("hrs?|h", HOUR),
    "minutes": (r"min|m(?=[-_ ]?\d+(?:[.,p]\d+)? ?s)|(?(hours)m|min)", 60.0),
    "seconds": ("sec|s", 1.0),
    "millis": ("ms", 1e-3),
    "micros": ("[uµ]s", 1e-6),
}
_ELAPSED = re.compile(
    r"(?P<sign>(?<=[=_])-)?(?<!\d)(?=\d)"
    + "".join(
        rf"(?:[-_ ]?(?P<{name}>\d+(?:[.,p]\d+)?) ?(?:{unit})(?![a-z]))?"
        for name, (unit, _) in _UNITS.items()
    )
    + r"(?<!\d)(?!\d)"
)


class NameTimes(NamedTuple):
    seconds: Floats  # from `EPOCH` if they are dated, in UTC if they have a zone
    is_dated: bool
    zone: tzinfo | None  # the first name's
    rests: list[str]  # each name without its time

    def clock(self, index: int) -> datetime | None:
        if not self.is_dated:
            return None
        moment = EPOCH + timedelta(seconds=self.seconds[index])
        return moment.replace(tzinfo=UTC).astimezone(self.zone) if self.zone else moment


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


def name_times(names: Sequence[str]) -> NameTimes | None:
    """The time in each name. A bare number is a counter, never a time."""
    readings = list(_readings(names))
    if not readings:
        return None
    # Of day and month in either order, the one under which the frames lie closest together.
    dated = [reading for reading in readings if reading.is_dated]
    return min(dated, key=lambda reading: np.ptp(reading.seconds)) if dated else readings[0]


def _readings(names: Sequence[str]) -> Iterator[NameTimes]:
    for expression, convert, dated in (kind for kind in _KINDS if kind[0].search(names[0])):
        # A name may hold several, such as the pulse's length and the frame's time.
        for matches in zip(*(expression.finditer(name) for name in names), strict=False):
            try:
                times = np.array([convert(match) for match in matches])
            except ValueError:  # no such day, or no time after all
                continue
            if (dated and _counts_from_midnight(times)) or _counts_after_stamp(matches):
                continue
            if len(names) == 1 or np.ptp(times) > 0:
                rests = [m.string[: m.start()] + m.string[m.end() :] for m in matches]
                zone = UTC if expression is _UNIX else _zone(matches[0])
                if expression is _OF_DAY or all(_HOUR_OF_DAY.fullmatch(m[0]) for m in matches):
                    times = _past_midnight(times)
                yield NameTimes(times, dated, zone, rests)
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
    zone = _zone(match)
    ahead = zone.utcoffset(None) if zone else timedelta()
    return (day - EPOCH - ahead) / timedelta(seconds=1) + _seconds(match)


def _zone(match: re.Match[str]) -> timezone | None:
    text = match.groupdict().get("zone")
    if not text or text[0] not in "+-":
        return UTC if text else None
    ahead = timedelta(hours=int(text[1:3]), minutes=int(text[-2:]))
    return timezone(ahead if text[0] == "+" else -ahead)


def _elapsed(match: re.Match[str]) -> float:
    amounts = ((match[name] or "0", seconds) for name, (_, seconds) in _UNITS.items())
    total = sum(float(re.sub("[,p]", ".", number)) * seconds for number, seconds in amounts)
    return -total if match["sign"] else total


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
