"""The camera beside the contact sensor, and each specimen's pictures, curves and fits."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from thermovision.core.findings import Cell, Findings, Plot, Table, Trace
from thermovision.core.quantity import Quantity, format_number
from thermovision.measure.agreement import Agreement
from thermovision.measure.fractal.series import dimension_plots
from thermovision.pipeline.comparison import SpecimenResult
from thermovision.pipeline.results import Results
from thermovision.pipeline.runs import RunResult
from thermovision.report.blocks import (
    Block,
    Heading,
    Picture,
    Section,
    from_findings,
    heading,
)
from thermovision.report.fits import fit_plots, fit_tables
from thermovision.report.runs_chart import signal_label
from thermovision.report.thermographs import thermograph
from thermovision.study.display import Display

TIME = "Time (s)"
_DIFFERENCE = "Camera − contact sensor (K)"


def camera_section(results: Results) -> Section:
    pairs = [(run, each) for run in results.runs for each in run.agreements]
    if not pairs:
        return Section("Camera and contact sensor", [])
    timing: list[list[Cell]] = [
        [_title(run), found.offset, _percent(found.drift), found.source]
        for run in results.runs
        if (found := run.alignment)
    ]
    agreement: list[list[Cell]] = [
        [
            _pair_name(run, each, _title(run)),
            each.bias,
            each.rmse,
            *(limit.round(limit.value) for limit in each.limits),
            each.gain,
            each.emissivity,
        ]
        for run, each in pairs
    ]
    unit = pairs[0][1].emissivity.unit
    if any(each.emissivity.unit != unit for _, each in pairs):
        unit = "× the camera's, where a file lacks it"
    emissivity = f"Emissivity for a gain of 1{f' ({unit})' if unit else ''}"
    headings = ["Run", "Bias (K)", "RMS without bias (K)", "95 % from (K)", "95 % to (K)", "Gain"]
    return Section(
        "Camera and contact sensor",
        [
            "The bias is the camera minus the contact sensor, and 95 % of the differences lie "
            "between the two limits of agreement. The gain is how many kelvin the "
            "camera shows for each of the sensor's: a wrong emissivity changes it, and a constant "
            "bias does not.",
            Table("Agreement", [*headings, emissivity], agreement),
            Table(
                "Alignment",
                ["Run", "Logger time at first frame (s)", "Clock drift (%)", "Found from"],
                timing,
            ),
        ],
    )


def specimen_section(
    specimen: SpecimenResult, display: Display, analyses: Callable[[Findings], bool]
) -> Section:
    runs = [run for run in specimen.runs if run.camera or run.contact]
    shown = sorted(runs, key=lambda run: (run.setup.excluded, not run.fits))
    filmed = next((run for run in shown if run.camera and run.camera.hottest), None)
    blocks: list[Block] = []
    if filmed:
        blocks += [
            Heading(f"Thermograph and maps ({filmed.setup.name})"),
            *pictures(filmed, display),
        ]
        blocks.append(_regions_table(filmed))
    curves = [
        overlay_plot([run for run in runs if not is_still(run)]),
        *agreement_plots(runs),
        _regions_plot(filmed),
    ]
    if curves := [plot for plot in curves if plot and plot.traces]:
        blocks += [Heading("Curves"), *curves]
    if any(run.fits or run.film_fits for run in runs):
        blocks += [Heading("Fits"), *fit_plots(runs), *fit_tables(runs)]
    if filmed and filmed.camera and (fractal := filmed.camera.fractal):
        blocks += [Heading("Box counting of the hottest frame"), *_fractal_blocks(fractal, runs)]
    blocks += analysis_blocks(specimen, analyses)
    return Section(f"Specimen: {specimen.name}", blocks)


def analysis_blocks(
    specimen: SpecimenResult, wanted: Callable[[Findings], bool], lead: str = ""
) -> list[Block]:
    """The model's quick methods, for the specimen's first fitted run."""
    runs = sorted(specimen.runs, key=lambda run: run.setup.excluded)
    for run in runs:
        if fit := run.main_fit:
            source = lead + run.setup.name + ", with no film in the model" * bool(run.setup.film)
            found = filter(wanted, fit.analyses)
            return [b for each in found for b in from_findings(each, f"{each.title} ({source})")]
    return []


def is_still(run: RunResult) -> bool:
    """One thermograph and no log, which makes no curve."""
    return bool(run.camera and len(run.camera.measurement.time) == 1 and not run.contact)


def _regions_table(run: RunResult) -> Table:
    camera, statistics = run.camera, ("mean", "min", "max", "unknown", "clipped")
    assert camera
    rows: list[list[Cell]] = []
    for name in camera.regions:
        found = (camera.measurement.columns[f"{name}.{key}"] for key in statistics)
        *levels, unknown, clipped = (float(column[camera.hottest_index]) for column in found)
        rows.append([name, *levels, round(100 * unknown), round(100 * clipped)])
    unit = camera.measurement.units["mean"]
    headings = [heading(name, unit) for name in ("mean", "minimum", "maximum")]
    return Table(
        "Regions in the hottest frame", ["Region", *headings, "Unknown (%)", "Clipped (%)"], rows
    )


def pictures(run: RunResult, display: Display = Display()) -> Iterator[Picture]:  # noqa: B008
    """The hottest frame, and the maps."""
    camera = run.camera
    if not (camera and camera.hottest):
        return
    frame, when = camera.hottest, camera.measurement.time[camera.hottest_index]
    picture = thermograph(frame, run.setup.camera.changed(baseline_frame=None), display)
    title = f"Hottest frame, {format_number(when, 3)} s after the first"
    yield replace(picture, title="Thermograph" if is_still(run) else title)
    maps = camera.maps()
    if maps is None or not np.isfinite(maps.peak_rise).any():
        return
    as_map: dict[str, Any] = {"is_map": True, "orientation": display.orientation}
    as_map["pixel_size"] = picture.pixel_size
    yield Picture("Peak rise", maps.peak_rise, "Rise (K)", **as_map)
    warmed = np.where(maps.warmed(), maps.peak_time, np.nan).astype(np.float32)
    yield Picture("Time to peak", warmed, "From the first frame (s)", **as_map)
    if (diffusivity := run.diffusivity()) is not None:
        yield Picture("Apparent diffusivity", 1e6 * diffusivity, "mm²/s", **as_map)


def overlay_plot(runs: Sequence[RunResult], every_region: bool = False) -> Plot:
    traces, units = [], []
    for run in runs:
        name, group = run.setup.name, run.setup.name if len(runs) > 1 else ""
        if run.contact and (contact := run.contact.temperature):
            traces.append(Trace(f"{name}, contact", contact.time, contact.values, group=group))
            units.append(contact.unit)
        for region in run.camera.regions if run.camera and every_region else [None]:
            if camera := run.camera_series(region):
                text = region or f"{name}, camera"
                traces.append(Trace(text, camera.time, camera.values, "points", group=group))
    both = any(run.camera and run.contact for run in runs)
    title = "Camera and contact sensor" if both else "Measured curves"
    return Plot(title, TIME, signal_label(units[0] if units else "°C"), traces)


def agreement_plots(runs: Sequence[RunResult]) -> list[Plot]:
    """The difference in time, and against the mean with its limits (Bland and Altman)."""
    in_time, against_mean = [], []
    for run in runs:
        for each in run.agreements:
            name = _pair_name(run, each, run.setup.name)
            difference, mean = each.camera - each.contact, (each.camera + each.contact) / 2
            in_time.append(Trace(name, each.time, difference, "points"))
            against_mean.append(Trace(name, mean, difference, "points", group=name))
            ends = np.array([mean.min(), mean.max()])
            against_mean += [
                Trace("", ends, np.full(2, limit.value), "dashed", group=name)
                for limit in each.limits
            ]
    return [
        Plot("Difference in time", TIME, _DIFFERENCE, in_time),
        Plot("Bland–Altman, with 95 % limits", "Mean of both (°C)", _DIFFERENCE, against_mean),
    ]


def _regions_plot(run: RunResult | None) -> Plot | None:
    """The user's several regions, or else the rings that the radial profile was fitted to."""
    if not run or not run.camera or len(run.camera.measurement.time) < 2:
        return None
    several = len(run.camera.regions) > 1
    series = {
        name: run.camera_series(name)
        for name in (run.camera.regions if several else run.camera.rings)
    }
    traces = [
        Trace(name.removeprefix("face "), s.time, s.values) for name, s in series.items() if s
    ]
    title = "Regions" if several else "Rings of the face, from its centre"
    return Plot(f"{title} ({run.setup.name})", TIME, "Temperature (°C)", traces)


def _fractal_blocks(hottest: Findings, runs: Sequence[RunResult]) -> Iterator[Block]:
    found = hottest.quantities
    yield " ".join(
        [f"The warm area has a box-counting dimension of {found['dimension']}.", *hottest.warnings]
    )
    counted = [run for run in runs if run.setup.camera.fractal and run.setup.camera.has_frames]
    yield from hottest.plots[:2] if counted or runs[0].setup.place[0] == 0 else ()
    for run in counted:
        series, settings = run.camera_series(), run.setup.camera
        if run.camera and settings.fractal and series and len(series.time) > 1:
            region = run.camera.main_region(settings)
            plot = dimension_plots(run.camera.measurement, region, settings.fractal, series.time)[0]
            yield replace(plot, title=f"{run.setup.name}. {plot.title}")


def _title(run: RunResult) -> str:
    return run.setup.title + " (excluded)" * run.setup.excluded


def _pair_name(run: RunResult, pair: Agreement, name: str) -> str:
    return f"{name}: {pair.region} against {pair.channel}" if len(run.agreements) > 1 else name


def _percent(share: Quantity | None) -> Quantity | None:
    return share and Quantity(100 * share.value, 100 * share.uncertainty, "%")
