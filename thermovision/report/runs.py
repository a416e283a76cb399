"""Camera against contact, and each specimen's pictures, curves and fits."""

from collections.abc import Iterator, Sequence

import numpy as np

from thermovision.core.findings import Cell, Findings, Plot, Table, Trace
from thermovision.core.quantity import Quantity
from thermovision.measure.agreement import Agreement
from thermovision.modelling.fitting import Fit
from thermovision.pipeline.comparison import SpecimenResult
from thermovision.pipeline.pooling import scattered
from thermovision.pipeline.problems import FIT_NAMES, SENSORS
from thermovision.pipeline.results import Results
from thermovision.pipeline.runs import RunResult
from thermovision.report.blocks import (
    Block,
    Heading,
    Picture,
    Section,
    from_findings,
    heading,
    readable,
)

TIME = "Time (s)"
_DIFFERENCE = "Camera − contact (K)"


def camera_section(results: Results) -> Section:
    pairs = [(run, each) for run in results.runs for each in run.agreements]
    if not pairs:
        return Section("Camera against contact", [])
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
    headings = ["Run", "Bias (K)", "RMS after bias (K)", "95 % from (K)", "95 % to (K)", "Gain"]
    return Section(
        "Camera against contact",
        [
            "The bias is the camera minus the contact sensor, and 95 % of the differences lie "
            "between the two limits of agreement. The gain is how many kelvin the "
            "camera shows for each of the sensor's: a wrong emissivity changes it, and a constant "
            "bias does not.",
            Table("Agreement", [*headings, emissivity], agreement),
            Table(
                "Alignment",
                ["Run", "First frame on the logger's clock (s)", "Clock drift (%)", "From"],
                timing,
            ),
        ],
    )


def specimen_section(specimen: SpecimenResult) -> Section:
    runs = [run for run in specimen.runs if run.camera or run.contact]
    shown = sorted(runs, key=lambda run: (run.setup.excluded, not run.fits))
    filmed = next((run for run in shown if run.camera and run.camera.hottest), None)
    blocks: list[Block] = []
    if filmed:
        blocks += [Heading(f"Thermograph and maps ({filmed.setup.name})"), *pictures(filmed)]
        blocks.append(_regions_table(filmed))
    curves = [
        overlay_plot([run for run in runs if not is_still(run)]),
        *agreement_plots(runs),
        _regions_plot(filmed),
    ]
    if curves := [plot for plot in curves if plot and plot.traces]:
        blocks += [Heading("Curves"), *curves]
    if any(run.fits or run.film_fits for run in runs):
        blocks += [Heading("Fits"), *_fit_plots(runs), *fit_tables(runs)]
    if filmed and filmed.camera and (fractal := filmed.camera.fractal):
        blocks += [Heading("Box counting of the hottest frame"), *_fractal_blocks(fractal, runs)]
    if shown and (fit := shown[0].main_fit):
        source = shown[0].setup.name + ", with no film in the model" * bool(shown[0].setup.film)
        for findings in fit.analyses:
            blocks += from_findings(findings, f"{findings.title} ({source})")
    return Section(f"Specimen: {specimen.name}", blocks)


def is_still(run: RunResult) -> bool:
    """One thermograph and no log, which makes no curve."""
    return bool(run.camera and len(run.camera.measurement.time) == 1 and not run.contact)


def _regions_table(run: RunResult) -> Table:
    camera_result, statistics = run.camera, ("mean", "min", "max", "unknown", "clipped")
    assert camera_result
    rows: list[list[Cell]] = []
    for name in camera_result.regions:
        found = (camera_result.measurement.columns[f"{name}.{key}"] for key in statistics)
        *levels, unknown, clipped = (float(column[camera_result.hottest_index]) for column in found)
        rows.append([name, *levels, round(100 * unknown), round(100 * clipped)])
    unit = camera_result.measurement.units["mean"]
    headings = [heading(name, unit) for name in ("mean", "minimum", "maximum")]
    return Table(
        "Regions in the hottest frame", ["Region", *headings, "Unknown (%)", "Clipped (%)"], rows
    )


def pictures(run: RunResult) -> Iterator[Picture]:
    """The hottest frame, and the maps."""
    camera_result = run.camera
    if not (camera_result and camera_result.hottest):
        return
    frame, when = camera_result.hottest, camera_result.measurement.time[camera_result.hottest_index]
    outlines = {region.name: region.outline() for region in run.setup.camera.regions}
    title = f"Hottest frame, {when:.0f} s after the first"
    yield Picture(title, frame.temperature, "Temperature (°C)", outlines, frame.clipped)
    maps = camera_result.measurement.maps
    if maps is None or not np.isfinite(maps.peak_rise).any():
        return
    yield Picture("Peak rise", maps.peak_rise, "Rise (K)", is_map=True)
    warmed = np.where(camera_result.warmed(), maps.peak_time, np.nan).astype(np.float32)
    yield Picture("Time to peak", warmed, "From the first frame (s)", is_map=True)
    if run.diffusivity is not None:
        yield Picture("Apparent diffusivity", 1e6 * run.diffusivity, "mm²/s", is_map=True)


