"""Maps as pictures, as a table of regions, as files, and as a section of the report."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from thermovision.core.errors import InputError
from thermovision.core.files import check_writable, replacing
from thermovision.core.findings import Cell, Findings, Table
from thermovision.core.picture import Picture
from thermovision.core.units import QuantityType
from thermovision.maps.contract import Map, MapMethod, MapResult
from thermovision.maps.mapping import contrast_to_noise, known_pixels
from thermovision.measure.regions import Region
from thermovision.measure.settings import MeasureSettings
from thermovision.pipeline.results import Results
from thermovision.pipeline.runs import RunResult
from thermovision.report.blocks import Block, Heading, Section
from thermovision.report.plots import FORMATS, save_plots

_NUMBERS = ".npz", ".tif", ".tiff"


def map_pictures(result: MapResult, settings: MeasureSettings) -> dict[str, Picture]:
    """By the names of `MapResult.arrays`, in handy units."""
    outlines = {region.name: region.outline() for region in settings.regions}
    pictures = {}
    for name, image in result.arrays().items():
        own = result.maps.get(name) or result.maps[name.removesuffix("_uncertainty")]
        title = own.label if name in result.maps else f"{own.label}, standard uncertainty"
        factor, unit = _handy(own)
        pictures[name] = Picture(
            title,
            image * np.float32(factor),
            f"{title} ({unit})" if unit else title,
            outlines,
            is_map=True,
            unit=unit,
            pixel_size=settings.pixel_size,
        )
    return pictures


def map_findings(method: MapMethod, result: MapResult, regions: Sequence[Region]) -> Findings:
    """The values that were used, and each map's mean and contrast-to-noise ratio in the regions.

    The last region is taken as sound.
    """
    used = [
        f"{each.quantity.label}: {value if isinstance(value, str) else each.quantity.write(value)}."
        for each in method.parameters
        if (value := result.values.get(each.name, math.inf)) != math.inf
    ]
    rows: list[list[Cell]] = []
    for each in result.maps.values():
        factor, unit = _handy(each)
        for region in regions:
            pixels = factor * known_pixels(each.image, region)
            is_defect = region is not regions[-1]
            ratio = contrast_to_noise(each.image, region, regions[-1]) if is_defect else math.nan
            numbers = (pixels.mean(), pixels.std(), ratio) if pixels.size else (math.nan,) * 3
            shown = [float(f"{x:.3g}") if math.isfinite(x) else None for x in numbers]
            rows.append([each.label + f" ({unit})" * bool(unit), region.name, *shown])
    headings = ["Map", "Region", "Mean", "Standard deviation", "Contrast-to-noise ratio"]
    notes = [" ".join(used)] * bool(used)
    if len(regions) > 1:
        notes.append(
            "The contrast-to-noise ratio is the difference of a region's mean from that of "
            f'"{regions[-1].name}", over the standard deviation there.'
        )
    tables = [Table("Regions", headings, rows)] * bool(rows)
    return Findings(method.title, tables=tables, notes=notes, warnings=result.warnings)


def map_json(method: MapMethod, result: MapResult, regions: Sequence[Region]) -> dict[str, Any]:
    values = {name: value for name, value in result.values.items() if value != math.inf}
    found = map_findings(method, result, regions).to_json()
    return {"method": method.name, "values": values, **found}


def run_maps_json(run: RunResult) -> list[dict[str, Any]]:
    return [map_json(method, result, run.setup.camera.regions) for method, result in run.maps]


def maps_section(results: Results) -> Section:
    """The maps that the study asks for; no blocks if there are none."""
    blocks: list[Block] = []
    for run in results.runs:
        for method, result in run.maps:
            found = map_findings(method, result, run.setup.camera.regions)
            pictures = map_pictures(result, run.setup.camera)
            blocks += [
                Heading(f"{method.title}: {run.setup.title}"),
                " ".join([method.summary, *found.notes]),
                *(pictures[name] for name in _worth_showing(result)),
                *found.tables,
            ]
    return Section("Maps", blocks)


def check_map_output(path: Path) -> None:
    if path.suffix.lower() not in (*_NUMBERS, *FORMATS):
        remedy = f"Use {', '.join(['.npz', '.tif', *FORMATS])}."
        raise InputError(path, "Maps cannot be saved as that.", remedy)
    check_writable(path)


def save_maps(result: MapResult, settings: MeasureSettings, path: Path) -> tuple[str, ...]:
    """Write every map in SI units, or a figure of them. Returns warnings."""
    check_map_output(path)
    if path.suffix.lower() not in _NUMBERS:
        pictures = map_pictures(result, settings)
        return save_plots([pictures[name] for name in _worth_showing(result)], path)
    arrays: dict[str, Any] = result.arrays()
    with replacing(path) as draft:
        if path.suffix.lower() == ".npz":
            with draft.open("wb") as file:
                np.savez(file, **arrays)
        else:
            import tifffile

            stack = np.array(list(arrays.values()), np.float32)
            tifffile.imwrite(draft, stack, imagej=True, metadata={"Labels": list(arrays)})
    return ()


def _worth_showing(result: MapResult) -> list[str]:
    """Every map that has a pixel, and uncertainties only where that makes four at most."""
    arrays = result.arrays()
    names = list(arrays if len(arrays) <= 4 else result.maps)
    return [name for name in names if np.isfinite(arrays[name]).any()] or names[:1]


def _handy(each: Map) -> tuple[float, str]:
    quantity = QuantityType(each.label, each.unit)
    return quantity.shown(1.0), quantity.display_unit
