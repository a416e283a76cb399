"""A run's series as plots, all on the logger's clock."""

from typing import TYPE_CHECKING

import numpy as np

from thermovision.core.findings import Plot, Trace, label

if TYPE_CHECKING:
    from thermovision.modelling.fitting import FittedCurve
    from thermovision.pipeline.runs import RunResult

TIME = "Time (s)"
_FEW_FRAMES = 400  # that show best as points


def regions_plot(run: "RunResult", statistic: str) -> Plot | None:
    """The first colour is the contact sensor's, and each region has that of its tag."""
    if not run.camera:
        return None
    found = {name: run.camera_series(name, statistic) for name in run.camera.regions}
    traces = [Trace(name, series.time, series.values) for name, series in found.items() if series]
    gaps = any(np.isnan(trace.y).any() for trace in traces)
    title = "Regions in time" + ", without flagged or clipped frames" * gaps
    traces.insert(0, _contact(run if run.alignment and statistic == "mean" else None))
    unit = run.camera.measurement.units.get(statistic, "")
    return Plot(title, TIME, label(statistic, unit), traces)


def overlay_plot(run: "RunResult", *, window: bool) -> Plot | None:
    """Camera, contact and their fits; with `window`, the stretch that is fitted as its span."""
    camera = run.camera_series(statistic=run.setup.camera.statistic)
    contact = run.contact.temperature if run.contact else None
    traces = [_contact(run)]
    if camera:
        few = len(camera.time) <= _FEW_FRAMES
        traces.append(Trace("Camera", camera.time, camera.values, "points" if few else "line"))
    for name, curve in _fitted(run):
        traces.append(Trace(f"{name} fit", curve.time, curve.fitted, "dashed"))
    if not (shown := contact or camera):
        return None
    used = [curve.time[curve.used] for _, curve in _fitted(run)] or [shown.time]
    span = run.setup.model.window or (min(t[0] for t in used), max(t[-1] for t in used))
    title = " and ".join(
        name for name, there in (("camera", camera), ("contact", contact)) if there
    )
    name = "temperature" if shown.unit == "°C" else "value"
    return Plot(label(title), TIME, label(name, shown.unit), traces, span=span if window else None)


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
    return Plot("Residuals: measured less fitted", TIME, label("residual", unit), traces)


def difference_plot(run: "RunResult") -> Plot | None:
    if not run.agreements:
        return None
    pair = run.agreements[0]
    trace = Trace("Camera − contact", pair.time, pair.camera - pair.contact, "points")
    return Plot(f"Camera less contact: the bias is {pair.bias}", TIME, "Difference (K)", [trace])


def _contact(run: "RunResult | None") -> Trace:
    """Empty if there is none, so that the other traces keep their colours."""
    if run and run.contact and (contact := run.contact.temperature):
        return Trace("Contact sensor", contact.time, contact.values)
    return Trace("", np.empty(0), np.empty(0))


def _fitted(run: "RunResult") -> "list[tuple[str, FittedCurve]]":
    sensors = (sensor for sensor in ("contact", "camera") if sensor in run.fits)
    return [(label(sensor), run.fits[sensor].curves[0]) for sensor in sensors]
