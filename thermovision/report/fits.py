"""Runs' fits as tables, and as plots with their residuals."""

from collections.abc import Iterator, Sequence

import numpy as np

from thermovision.core.findings import Cell, Plot, Table, Trace
from thermovision.modelling.fitting import FittedCurve
from thermovision.pipeline.pooling import scattered
from thermovision.pipeline.problems import FIT_NAMES, SENSORS
from thermovision.pipeline.runs import RunResult
from thermovision.report.blocks import (
    heading,
    readable,
)
from thermovision.report.runs_chart import in_time, signal_label
from thermovision.report.wording import SENSOR_NAMES


def fit_tables(runs: Sequence[RunResult]) -> Iterator[Table]:
    apparent = [(run, FIT_NAMES[kind], fit) for run in runs for kind, fit in run.fits.items()]
    films = [(run, FIT_NAMES[kind], fit) for run in runs for kind, fit in run.film_fits.items()]
    bare = "With no film in the model" if films or any(r.setup.film for r in runs) else "Each run"
    for title, fits in ((bare, apparent), ("In the fit of all runs", films)):
        headings = {
            name: heading(fit.labels.get(name, name), fit.parameters[name].unit)
            for *_, fit in fits
            for name in fit.free
        }
        rows: list[list[Cell]] = [
            [
                run.setup.name + " (excluded)" * run.setup.excluded,
                kind.removesuffix(" fit"),
                *(readable(scattered(fit, n)) if n in fit.free else None for n in headings),
                float(f"{np.sqrt(np.mean([curve.rms**2 for curve in fit.curves])):.2g}"),
            ]
            for run, kind, fit in fits
        ]
        if rows:
            residual = heading("residual RMS", fits[0][2].curves[0].unit.replace("°C", "K"))
            yield Table(
                f"{title}, ± from the run's scatter alone",
                ["Run", "Fitted to", *headings.values(), residual],
                rows,
            )


def fit_plots(runs: Sequence[RunResult]) -> Iterator[Plot]:
    """For each sensor, the runs with their fits, and then the residuals."""
    by_specimen = len({run.setup.specimen for run in runs}) > 1
    for sensor in SENSORS:
        fits = [
            (run, fit) for run in runs if (fit := run.film_fits.get(sensor) or run.fits.get(sensor))
        ]
        if not fits:
            continue
        names = [run.setup.specimen if by_specimen else run.setup.name for run, _ in fits]
        first = fits[0][1].curves[0]
        title = (
            f"Fit to the {SENSOR_NAMES[sensor]}" if first.unit == "°C" else f"Fit to {first.name}"
        )
        title += " (warmest block)" * bool(fits[0][1].field)
        yield from _curve_plots(
            title, [*zip(names, (fit.curves[0] for _, fit in fits), strict=True)]
        )
        heaters = [
            (name, curve)
            for name, (run, fit) in zip(names, fits, strict=True)
            for curve in fit.curves[1:2]
            if sensor == "contact" and sensor in run.film_fits
        ]
        yield from _curve_plots("Fit to the heater", heaters) if heaters else ()


def _curve_plots(title: str, curves: Sequence[tuple[str, FittedCurve]]) -> tuple[Plot, Plot]:
    """Curves of one name share a colour. Those in another unit than the first are left out."""
    unit = curves[0][1].unit
    points, residuals, named = [], [], set()
    lines: list[Trace] = []
    for name, curve in (each for each in curves if each[1].unit == unit):
        text, time = name * (name not in named), curve.time[curve.used]
        named.add(name)
        points.append(Trace(text, curve.time, curve.measured, "points", group=name))
        lines.append(Trace("Fit" * (not lines), time, curve.fitted[curve.used], group="Fit"))
        left = (curve.measured - curve.fitted)[curve.used]
        residuals.append(Trace(text, time, left, "points", group=name))
    difference = heading("measured − fitted", unit.replace("°C", "K"))
    return (
        in_time(title, signal_label(unit, curves[0][1].name), points + lines),
        in_time(f"{title}: residuals", difference, residuals),
    )
