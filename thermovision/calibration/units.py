"""The units that loggers write, and their way to SI and °C."""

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

_SPELLINGS = {
    "c celsius celcius": CELSIUS,
    "f fahrenheit": FAHRENHEIT,
    "k kelvin": KELVIN,
    "s sec secs second seconds sek sekunden": Unit("s"),
    "ms msec millis milliseconds": Unit("s", 1e-3),
    "us usec micros microseconds": Unit("s", 1e-6),
    "ns": Unit("s", 1e-9),
    "min mins minute minutes minuten": Unit("s", 60),
    "h hr hrs hour hours hod std": Unit("s", 3600),
    "d day days": Unit("s", 86400),
    "v volt volts vdc": Unit("V"),
    "mv mvolt mvolts millivolt millivolts mvdc": Unit("V", 1e-3),
    "uv microvolt microvolts": Unit("V", 1e-6),
    "nv": Unit("V", 1e-9),
    "a amp amps ampere amperes adc": Unit("A"),
    "ma milliamps": Unit("A", 1e-3),
    "ua": Unit("A", 1e-6),
    "ω ohm ohms": Unit("Ω"),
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
    "% %rh rh% percent": Unit("%"),
}
_UNITS = {name: unit for names, unit in _SPELLINGS.items() for name in names.split()}
# A wrong code page leaves any one or two signs in the place of ° and µ.
_DEGREE = re.compile(r"^(?:deg(?:rees?)?|grad|[o*'?]|[^ -~]{1,3})(?=[cfk]$|celsius|fahr)")
_MICRO = re.compile(r"^(?:\?|[^ -~]{1,2})(?=[vas]$)")


def find_unit(text: str) -> Unit | None:
    """The unit that `text` spells, in any letter case, or None."""
    plain = re.sub(r"[\s_.()\[\]]", "", unicodedata.normalize("NFKC", text)).casefold()
    return _UNITS.get(_MICRO.sub("u", _DEGREE.sub("", plain)))
