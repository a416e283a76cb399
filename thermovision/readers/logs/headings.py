"""What a column's heading says: its name, its unit, and whether it is a measurement at all."""

import re
import unicodedata

from thermovision.calibration.units import TEMPERATURE_UNITS, find_unit

_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")
_SERIAL = re.compile(r"\s*\(?(LGR|SEN) S/N:.*", re.IGNORECASE)  # HOBO's
_TRAILING = re.compile(r"(.+?)(\s*,\s*|\s+in\s+|\s*/\s*|\s+|_|(?=°))((?:deg\w* ?)?[^\s,_()]+)")
_LEADING = re.compile(r"(°\s?[CFK])\s+(.+)")  # Testo's
_CAMEL = re.compile(
    r"(?i:.*temp[a-z]*?\d*)(?: ?[-.:{<] ?)?([CFK])[}>]?|(?i:.*time|elapsed)(Ms|Us|Sec|Min|Millis)"
)
# One letter after a name is a unit only if it suits the name: T_A is ambient, not amperes.
_ONE_LETTER = re.compile(
    r".*temp.*[ _][cfk]|t\d*_[ck]|(t\d+|tc\d*)[ _][cf]"
    r"|(u|v|.*volt).*[ _]v|(i|.*curr).*[ _]a|(p|.*power).*[ _]w"
    r"|(?-i:t)[ _]s|.*(time|elapsed|zeit|[cč]as).*[ _][shd]",
    re.IGNORECASE,
)
_TIME_WORDS = (
    "time|timestamp|datetime|elapsed|reltime|abstime|runtime|uptime|timer|epoch|unix|millis|micros|seconds?|secs?"
    "|minutes|hours|cas|zeit|messzeit|temps|tiempo|tempo|czas|tijd|tid|aika|ido|время|时间|時間"
)
_DATE_WORDS = "date|datum|datetime|timestamp|fecha|data|дата|日期"
_DATE_PARTS = {
    "year": "year|yr|yyyy|rok|jahr",
    "month": "month|mon|mesic|monat",
    "day": "day|dd|den|tag",
    "day_of_year": "doy|day of year|julian day|jday",
    "hour": "hours?|hr|hh|h|hodina|hod|stunde",
    "minute": "minutes?|min|mm|minuta",
    "second": "seconds?|sec|ss|s|sekunda|sekunde",
    "millisecond": "milliseconds?|msec|ms",
}
_COUNTER = re.compile(
    r"#|(scan|sweep|record|rec|sample|reading|row|line|frame|point|seq)s?"
    r"( ?(no|nr|number|id|index))?"
    r"|no|nr|n|c|id|idx|index|number|counter|cislo|poradi|position|unnamed 0"
)
_CHANNEL = re.compile(
    r"(ch|chan|channel|sensor|probe|thermocouple|entity|field|tag|variable|parameter|kanal|cidlo)"
    r"( (id|name|no))?|name"
)
_FLAG = re.compile(r"\b(alarms?|alm|flags?|status|comments?|events?|marker|serial)\d*\b")
_DIFFERENCE = re.compile(r"δ|\b(d ?t\d*|delta\w*|\w*diff\w*|rise|rozdil|std|error|uncertainty)\b")
_QUANTITIES = {  # what a name says of its channel, by the SI unit
    "°C": r"temp\w*|t\d*$",
    "%": r"rh|\w*humid\w*|feuchte|vlhkost",
    "V": r"volt\w*|batt\w*|u\d*$",
    "A": r"curr\w*|i\d*$",
    "W": r"power",
    "Pa": r"press\w*",
    "": r"flow|wind|speed|irrad\w*|range|digits|position",
}


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit in "Ut (V)", "Temp, °C", "t/s" or "U_mV"."""
    name, unit = _split_heading(heading)
    return name.rstrip(",:") or name, unit


def split_headings(headings: list[str]) -> list[tuple[str, str]]:
    """The same for a whole row, in which "Temp F" beside "Temp E" is no Fahrenheit."""
    bare = [heading.strip() for heading in headings]
    series = {heading[:-1] for heading in bare if re.search(r"[^A-Z][BDEG]$", heading)}
    return [(each, "") if each[:-1] in series else split_heading(each) for each in bare]


def suits(name: str, spelt: str) -> bool:
    """Whether a unit that is stated for all channels can be meant for the one of that name."""
    said = [si for si, words in _QUANTITIES.items() if re.search(rf"\b({words})\b", _words(name))]
    unit = find_unit(spelt)
    return not said or (unit is not None and unit.si in said)


def _split_heading(heading: str) -> tuple[str, str]:
    heading = heading.translate(str.maketrans("（）［］，", "()[],"))
    heading = _SERIAL.sub("", " ".join(unicodedata.normalize("NFC", heading).split()))
    for found in reversed(list(_BRACKETS.finditer(heading))):
        if (
            find_unit(found[1])
            or found[0].endswith("]")
            or re.fullmatch(r"\S+/\S+|.*°.*", found[1])
        ):
            name = heading[: found.start()] + heading[found.end() :]
            return name.strip(), found[1].strip()
    if leading := _LEADING.fullmatch(heading):
        return leading[2], leading[1]
    if camel := _CAMEL.fullmatch(heading):
        return heading, camel[1] or camel[2]
    if len(heading) > 1 and find_unit(heading) in TEMPERATURE_UNITS.values():
        return heading, heading
    found_unit = _TRAILING.fullmatch(heading)
    if found_unit is None:
        return heading, ""
    name, joint, unit = found_unit.groups()
    is_statistic = unit.lower() in ("min", "std", "adc") and not names_time(name)
    if is_statistic or not find_unit(unit):
        return heading, ""
    if joint in (" ", "_") and len(unit) == 1 and unit.isalpha() and unit.isascii():
        return heading, unit if _ONE_LETTER.fullmatch(heading) else ""
    return (heading if joint == "_" else name), unit


def names_time(name: str) -> bool:
    words = _words(name)
    return name == "t" or words == "x value" or bool(re.search(rf"\b({_TIME_WORDS})\b", words))


def names_date(name: str) -> bool:
    return bool(re.search(rf"\b({_DATE_WORDS})\b", _words(name)))


def date_part(name: str) -> str | None:
    """Which part of a date that is split over columns the name stands for."""
    words = _words(name)
    return next((part for part, names in _DATE_PARTS.items() if re.fullmatch(names, words)), None)


def names_counter(name: str) -> bool:
    return _COUNTER.fullmatch(_words(name)) is not None


def names_channel(name: str) -> bool:
    """Whether the column says which channel each row's reading is from."""
    return _CHANNEL.fullmatch(_words(name)) is not None


def names_flag(name: str) -> bool:
    return _FLAG.search(_words(name)) is not None


def names_difference(name: str) -> bool:
    return _DIFFERENCE.search(_words(name)) is not None


def _words(name: str) -> str:
    """In lower case, without accents or punctuation, and with TimeStamp as two words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare)) or name.strip()
