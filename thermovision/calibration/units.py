"""The units that loggers and cameras' programs write, and their way to SI and °C."""

import re
import unicodedata
from dataclasses import dataclass

from thermovision.core.arrays import ZERO_CELSIUS, Floats


@dataclass(frozen=True)
class Unit:
    si: str
    factor: float = 1.0
    zero: float = 0.0  # the reading at which the SI value is 0

    def to_si(self, values: Floats) -> Floats:
        return (values - self.zero) * self.factor


CELSIUS = Unit("°C")
KELVIN = Unit("°C", zero=ZERO_CELSIUS)
FAHRENHEIT = Unit("°C", 5 / 9, 32.0)
TEMPERATURE_UNITS = {"C": CELSIUS, "F": FAHRENHEIT, "K": KELVIN}

_SPELLINGS = {
    "c cel celsius celcius °с": CELSIUS,
    "f fahrenheit": FAHRENHEIT,
    "k kelvin к": KELVIN,
    "°r degr rankine": Unit("°C", 5 / 9, 491.67),
    "m°c": Unit("°C", 1e-3),
    "s sec secs second seconds sek sekunden с сек": Unit("s"),
    "ms msec millis millisecond milliseconds мс": Unit("s", 1e-3),
    "us usec micros microseconds": Unit("s", 1e-6),
    "ns": Unit("s", 1e-9),
    "min mins minute minutes minuten мин": Unit("s", 60),
    "h hr hrs hour hours hod std ч": Unit("s", 3600),
    "d day days": Unit("s", 86400),
    "v volt volts vdc vac dcv acv voltdc voltac в": Unit("V"),
    "mv mvolt mvolts millivolt millivolts mvdc dcmv acmv мв": Unit("V", 1e-3),
    "uv microvolt microvolts": Unit("V", 1e-6),
    "kv": Unit("V", 1e3),
    "nv": Unit("V", 1e-9),
    "a amp amps ampere amperes adc aac dca aca ampdc ampac": Unit("A"),
    "ma milliamps dcma acma": Unit("A", 1e-3),
    "ka": Unit("A", 1e3),
    "ua": Unit("A", 1e-6),
    "ω ohm ohms ом": Unit("Ω"),
    "kω kohm kohms": Unit("Ω", 1e3),
    "w watt watts": Unit("W"),
    "mw": Unit("W", 1e-3),
    "kw": Unit("W", 1e3),
    "w/m2 w/m^2 wm-2": Unit("W/m²"),
    "kw/m2 kw/m^2": Unit("W/m²", 1e3),
    "pa": Unit("Pa"),
    "hpa mbar": Unit("Pa", 100),
    "kpa": Unit("Pa", 1e3),
    "bar": Unit("Pa", 1e5),
    "psi": Unit("Pa", 6894.757),
    "inhg": Unit("Pa", 3386.389),
    "m/s meters/second": Unit("m/s"),
    "km/h": Unit("m/s", 1 / 3.6),
    "mph miles/hour": Unit("m/s", 0.44704),
    "kg/s": Unit("kg/s"),
    "g/s": Unit("kg/s", 1e-3),
    "kg/min": Unit("kg/s", 1 / 60),
    "kg/h": Unit("kg/s", 1 / 3600),
    "l/min": Unit("m³/s", 1e-3 / 60),
    "l/h": Unit("m³/s", 1e-3 / 3600),
    "l/s": Unit("m³/s", 1e-3),
    "ml/min": Unit("m³/s", 1e-6 / 60),
    "m3/s m^3/s": Unit("m³/s"),
    "m3/h m^3/h": Unit("m³/s", 1 / 3600),
    "gpm gal/min": Unit("m³/s", 3.785411784e-3 / 60),
    "% %rh rh% percent": Unit("%"),
}
_UNITS = {name: unit for names, unit in _SPELLINGS.items() for name in names.split()}
_BY_CASE = {
    "MW": Unit("W", 1e6),
    "MΩ": Unit("Ω", 1e6),
    "mΩ": Unit("Ω", 1e-3),
    "mK": Unit("K", 1e-3),
}
_IN_STEPS = re.compile(r"(?:0[.,](0{0,5}1)|(?:10\^?|1[eE])[-−]0?(\d)) ?(\D.*)")
# A wrong code page leaves any one or two signs in the place of ° and µ.
_DEGREE = re.compile(r"^(?:deg(?:rees?)?|grad|o(?!k)|[*'?^]|[^ -~]{1,3})(?=[cfk]$|celsius|fahr)")
_MICRO = re.compile(r"^(?:\?|[^ -~]{1,2})(?=[vas]$)")
_IN_PROSE = {  # the second C and K are Cyrillic; a K before a word is an initial or a drive
    "C": r"[°º˚] ?[CС]|℃|(?i:deg\.? ?C\b|celsi|цельси)|摂氏|摄氏|[(\[]C[)\]]",
    "F": r"[°º˚] ?F|℉|(?i:deg\.? ?F\b|fahrenheit|фаренгейт)|華氏|华氏|[(\[]F[)\]]",
    "K": r"(?i:kelvin|кельвин)|(?<![A-Za-z\\/_-])[KК](?!\.? ?\w|[:\\/-])",
}
_UNIT_WORD = re.compile(
    r"(unit[séàa]?|einheit|unidade?|jednotk[ay]|единиц[аы]|单位|単位)\W*$", re.I
)


def find_unit(text: str) -> Unit | None:
    """The unit that `text` spells, as in "deg C", "MV" or "0.1 °C", or None."""
    text = unicodedata.normalize("NFKC", text).strip(" ()[]")
    if (step := _IN_STEPS.fullmatch(text)) and (unit := find_unit(step[3])):
        factor = 10.0 ** -(int(step[2]) if step[2] else len(step[1]))
        return Unit(unit.si, unit.factor * factor, unit.zero / factor)
    plain = re.sub(r"[\s_.()\[\]]", "", text)
    known = _BY_CASE.get(re.sub("(?i:ohms?)$", "Ω", plain))
    return known or _UNITS.get(_MICRO.sub("u", _DEGREE.sub("", plain.casefold())))


def names_unit(label: str) -> bool:
    """Whether it announces a unit, as "Unit:" and "TempUnit" do."""
    return _UNIT_WORD.search(label) is not None


def temperature_units(lines: list[str]) -> list[str]:
    """The keys of `TEMPERATURE_UNITS` that lines of prose or of settings name."""
    found = {key for key, words in _IN_PROSE.items() if re.search(words, "\n".join(lines))}
    for line in lines:
        setting = re.fullmatch(r"(.{1,40}?)\W+([CF])\W*", line)
        if setting and names_unit(setting[1]):
            found.add(setting[2])
    return sorted(found)