def overlay_plot(runs: Sequence[RunResult]) -> Plot:
    traces = []
    for run in runs:
        name, group = run.setup.name, run.setup.name if len(runs) > 1 else ""
        if run.contact and (contact := run.contact.temperature):
            traces.append(Trace(f"{name}, contact", contact.time, contact.values, group=group))
        if camera := run.camera_series():
            traces.append(
                Trace(f"{name}, camera", camera.time, camera.values, "points", group=group)
            )
    both = any(run.camera and run.contact for run in runs)
    return Plot("Camera on contact" if both else "Temperature", TIME, "Temperature (°C)", traces)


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


def fit_tables(runs: Sequence[RunResult]) -> Iterator[Table]:
    apparent = [(run, FIT_NAMES[kind], fit) for run in runs for kind, fit in run.fits.items()]
    films = [(run, FIT_NAMES[kind], fit) for run in runs for kind, fit in run.film_fits.items()]
    for title, fits in (("With no film in the model", apparent), ("With the film", films)):
        units = {name: fit.parameters[name].unit for *_, fit in fits for name in fit.free}
        rows: list[list[Cell]] = [
            [
                run.setup.name + " (excluded)" * run.setup.excluded,
                kind.removesuffix(" fit"),
                *(readable(scattered(fit, name)) if name in fit.free else None for name in units),
                _rms(fit),
            ]
            for run, kind, fit in fits
        ]
        if rows:
            headings = [heading(name, unit) for name, unit in units.items()]
            residual = f"Residual RMS (10⁻³ {_rise_unit(fits[0][2])})"
            yield Table(
                f"{title}: {fits[0][2].model}, ± from each run's scatter alone",
                ["Run", "Fitted to", *headings, residual],
                rows,
            )


def _fit_plots(runs: Sequence[RunResult]) -> Iterator[Plot]:
    for sensor in SENSORS:
        fits = [
            (run, fit) for run in runs if (fit := run.film_fits.get(sensor) or run.fits.get(sensor))
        ]
        if not fits:
            continue
        curves, lines, residuals = [], [], []
        for run, fit in fits:
            name, curve = run.setup.name, fit.curves[0]
            curves.append(Trace(name, curve.time, curve.measured, "points"))
            lines.append(
                Trace("Fit", curve.time[curve.used], curve.fitted[curve.used], group="Fit")
            )
            left = (curve.measured - curve.fitted)[curve.used]
            residuals.append(Trace(name, curve.time[curve.used], left, "points"))
        title = FIT_NAMES[sensor] + (", with the film" if sensor in fits[0][0].film_fits else "")
        unit = fits[0][1].curves[0].unit
        yield Plot(
            title,
            TIME,
            "Temperature (°C)" if unit == "°C" else heading("value", unit),
            curves + lines,
        )
        yield Plot(
            "Its residuals", TIME, f"Measured − fitted ({_rise_unit(fits[0][1])})", residuals
        )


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
    yield " ".join([f"The bright set has the dimension {found['dimension']}.", *hottest.warnings])
    yield from hottest.plots[:2]
    counted = [run for run in runs if run.setup.camera.fractal]
    series = {run.setup.name: run.camera_series(statistic="dimension") for run in counted}
    traces = [Trace(name, s.time, s.values, "points") for name, s in series.items() if s]
    if any(len(trace.x) > 1 for trace in traces):
        yield Plot("The region's dimension in time", TIME, "Box-counting dimension", traces)


def _title(run: RunResult) -> str:
    return run.setup.title + " (excluded)" * run.setup.excluded


def _pair_name(run: RunResult, pair: Agreement, name: str) -> str:
    return f"{name}: {pair.region} against {pair.channel}" if len(run.agreements) > 1 else name


def _percent(share: Quantity | None) -> Quantity | None:
    return share and Quantity(100 * share.value, 100 * share.uncertainty, "%")


def _rms(fit: Fit) -> float:
    """In thousandths of the curves' unit."""
    return float(f"{1e3 * np.sqrt(np.mean([curve.rms**2 for curve in fit.curves])):.2g}")


def _rise_unit(fit: Fit) -> str:
    return fit.curves[0].unit.replace("°C", "K") or "units"
