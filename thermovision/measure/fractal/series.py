"""Box counting in time, as plots."""

from thermovision.core.arrays import Floats
from thermovision.core.findings import Plot, Trace, label
from thermovision.core.quantity import COVERAGE
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.measurement import Measurement


def dimension_plots(
    found: Measurement, region: str, settings: FractalSettings, time: Floats
) -> list[Plot]:
    """A region's dimensions against `time` (s), and the threshold too where that changes."""

    def trace(name: str, statistic: str, error: Floats | None = None) -> Trace:
        return Trace(name, time, found.series(region, statistic).values, "points", error)

    unit = found.units["threshold"]
    if settings.band:
        which = "{:g} to {:g} ".format(*settings.band) + unit
    elif settings.threshold == "otsu":
        which = "Otsu's threshold in each frame"
    else:
        which = f"from {settings.threshold:g} {unit} up"
    bright = [
        trace("Dimension", "dimension", COVERAGE * found.columns[f"{region}.dimension_uncertainty"])
    ]
    bright += [trace("Plain slope", "plain_dimension")] * (settings.method != "plain")
    others = [trace("Dark set", "dark_dimension"), trace("Border", "border_dimension")]
    plots = [
        Plot(f"Bright set of {region}: {which}", "Time (s)", "Dimension", bright),
        Plot(f"Dark set and border of {region}", "Time (s)", "Dimension", others),
    ]
    if settings.threshold == "otsu" and not settings.band:
        levels = [trace("", "threshold")]
        plots.insert(1, Plot("Otsu's threshold", "Time (s)", label("threshold", unit), levels))
    return plots
