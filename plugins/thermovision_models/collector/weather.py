"""A year of hourly weather from an EPW, TMY3 or TMY2 file, turned to a collector's plane."""

import io
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thermovision import Floats, InputError, Parameter, Values
from thermovision_models.collector.conditions import Exposure
from thermovision_models.collector.warning import warn

HOUR = 3600.0
MOST_MISSING_HOURS = 72

SITE = (
    Parameter(
        "weather", "", "An EPW, TMY3 or TMY2 file of one year", file=True, label="Weather file"
    ),
    Parameter("azimuth", "°", "Where it faces: 90 east, 180 south", 180, bounds=(0, 360)),
    Parameter(
        "albedo", "", "Solar reflectance of the ground", 0.2, bounds=(0, 1), label="Ground albedo"
    ),
)

# Each column's name in messages and its possible values. A file's code for "missing" lies outside.
_COLUMNS = {
    "ghi": ("global irradiance", 0, 1600),
    "dni": ("direct irradiance", 0, 1500),
    "dhi": ("diffuse irradiance", 0, 1300),
    "temp_air": ("air temperature", -90, 70),
    "wind_speed": ("wind speed", 0, 75),
}


@dataclass(frozen=True, eq=False)
class Year:
    place: str
    months: NDArray[np.int64]  # of each hour, from 0
    exposure: Exposure

    def monthly(self, watts: Floats) -> Floats:
        """kWh in each month, from each hour's mean power."""
        return np.bincount(self.months, watts, minlength=12) / 1000


@dataclass(frozen=True, eq=False)
class _WeatherFile:
    place: str
    months: NDArray[np.int64]
    columns: dict[str, Floats]  # the file's, and the sun's place in the middle of each hour
    warnings: tuple[str, ...]


def year_from(values: Values) -> Year:
    """The weather of `SITE`'s parameters on a plane at `tilt`, under Perez's sky."""
    from pvlib import irradiance

    path = Path(values["weather"])
    try:
        file = _read(path, path.stat().st_mtime_ns)
    except OSError as error:
        cause = f"The weather file cannot be opened ({error.strerror})."
        raise InputError(path, cause, "Check the path.") from error
    for text in file.warnings:
        warn("weather_file", text, "weather")
    hours = file.columns
    angles = values["tilt"], values["azimuth"], hours["zenith"], hours["azimuth"]
    sky = {name: hours[name] for name in ("dni", "ghi", "dhi", "dni_extra")}
    with np.errstate(all="ignore"):
        plane = irradiance.get_total_irradiance(
            *angles, **sky, albedo=values["albedo"], model="perez"
        )
    diffuse = np.nan_to_num(plane["poa_sky_diffuse"]) + plane["poa_ground_diffuse"]
    exposure = Exposure(
        irradiance=plane["poa_direct"] + diffuse,
        diffuse=diffuse,
        incidence=irradiance.aoi(*angles),
        air_temperature=hours["temp_air"],
        wind=hours["wind_speed"],
    )
    return Year(file.place, file.months, exposure)


@lru_cache(maxsize=4)
def _read(path: Path, _modified: int) -> _WeatherFile:
    from pvlib import irradiance, solarposition

    try:
        table, site, place, minutes = _parse(path)
        raw = {name: table[name].to_numpy(float) for name in _COLUMNS}
        middles = table.index + np.timedelta64(minutes, "m")
    except (ValueError, LookupError, TypeError, UnboundLocalError, OverflowError) as error:
        cause = "This is not a whole EPW, TMY3 or TMY2 weather file."
        raise InputError(path, cause, "Choose one of those, or fetch it again.") from error
    if len(table) not in (8760, 8784) or np.any(np.diff(middles.hour) % 24 != 1):
        cause = f"Its {len(table)} rows are not the 8760 hours of one year in order."
        raise InputError(path, cause, "Choose a file with a whole year, hour by hour.")
    if not (abs(site["latitude"]) <= 90 and abs(site["longitude"]) <= 180):
        raise InputError(path, "Its latitude or longitude is impossible.", "Correct the header.")

    warnings: list[str] = []
    columns = {name: _filled(path, name, values, warnings) for name, values in raw.items()}
    sun = solarposition.get_solarposition(middles, site["latitude"], site["longitude"])
    columns["zenith"] = sun["apparent_zenith"].to_numpy()
    columns["azimuth"] = sun["azimuth"].to_numpy()
    columns["dni_extra"] = irradiance.get_extra_radiation(middles.day_of_year.to_numpy())
    if not columns["ghi"].any():
        raise InputError(path, "Its global irradiance is 0 all year.", "Choose another file.")
    if columns["ghi"][columns["zenith"] > 90].sum() > 0.01 * columns["ghi"].sum():
        warnings.append(f"{path.name} has sunshine at night. Check its longitude and time zone.")
    return _WeatherFile(place, middles.month.to_numpy() - 1, columns, tuple(warnings))


def _parse(path: Path) -> tuple[Any, dict[str, Any], str, int]:
    """The hours, the header, the place, and the minutes from a row's time to its hour's middle."""
    from pvlib import iotools

    content = path.read_bytes()
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    # Given text rather than a name, pvlib never takes the name for an address to fetch.
    stream = io.StringIO(text, newline=None)
    if text.startswith("LOCATION"):
        table, site = iotools.read_epw(stream)
        return table, site, site["city"], 30
    if "," in text[:200]:
        table, site = iotools.read_tmy3(stream, map_variables=True)
        return table, site, site["Name"].strip('"'), -30
    table, site = iotools.read_tmy2(path)
    table = table.rename(columns=str.lower)
    return (
        table.assign(temp_air=table.drybulb / 10, wind_speed=table.wspd / 10),
        site,
        site["City"],
        30,
    )


def _filled(path: Path, name: str, values: Floats, warnings: list[str]) -> Floats:
    words, low, high = _COLUMNS[name]
    good = (values >= low) & (values <= high)
    if good.all():
        return values
    missing = f"{words} is missing or impossible in {np.count_nonzero(~good)} of its hours"
    if np.count_nonzero(~good) > MOST_MISSING_HOURS:
        cause = f"The {missing}, first in hour {good.argmin() + 1} of the year."
        raise InputError(path, cause, "Choose a complete weather file.")
    warnings.append(f"In {path.name}, the {missing}. It is interpolated there.")
    hours = np.arange(len(values))
    return np.interp(hours, hours[good], values[good])
