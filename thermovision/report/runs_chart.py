"""Any runs and sensors on one chart."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from thermovision.core.findings import Plot, Trace, label
from thermovision.core.series import Series
from thermovision.pipeline.problems import SENSORS
from thermovision.pipeline.results import Results
from thermovision.pipeline.runs import RunResult
from thermovision.report.wording import SENSOR_NAMES
from thermovision.study.report import Chart, Ordinate

ORDINATES: dict[Ordinate, str] = {
    "temperature": "As measured",
    "rise": "Rise",
    "rise_per_watt": "Rise per watt",
    "share_of_peak": "Rise as a share of its peak",
}
_MOST_COLOURS = 8
_LONG_UNITS = (("d", 86400), ("h", 3600))


def study_charts(results: Results) -> Sequence[Chart]:
    """Those that the study asks for, or else one of all its runs; of those with a model, if any."""
    runs = chosen_runs(results, Chart())
    runs = [run for run in runs if run.setup.model.name] or runs
    heated = runs and all(run.contact and run.contact.heater for run in runs)
    titles = () if runs == chosen_runs(results, Chart()) else tuple(r.setup.title for r in runs)
    whole = Chart(
        title="All runs" * bool(titles),
        runs=titles,
        show="rise_per_watt" if heated else "temperature",
    )
    return results.study.report.chart or [whole]


def chosen_runs(results: Results, chart: Chart) -> list[RunResult]:
    """An excluded run is drawn only if the chart names that very run."""
    return [
        run
        for run in results.runs
        if run.camera or run.contact
        if run.setup.title in chart.runs
        or (not run.setup.excluded and (not chart.runs or run.setup.specimen in chart.runs))
    ]


def sensor_series(run: RunResult) -> dict[str, Series]:
    """Every curve of a run, by the name that a chart knows it by, on the logger's clock."""
    found = {
        "contact": run.contact and run.contact.temperature,
        "camera": run.camera_series(),
        "heater": run.contact and run.contact.heater_temperature,
    }
    if run.camera:
        others = [r for r in run.camera.regions if r != run.camera.main_region(run.setup.camera)]
        found = found | {name: run.camera_series(name) for name in others if name not in found}
    for series in run.contact.pairs.values() if run.contact else ():
        found.setdefault(series.name, series)
    return {name: each for name, each in found.items() if each and len(each.known().time) > 1}


def runs_chart(results: Results, chart: Chart) -> tuple[Plot, list[str]]:
    """The chart, and a sentence on whatever it asks for and cannot show."""
    runs = chosen_runs(results, chart)
    curves = [
        (run, sensor, series)
        for run in runs
        for sensor, series in sensor_series(run).items()
        if sensor in (chart.sensors or SENSORS)
    ]
    known = {name for run, sensor, _ in curves for name in (run.setup.title, run.setup.specimen)}
    known |= {sensor for _, sensor, _ in curves}
    notes = [
        f"There is no curve of “{name}” to draw."
        for name in (*chart.runs, *chart.sensors)
        if name not in known
    ]
    unit = curves[0][2].unit if curves else "°C"
    from_start = all(run.contact and run.contact.heater for run in runs)
    by_run = len(runs) <= _MOST_COLOURS or len({run.setup.specimen for run in runs}) == 1
    sensors = list(dict.fromkeys(sensor for _, sensor, _ in curves))
    traces, labelled = [], set()
    for run, sensor, series in curves:
        heater = run.contact and run.contact.heater
        name = run.setup.title if by_run else run.setup.specimen
        if chart.show == "rise_per_watt" and not heater:
            notes.append(f"“{run.setup.title}” is left out: its power was not logged.")
        elif chart.show != "share_of_peak" and series.unit != unit:
            notes.append(f"“{series.name}” is left out: its unit is not {unit or 'the others'}.")
        else:
            sensor_name = SENSOR_NAMES.get(sensor, sensor)
            text = name if len(sensors) == 1 else f"{name}, {sensor_name}"
            trace = Trace(
                sensor_name.capitalize() if len(runs) == 1 and sensor in SENSOR_NAMES else text,
                series.time - (heater.start if heater and from_start else 0),
                _ordinate(run, series, chart.show),
                ("line", "points", "dashed")[min(sensors.index(sensor), 2)],
                group=name if len(runs) > 1 else "",
            )
            traces.append(replace(trace, label="") if text in labelled else trace)
            labelled.add(text)
    title = chart.title or ("All runs" if len(runs) > 1 and not chart.runs else "Measured curves")
    time = "Time from the start of heating" if from_start else "Time"
    return in_time(title, _axis_label(chart.show, unit), traces, time), list(dict.fromkeys(notes))


def signal_label(unit: str, name: str = "Signal") -> str:
    """The axis label of a measured curve."""
    return label("temperature" if unit == "°C" else name, unit)


def in_time(title: str, y_label: str, traces: Sequence[Trace], x_label: str = "Time") -> Plot:
    """A plot of traces whose x is in seconds. Long ones are shown in hours or days."""
    span = max((np.ptp(trace.x) for trace in traces if len(trace.x)), default=0)
    unit, seconds = next((each for each in _LONG_UNITS if span > 4 * each[1]), ("s", 1))
    traces = [_with_gaps(replace(trace, x=trace.x / seconds)) for trace in traces]
    return Plot(title, label(x_label, unit), y_label, traces)


def _with_gaps(trace: Trace) -> Trace:
    """A line does not cross a night or a pause in which nothing was measured."""
    steps = np.diff(trace.x)
    if trace.style == "points" or len(steps) < 3:
        return trace
    gaps = 1 + np.flatnonzero(steps > 5 * np.percentile(steps, 80))
    return replace(
        trace, x=np.insert(trace.x, gaps, trace.x[gaps]), y=np.insert(trace.y, gaps, np.nan)
    )


def _ordinate(run: RunResult, series: Series, show: Ordinate) -> np.ndarray:
    """A rise is from the mean before the heating, or else from the first reading."""
    if show == "temperature":
        return series.values
    known, heater = series.known(), run.contact and run.contact.heater
    before = known.values[known.time < heater.start] if heater else known.values[:0]
    rise = series.values - (before.mean() if before.size else known.values[0])
    if show == "rise_per_watt" and heater:
        return rise / heater.power
    return rise / (np.nanmax(np.abs(rise)) or 1) if show == "share_of_peak" else rise


def _axis_label(show: Ordinate, unit: str) -> str:
    rise = unit.replace("°C", "K")
    return {
        "temperature": signal_label(unit),
        "rise": label("rise", rise),
        "rise_per_watt": f"Rise per watt ({rise or 1}/W)",
        "share_of_peak": "Rise / peak rise",
    }[show]
