"""What the lines round a grid say: its unit, its time and its size, and what is left unused."""

import re
from collections.abc import Iterator
from datetime import datetime

import numpy as np

from thermovision.calibration.units import names_unit, temperature_units
from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import Question
from thermovision.readers.cameras.grids import SURELY_COUNTS, unit_key, unit_warnings
from thermovision.readers.epoch import DAY, HOUR
from thermovision.readers.faults import UNUSED_PART, Damaged, Unsupported
from thermovision.readers.names import name_times
from thermovision.readers.settings import CameraSettings

_COLDEST_SCENE = 150.0  # K, below any camera's range
_FIELD = re.compile(r'[#\s"]*([^\W\d][^=:;,\t"]{0,60}?)[\s"]*[=:;,\t][=:;,\s"]*(.{1,200}?)[;,\s"]*')
_NO_TEMPERATURE = {
    "counts": r"units?\W.*(count|raw|signal)",
    "radiance": r"units?\W.*radiance",
    "degrees Rankine": r"units?\W.*(rankine|\(R\))",
    "a lock-in result, in degrees of phase": r"content\W+phase",
    "a lock-in result, the amplitudes of a wave": r"content\W+amplitude",
    "emissivities": r"content\W+emissivity",
}
_OF_THE_GRID = re.compile(r"(temp\w*?|data|value|pixel)?[\s_]*\w+")
_CONVERSION = re.compile(r"(temp\w*?|data|value)?[\s_]*((scale)?[\s_]*factor|scale|divisor|offset)")
_SECONDS = re.compile(r"\btime\W+?(-?\d+(?:\.\d*)?(?:e[-+]?\d+)?) ?(m?s)\b", re.IGNORECASE)
_DAY_AND_TIME = re.compile(r"\bTime = (\d+):(\d\d):(\d\d):(\d\d\.?\d*)")  # ResearchIR's
_WHEN = re.compile(
    r"(rec\w*?|frame|capture|image)?[\s_]*(date|datum|time|zeit|uhrzeit)(\W?time|stamp)?"
)


class Header:
    """A header's lines. Each method strikes off the fields that it uses."""

    def __init__(self, lines: list[str]) -> None:
        self._lines = [line[:2000] for line in lines if line.strip()][:500]
        found = filter(None, map(_FIELD.fullmatch, self._lines))
        self._unused = {field[1]: field[2] for field in found}

    def unused(self) -> list[str]:
        return list(self._unused)

    def check_size(self, shape: tuple[int, int]) -> bool:
        """Whether the header states the grid's size. Raises if it states more rows than it has."""
        rows, columns = shape
        width, height = (self._take(rf"(image\W?)?{side}") for side in ("width", "height"))
        stated = height[0] if width == [str(columns)] and height else ""
        last = self._lines[-1] if self._lines else ""
        if size := re.fullmatch(rf"{columns}[,;\t ]+(\d+)[,;\t ]*", last):  # as Optris has it
            stated = size[1]
        if stated.isdecimal() and int(stated) > rows:
            raise Damaged(f"it has {rows} of its {stated} rows")
        return stated == str(rows)

    def time(self) -> tuple[float, datetime | None]:
        """The frame's seconds from some moment, or NaN; and its date and time, if it has both."""
        text = " ".join(self._lines)
        words = self._take(_WHEN.pattern)
        milliseconds = "".join(self._take("ms")).replace(",", ".")
        if re.fullmatch(r"\d+\.?\d*", milliseconds):  # IRBIS's, whose RecTime is the same in all
            return float(milliseconds) / 1000, None
        if stamp := _DAY_AND_TIME.search(text):
            return float(np.dot([float(part) for part in stamp.groups()], (DAY, HOUR, 60, 1))), None
        if stamp := _SECONDS.search(text):
            return float(stamp[1]) * (1e-3 if stamp[2].lower() == "ms" else 1), None
        found = name_times([" ".join(sorted(words, key=lambda word: ":" in word))])
        return (float(found.seconds[0]), found.clock(0)) if found else (np.nan, None)

    def unit(self, sample: Floats, settings: CameraSettings) -> tuple[str | None, tuple[str, ...]]:
        """The numbers' unit (C, F, K, "counts", or None if nothing says), and warnings."""
        given, known = settings.temperature_unit, sample[np.isfinite(sample)]
        is_whole = not np.any(known % 1)
        written = self._stated_unit()
        others = [u for u, words in _NO_TEMPERATURE.items() if self._has(words)]
        if others and others[-1] != "counts":
            cause = f"By its header it holds {others[-1]}, and not temperatures."
            raise Unsupported(None, cause, "Export the frames themselves, in °C.")
        if is_whole and (settings.kelvin_per_count or re.search(r"\d", written)):
            return "counts", ()
        # A line such as "Unit: °F" outranks one such as "Reflected temperature: 20 °C".
        plain = [line for line in self._lines if not re.search(r"\d", line)]
        found = others or temperature_units(plain) or temperature_units(self._lines)
        if key := unit_key(written):
            found = [key]
        elif written and not (others or given or temperature_units([written])):
            raise _which_unit(f'Its header gives the unit "{written}", which is no temperature.')
        if found == ["K"] and not given and not (known > _COLDEST_SCENE).any():
            text = "Its header has a K, but its numbers are too low for kelvin. They are kept."
            return "C", (_about_unit(text),)
        if not found and not given:
            is_counts = is_whole and not (known[known != 0] < SURELY_COUNTS).any() and known.any()
            return ("counts", ()) if is_counts else (None, unit_warnings(sample, settings))
        if given and found and given not in found:
            text = f"The file's unit seems to be {found[0]}, but {given} was used, as set."
            return given, (_about_unit(text),)
        if len(found) > 1 and not given:
            raise _which_unit(f"Its header names several units: {', '.join(found)}.")
        is_incidental = found == ["C"] and not (written or temperature_units(plain))
        return given or found[0], unit_warnings(sample, settings) if is_incidental else ()

    def warnings(self, settings: CameraSettings) -> Iterator[Diagnostic]:
        """One for each unused field that would change what the numbers mean."""
        for key, value in self._unused.items():
            neutral = r"0([.,]0*)?" if "offset" in key.lower() else r"1([.,]0*)?"
            is_number = re.fullmatch(r"-?[\d.,]+", value) and not re.fullmatch(neutral, value)
            if is_number and _CONVERSION.fullmatch(key.lower()) and not settings.kelvin_per_count:
                yield Diagnostic(
                    f'Its header says "{key}: {value}", which was not applied. If the numbers need '
                    "it, set kelvin_per_count and count_zero (--kelvin-per-count, --count-zero).",
                    UNUSED_PART,
                    setting="camera.kelvin_per_count",
                )

    def _stated_unit(self) -> str:
        keys = [k for k in self._unused if names_unit(k) and _OF_THE_GRID.fullmatch(k.lower())]
        keys = [key for key in keys if not re.match(r"(?i)time|dist|length", key)]
        return self._unused.pop(keys[0]) if keys else ""

    def _has(self, words: str) -> bool:
        return any(re.match(words, line, re.IGNORECASE) for line in self._lines)

    def _take(self, name: str) -> list[str]:
        keys = [key for key in self._unused if re.fullmatch(name, key.lower())]
        return [self._unused.pop(key) for key in keys]


def _which_unit(cause: str) -> Question:
    remedy = "If the grid holds temperatures, give temperature_unit (--temperature-unit C, F or K)."
    return Question(None, cause, remedy, "temperature_unit", "CFK")


def _about_unit(text: str) -> Diagnostic:
    return Diagnostic(text, "assumed_unit", setting="camera.temperature_unit")
