"""Time zones, as users type them and as headings state them."""

import re
from datetime import timedelta, timezone, tzinfo
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import AfterValidator

_OFFSET = r"([-+−]) ?([01]?\d)(?::?([0-5]\d))?(?!\d)"
_TYPED = re.compile(rf"(?:UTC|GMT|Z)? ?(?:{_OFFSET})?", re.IGNORECASE)
_STATED = re.compile(rf"(?<![a-z])(?:UTC|GMT)(?![a-z]) ?(?:{_OFFSET})?", re.IGNORECASE)


def find_zone(text: str) -> tzinfo:
    """The zone of "UTC", "+02:00", "GMT-7" or "Europe/Prague". Raises `ValueError` for others."""
    if text.strip() and (found := _TYPED.fullmatch(text.strip())):
        return _fixed(found)
    try:
        return ZoneInfo(text.strip())
    except (KeyError, ValueError, OSError):
        raise ValueError(
            "Give UTC, an offset such as +02:00, or a name like Europe/Prague"
        ) from None


def stated_zone(heading: str) -> tzinfo | None:
    """The zone in a heading such as "Date Time, GMT-07:00" or "timestamp_UTC"."""
    found = _STATED.search(heading)
    return _fixed(found) if found else None


def _fixed(found: re.Match[str]) -> tzinfo:
    offset = timedelta(hours=int(found[2] or 0), minutes=int(found[3] or 0))
    return timezone(offset if found[1] == "+" else -offset)


def _checked(text: str) -> str:
    find_zone(text)
    return text


Zone = Annotated[str, AfterValidator(_checked)]
