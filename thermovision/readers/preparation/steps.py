"""A log prepared by settings: one heating, zeroed sensors, derived channels, chosen rows, means."""

from dataclasses import replace

import numpy as np

from thermovision.calibration.heater import read_heater
from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, Question, naming
from thermovision.core.series import Log, Series
from thermovision.readers.preparation.flow import with_flow
from thermovision.readers.preparation.heatings import one_heating
from thermovision.readers.preparation.settings import Preparation
from thermovision.readers.preparation.sun import with_incidence

_FULL_BLOCK = 0.9  # the share of its rows that a mean needs
_LARGE_OFFSET = 2.0  # K, more than two thermocouples' tolerances allow


def prepare(log: Log, settings: Preparation) -> Log:
    """`log` after each step that `settings` ask for. Its `info` says what each step did."""
    with naming(log.path):
        if settings.heating:
            log = one_heating(log, settings.heater, settings.heating)
        if settings.zero:
            log = _zeroed(log, settings)
        if settings.flow:
            log = with_flow(log, settings.flow, rate=bool(settings.average))
        if settings.sun:
            log = with_incidence(log, settings.sun)
        if not (settings.keep or settings.average):
            return log
        fewer = _kept(log, settings) if settings.keep else log
        if settings.average:
            fewer = _averaged(fewer, settings.average, log)
        return replace(fewer, every_row=log)


def _zeroed(log: Log, settings: Preparation) -> Log:
    low, high = settings.zero_window or _before_heating(log, settings)
    rows = (low <= log.time) & (log.time <= high)
    first, *others = (log[key] for key in settings.zero)
    columns, shifts, warnings = dict(log.columns), [], []
    for channel in others or [first]:
        if len({channel.unit, first.unit} - {""}) > 1:
            cause = f'"{channel.name}" is in {channel.unit}, and "{first.name}" in {first.unit}.'
            raise InputError(None, cause, "Zero only sensors of one kind against each other.")
        apart = channel.values - (first.at(log.time) if others else 0)
        apart = apart[rows & np.isfinite(apart)]
        if not apart.size:
            cause = f'"{channel.name}" has no reading from {low:g} to {high:g} s to be zeroed by.'
            raise InputError(None, cause, "Give zero_window (--zero-window FROM TO).")
        offset = float(np.median(apart))
        unit = "K" if channel.unit == "°C" else channel.unit
        number = next(number for number, each in log.columns.items() if each is channel)
        zeroed = channel.values - offset
        columns[number] = replace(channel, values=zeroed, unit=channel.unit if others else unit)
        shifts.append(f"{channel.name} by {-offset:+.4g} {unit}".rstrip())
        if others and unit in ("K", "") and abs(offset) > _LARGE_OFFSET:
            text = (
                f'"{channel.name}" is {offset:+.3g} from "{first.name}" where it is zeroed, which '
                "is much for a sensor's error. Check that both were at one temperature then."
            )
            warnings.append(Diagnostic(text, "large_zero", "warning", channel.name, "contact.zero"))
    done = f"{', '.join(shifts)}, from {low:g} to {high:g} s"
    return replace(log, columns=columns).noting({"zeroed": done}, warnings)


def _before_heating(log: Log, settings: Preparation) -> tuple[float, float]:
    """The later half of the rest, by when the sensors have settled best."""
    if settings.heater and settings.heater.gives_power:
        rest = log.time[log.time < read_heater(log, settings.heater).start]
        if rest.size:
            return float(rest[len(rest) // 2]), float(rest[-1])
    cause = "The sensors are to be zeroed before the heating, but no heater shows when that is."
    remedy = "Give the heater's channels, or zero_window (--zero-window FROM TO)."
    raise Question(None, cause, remedy, "zero_window")


def _kept(log: Log, settings: Preparation) -> Log:
    keep = np.ones(len(log.time), dtype=bool)
    for key, limits in settings.keep.items():
        channel = Series(log.time, log.time, "time", "s") if key == "time" else log[key]
        keep &= limits.hold(channel.bridged(), channel.unit, channel.name)
        if np.count_nonzero(keep) < 2:
            known = channel.known().values
            span = f"runs from {known.min():.4g} to {known.max():.4g}" if known.size else "is empty"
            cause = (
                f'No rows are left by the range of "{channel.name}", which {span} {channel.unit}'
            )
            raise InputError(None, f"{cause.rstrip()}.", "Widen the ranges in keep (--keep).")
    done = f"{np.count_nonzero(keep)} of {len(keep)}, by {', '.join(settings.keep)}"
    return log.where(keep).noting({"rows kept": done})


def _averaged(log: Log, period: float, whole: Log) -> Log:
    """Means over each `period` of the clock, at the mean of their times.

    A period counts only if it is all but full, and none of its rows in `whole` was left out.
    """
    ticks = np.diff(np.unique(whole.time))
    interval = float(np.median(ticks)) if ticks.size else period
    start = log.start
    past_midnight = (start - start.replace(hour=0, minute=0, second=0)).seconds if start else 0
    numbers, every = (
        np.floor((each.time + past_midnight) / period + 1e-9) for each in (log, whole)
    )
    periods, firsts, block, sizes = np.unique(numbers, True, True, True)
    covered = np.maximum.reduceat(log.time, firsts) - log.time[firsts] + interval
    full = covered >= min(_FULL_BLOCK * period, period - 0.99 * interval)
    full &= sizes == np.searchsorted(every, periods, "right") - np.searchsorted(every, periods)
    if period < 1.5 * interval or np.count_nonzero(full) < 2:
        cause = f"Its rows, {interval:.4g} s apart, do not give means over {period:g} s."
        change = "longer" if period < 1.5 * interval else "shorter"
        raise InputError(None, cause, f"Average over a {change} time (--average SECONDS).")

    def means(values: Floats) -> Floats:
        known = np.isfinite(values)
        counts = np.bincount(block, known)
        sums = np.bincount(block, np.where(known, values, 0))
        return (sums / np.where(counts, counts, np.nan))[full]

    time = means(log.time)
    columns = {n: replace(c, time=time, values=means(c.values)) for n, c in log.columns.items()}
    done = f"{len(time)} means over {period:g} s"
    if spare := np.count_nonzero(~full[block]):
        done += f"; {spare} rows fill no whole mean"
    return replace(log, time=time, columns=columns).noting({"averaged": done})
