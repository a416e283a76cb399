"""A run's series as plots, all on the logger's clock."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from thermovision.core.findings import Plot, Trace, label
from thermovision.core.series import Series
from thermovision.measure.statistics import TEMPERATURES
from thermovision.report.thermographs import shown
from thermovision.study.display import Display

if TYPE_CHECKING:
    from thermovision.modelling.fitting import FittedCurve
    from thermovision.pipeline.runs import RunResult

_FEW_FRAMES = 400  # that show best as points
_NO_TRACE = Trace("", np.empty(0), np.empty(0))  # lets the others keep their colours
_STATISTICS = {
    "min": "Minimum",
    "max": "Maximum",
    "std": "Standard deviation",
    "hottest_x": "Hottest pixel's x",
    "hottest_y": "Hottest pixel's y",
    "unknown": "Share unknown",
    "clipped": "Share clipped",
    "plain_dimension": "Plain slope",
    "measure": "Fractal measure",
    "drift": "Camera drift",
}


def statistic_name(statistic: str) -> str:
    return _STATISTICS.get(statistic) or label(statistic)


def regions_plot(run: "RunResult", statistic: str, display: Display) -> Plot | None:
    """The first colour is the contact sensor's, and each region has that of its tag."""
    if not run.camera:
        return None
    traces = []
    for name in run.camera.regions:
        has_it = f"{name}.{statistic}" in run.camera.measurement.columns
        series = run.camera_series(name, statistic) if has_it else None
        traces.append(Trace(name, series.time, series.values) if series else _NO_TRACE)
    gaps = any(np.isnan(trace.y).any() for trace in traces)
    title = "Regions" + ", bad frames left out" * gaps
    traces.insert(0, _contact(run) if run.alignment and statistic == "mean" else _NO_TRACE)
    baseline, name = run.setup.camera.baseline_frame, statistic_name(statistic)
    unit = run.camera.measurement.units.get(statistic, "")
    if unit in ("°C", "K"):
        quantity = display.temperature(is_delta=unit == "K")
        traces = [replace(trace, y=shown(trace.y, quantity)) for trace in traces]
        unit = quantity.display_unit
        if statistic in TEMPERATURES[:4]:
            name += " temperature" if baseline is None else " ΔT"
    return Plot(title, _time_label(run), label(name, unit), traces)


def camera_curve(run: "RunResult") -> Series | None:
    """The one that is fitted: a region's statistic, or the warmest block of a whole picture."""
    if (fit := run.fits.get("camera")) and fit.field:
        curve = fit.curves[0]
        return Series(curve.time, curve.measured, name="Camera, warmest block", unit=curve.unit)
    series = run.camera_series(statistic=run.setup.camera.statistic)
    return replace(series, name="Camera") if series else None


def overlay_plot(run: "RunResult", *, window: bool) -> Plot | None:
    """Camera, contact and their fits; with `window`, the stretch that is fitted as its span."""
    camera = camera_curve(run)
    contact = run.contact.temperature if run.contact else None
    traces = [_contact(run)]
    if camera:
        few = len(camera.time) <= _FEW_FRAMES
        traces.append(Trace(camera.name, camera.time, camera.values, "points" if few else "line"))
    for name, curve in _fitted(run):
        zero = _contact_zero(run) if name == label("contact") else 0
        traces.append(Trace(f"{name} fit", curve.time, curve.fitted - zero, "dashed"))
    if not (first := contact or camera):
        return None
    used = [curve.time[curve.used] for _, curve in _fitted(run)] or [first.time]
    span = run.setup.model.window or (min(t[0] for t in used), max(t[-1] for t in used))
    title = " and ".join(
        name for name, there in (("camera", camera), ("contact", contact)) if there
    )
    name = "temperature" if first.unit == "°C" else "value"
    y_label = "ΔT (K)" if _contact_zero(run) or first.unit == "K" else label(name, first.unit)
    return Plot(label(title), _time_label(run), y_label, traces, span=span if window else None)


def residuals_plot(run: "RunResult") -> Plot | None:
    traces = [
        Trace(
            name, curve.time, np.where(curve.used, curve.measured - curve.fitted, np.nan), "points"
        )
        for name, curve in _fitted(run)
    ]
    if not traces:
        return None
    unit = _fitted(run)[0][1].unit.replace("°C", "K")
    return Plot("Residuals: measured − fitted", _time_label(run), label("residual", unit), traces)


def difference_plot(run: "RunResult") -> Plot | None:
    if not run.agreements:
        return None
    pair = run.agreements[0]
    trace = Trace("Camera − thermocouple", pair.time, pair.camera - pair.contact, "points")
    return Plot(
        f"Camera − thermocouple: bias {pair.bias}", _time_label(run), "Difference (K)", [trace]
    )


def _time_label(run: "RunResult") -> str:
    """Beside a log, a frame's own time is not its place on the axis."""
    return "Logger time (s)" if run.alignment and run.alignment.offset.value else "Time (s)"


def _contact(run: "RunResult") -> Trace:
    if run.contact and (contact := run.contact.temperature):
        return Trace("Contact sensor", contact.time, contact.values - _contact_zero(run))
    return _NO_TRACE


def _contact_zero(run: "RunResult") -> float:
    """In ΔT mode, the contact sensor's temperature at the baseline frame; otherwise 0."""
    camera, baseline = run.camera_series(), run.setup.camera.baseline_frame
    contact = run.contact.temperature if run.contact else None
    if camera and contact and baseline is not None and run.setup.camera.has_frames:
        return float(contact.at(camera.time[baseline]))
    return 0.0


def _fitted(run: "RunResult") -> "list[tuple[str, FittedCurve]]":
    sensors = (sensor for sensor in ("contact", "camera") if sensor in run.fits)
    return [(label(sensor), run.fits[sensor].curves[0]) for sensor in sensors]
