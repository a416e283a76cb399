"""The installed map methods, and running one on a sequence."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats, Image
from thermovision.core.diagnostics import Diagnostic, gravest_first
from thermovision.core.errors import naming, unknown_name
from thermovision.core.plugins import Plugins, discover
from thermovision.core.progress import SILENT, Progress
from thermovision.core.sequence import Sequence
from thermovision.core.series import Series
from thermovision.maps.contract import MapMethod, MapResult
from thermovision.maps.histories import Histories
from thermovision.measure.measuring import measure
from thermovision.measure.regions import Region
from thermovision.measure.settings import MeasureSettings
from thermovision.modelling.contract import Model, Values
from thermovision.modelling.values import known_values, require


@cache
def map_methods() -> Plugins[MapMethod]:
    return discover("maps", MapMethod)


def find_method(name: str) -> MapMethod:
    found = map_methods()
    if name in found.loaded:
        return found.loaded[name]
    error = unknown_name(None, "map method", name, found.loaded)
    error.remedy += "".join(
        f" {origin} failed to load: {why}" for origin, why in found.broken.items()
    )
    raise error


def method_values(method: MapMethod, values: Values) -> dict[str, Any]:
    """`values`, checked and in SI units, over the defaults; as a model's are."""
    declared = Model(method.name, method.summary, np.zeros_like, method.parameters)
    known = known_values(declared, values)
    require(declared, [*known, *method.optional])
    return known


def map_sequence(
    sequence: Sequence, method: MapMethod, values: Values, progress: Progress = SILENT
) -> MapResult:
    """The method's maps, with every value that it used and all warnings."""
    known, histories = method_values(method, values), Histories(sequence, progress)
    with naming(sequence.path), np.errstate(all="ignore"):  # unknown pixels are NaN by design
        result = method.function(histories, **dict.fromkeys(method.optional) | known)
    warnings = [*result.warnings, *histories.warnings]
    for name, each in result.maps.items():
        if not np.isfinite(each.image).any():
            text = f'Every pixel of "{each.label}" is unknown or lost in noise.'
            warnings.append(Diagnostic(text, "empty_map", subject=name))
    return replace(result, values={**known, **result.values}, warnings=gravest_first(warnings))


def pixel_history(sequence: Sequence, x: int, y: int, progress: Progress = SILENT) -> Series:
    """One pixel's °C in each frame; NaN in flagged frames."""
    settings = MeasureSettings(regions=(Region(name="pixel", point=(x, y)),))
    return measure(sequence, settings, progress).series("pixel")


def contrast_to_noise(image: Image, defect: Region, sound: Region) -> float:
    """The difference of the regions' means over the sound one's standard deviation; NaN if none."""
    inside, outside = (known_pixels(image, region) for region in (defect, sound))
    if not inside.size or outside.size < 2 or not outside.std():
        return np.nan
    return float(abs(inside.mean() - outside.mean()) / outside.std(ddof=1))


def known_pixels(image: Image, region: Region) -> Floats:
    return image[region.select(image) & np.isfinite(image)].astype(float)
