"""A liquid's mass flow and the heat that it carries, from a flow meter and two thermometers."""

from pathlib import Path

import numpy as np

from thermovision.core.arrays import ZERO_CELSIUS, Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, naming
from thermovision.core.progress import SILENT
from thermovision.core.series import Log
from thermovision.readers.logs.formats import read_sheet
from thermovision.readers.logs.settings import LogSettings
from thermovision.readers.preparation.settings import Flow

_ROOM = 20.0  # °C
_SURELY_KELVIN = 230.0  # no liquid's table or loop stays above it in °C
_FAIR_EXTRAPOLATION = 20.0  # K


def with_flow(log: Log, flow: Flow, *, rate: bool = False) -> Log:
    """`log` with `mass_flow` (kg/s), `specific_heat` (J/(kg·K)) and, with both ends, `heat` (W).

    `rate` adds `temperature_rate` (K/s) of the liquid's mean, which averaged rows no longer show.
    """
    meter = log[flow.channel]
    if meter.unit not in ("m³/s", "kg/s"):
        cause = f'The flow "{meter.name}" is in {meter.unit or "no stated unit"}.'
        remedy = f'Give it a unit such as l/min, m³/h or kg/s (--unit-of "{meter.name}=UNIT").'
        raise InputError(None, cause, remedy)
    ends = {
        name: _celsius(log, key)
        for name, key in (("inlet", flow.inlet), ("outlet", flow.outlet))
        if key is not None
    }
    mean: Floats = np.mean([*ends.values()] or [np.full(len(log.time), _ROOM)], axis=0)
    flows = meter.values > 0.05 * np.nanmax(meter.values, initial=0)
    warnings: list[str] = []
    if not ends:
        text = f"No temperature of the liquid is named, so it is taken at {_ROOM:g} °C."
        warnings.append(Diagnostic(text, "liquid_temperature", setting="contact.flow.inlet"))

    def liquid(name: str, celsius: Floats) -> Floats:
        if constant := getattr(flow, name):
            return np.full(len(celsius), constant)
        path = getattr(flow, f"{name}_table")
        table = _read_table(path, name) if path else _glycol_table(flow.glycol, name)
        beyond = np.nanmax(np.abs(celsius - celsius.clip(*table[0, [0, -1]]))[flows], initial=0)
        if beyond > _FAIR_EXTRAPOLATION:
            text = (
                f"The liquid's {name.replace('_', ' ')} is known from {table[0, 0]:z.0f} to "
                f"{table[0, -1]:.0f} °C, and is extrapolated by up to {beyond:.0f} K."
            )
            setting = f"contact.flow.{name}_table"
            warnings.append(Diagnostic(text, "liquid_extrapolated", "warning", name, setting))
        return _linear(table, celsius)

    mass = meter.bridged()
    if meter.unit == "m³/s":
        mass = mass * liquid("density", ends.get(flow.meter, mean))
    specific_heat = liquid("specific_heat", mean)
    log = log.adding("mass_flow", mass, "kg/s").adding("specific_heat", specific_heat, "J/(kg·K)")
    if len(ends) == 2:
        log = log.adding("heat", mass * specific_heat * (ends["outlet"] - ends["inlet"]), "W")
    if len(ends) == 2 and rate and len(log.time) > 1:
        steps = np.gradient(log.time)
        slope = np.gradient(mean) / np.where(steps > 0, steps, np.nan)
        log = log.adding("temperature_rate", slope, "K/s")
    return log.noting({}, warnings)


def _celsius(log: Log, key: int | str) -> Floats:
    channel = log[key]
    known = channel.known().values
    remedy = f'Give its unit (--unit-of "{channel.name}=UNIT").'
    if channel.unit not in ("", "°C") or not known.size:
        raise InputError(None, f'"{channel.name}" holds no temperatures.', remedy)
    if not channel.unit and np.median(known) > _SURELY_KELVIN:
        raise InputError(None, f'"{channel.name}" has no unit, and looks like kelvin.', remedy)
    return channel.bridged()


def _linear(table: Floats, celsius: Floats) -> Floats:
    """Between the table's points, and beyond its ends along the outermost two."""
    from scipy.interpolate import make_interp_spline

    return np.asarray(make_interp_spline(*table, k=1)(celsius))


def _read_table(path: Path, name: str) -> Floats:
    """Two rows: °C, and the property in SI. Kelvin, kJ and kg/l are known by their size."""
    quantity = Flow.quantity(name)
    assert quantity
    remedy = f"Give a file of two columns: °C, and the {quantity.label.lower()} in {quantity.unit}."
    with naming(path):
        columns = [
            c.values for c in read_sheet(path, LogSettings(), SILENT).columns if c.has_numbers
        ]
    if len(columns) != 2:
        raise InputError(path, f"It has {len(columns)} columns of numbers.", remedy)
    known = np.isfinite(columns).all(axis=0)
    celsius, first = np.unique(columns[0][known], return_index=True)
    values = columns[1][known][first]
    low, high = quantity.plausible
    factor = next((f for f in (1, 1e3) if np.all((low <= f * values) & (f * values <= high))), None)
    if len(celsius) < 2 or factor is None:
        raise InputError(path, f"It is no table of a liquid's {quantity.label.lower()}.", remedy)
    return np.array([celsius - ZERO_CELSIUS * (celsius[0] > _SURELY_KELVIN), factor * values])


def _glycol_table(share: float, name: str) -> Floats:
    """Of water with that mass fraction of propylene glycol (Melinder 2010)."""
    from scp.propylene_glycol import PropyleneGlycol
    from scp.water import Water

    fluid = PropyleneGlycol(share) if share else Water()
    celsius = np.linspace(fluid.t_min, fluid.t_max, 51)
    return np.array([celsius, [getattr(fluid, name)(each) for each in celsius]])
