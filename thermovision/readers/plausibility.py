"""Radiometric settings and temperatures that cannot be right, or are unlikely to be."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from thermovision.core.arrays import ZERO_CELSIUS, Image
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.radiometry import Radiometry
from thermovision.readers.settings import CameraSettings, named

# Each setting's usual range, and what stands in for an impossible value.
_USUAL = {
    "emissivity": (0.1, 1.0, 1.0),
    "reflected_temperature": (-70.0, 150.0, 20.0),
    "object_distance": (0.0, 2000.0, 0.0),
    "air_temperature": (-60.0, 70.0, 20.0),
    "humidity": (0.0, 1.0, 0.5),
    "window_temperature": (-60.0, 150.0, 20.0),
    "window_transmission": (0.3, 1.0, 1.0),
}
_SCENE = (-100.0, 2000.0)  # °C
_NO_DATA = {-99.9, -99, -1, 0, 999, 999.9, 9999, 32767, 65535, 99999}
_APART = 10.0  # K


@lru_cache(256)
def stored_radiometry(**stored: float) -> tuple[Radiometry, tuple[str, ...]]:
    """A file's own settings with the impossible ones replaced, and a warning for each of those."""
    values: dict[str, float] = {}
    warnings = []
    for key, value in stored.items():
        values[key] = round(value, 5)  # a float32's 0.95 is 0.949999988
        try:
            Radiometry.parse({key: values[key]})
        except InputError:
            values[key] = _USUAL[key][2]
            text = f"The file's {named(key)} is {value:g}, which is impossible."
            warnings.append(_about(key, f"{text} Unless you set it, {values[key]:g} is used."))
    return Radiometry(**values), tuple(warnings)


def unusual_settings(used: Radiometry, given: Radiometry) -> list[str]:
    """A warning for each unusual setting among those `used`, of which the user gave `given`."""
    warnings: list[str] = []
    for key, value in used.model_dump(exclude_none=True).items():
        low, high, _ = _USUAL[key]
        if low <= value <= high:
            continue
        whose = "The file's" if getattr(given, key) is None else "The setting"
        advice = "Check it, since every temperature depends on it."
        if key.endswith("temperature") and low <= value - ZERO_CELSIUS <= high:
            advice = f"It is in °C: if kelvin was meant, set it to {value - ZERO_CELSIUS:g}."
        warnings.append(
            _about(key, f"{whose} {named(key)} is {value:g}, which is unusual. {advice}")
        )
    return warnings


def _about(key: str, text: str) -> Diagnostic:
    return Diagnostic(text, "unusual_setting", subject=key, setting=f"camera.{key}")


def implausible_scene(celsius: Image) -> list[Diagnostic]:
    """A warning if most of a frame is beyond any camera's range, or a part is no reading."""
    known = celsius[np.isfinite(celsius)]
    middle = float(np.median(known[:: max(len(known) // 1000, 1)]))
    if _SCENE[0] < middle < _SCENE[1]:
        return list(_marks(known))
    text = f"Much of the picture reads about {middle:.0f} °C, which is implausible."
    remedy = "Check that the file holds temperatures, and their unit or scale."
    return [
        Diagnostic(
            f"{text} {remedy}", "implausible_scene", "serious", "", "camera.temperature_unit"
        )
    ]


def _marks(known: Image) -> Iterator[Diagnostic]:
    for mark in {round(float(known.min()), 3), round(float(known.max()), 3)} & _NO_DATA:
        distance = np.abs(known - mark)
        is_mark = distance < 1e-3
        if not is_mark.all() and distance[~is_mark].min() > _APART:
            text = (
                f"{is_mark.sum()} pixels read exactly {mark:g} °C, far from all others. If that "
                "stands for no reading, keep regions off them."
            )
            yield Diagnostic(text, "no_data_mark")


def fixed(given: Radiometry, own: Radiometry | None) -> str:
    """The names of the `given` settings that a file does not have among its `own`."""
    keys = (key for key in Radiometry.model_fields if getattr(given, key) is not None)
    return ", ".join(named(key) for key in keys if getattr(own, key, None) is None)


def unused_settings(settings: CameraSettings, own: Radiometry | None) -> list[str]:
    unused = fixed(settings, own)
    text = f"Not used, as these frames do not allow a change of it: {unused}."
    return [Diagnostic(text, "unused_setting")] if unused else []
