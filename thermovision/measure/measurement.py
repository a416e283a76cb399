"""What one pass over a sequence found."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.errors import unknown_name
from thermovision.core.series import Log, Series
from thermovision.measure.peaks import PeakMaps
from thermovision.measure.quality import FLAGS
from thermovision.measure.statistics import TEMPERATURES

MOST_CLIPPED = 0.1  # shares of a region beyond which its temperature is not to be used
MOST_UNKNOWN = 0.5
_ADDED = ".plain_dimension"  # `table` keeps the columns that scripts count on
_CODE_NOTES = (
    "unknown and clipped are shares of the region's pixels, from 0 to 1.",
    "flag: " + ", ".join(f"{code} {name or 'good'}" for code, name in enumerate(FLAGS)) + ".",
    "dropped is 1 where curves and fits leave the frame out: it is flagged, or over "
    f"{MOST_CLIPPED:.0%} of the region is clipped, or over {MOST_UNKNOWN:.0%} unknown.",
)


@dataclass(frozen=True, eq=False)
class Measurement:
    time: Floats = field(repr=False)  # s from the first frame
    regions: tuple[str, ...]
    columns: dict[str, Floats] = field(repr=False)  # by "NAME.statistic", flagged frames included
    flags: tuple[str, ...] = field(repr=False)  # for each frame; "" if it is good
    warnings: tuple[str, ...] = ()
    units: dict[str, str] = field(default_factory=dict, repr=False)  # by statistic
    shifts: Floats | None = field(default=None, repr=False)  # frames × (x, y), if registered
    maps: PeakMaps | None = field(default=None, repr=False)
    baseline_frame: int | None = None  # in ΔT mode, the frame that was taken from all

    def series(self, region: str, statistic: str = "mean") -> Series:
        """A column to plot or fit: NaN at flagged frames, and where the region is spoilt."""
        if region not in self.regions:
            raise unknown_name(None, "region", region, self.regions)
        name = f"{region}.{statistic}"
        if name not in self.columns:
            known = dict.fromkeys(column.rpartition(".")[2] for column in self.columns)
            raise unknown_name(None, "statistic", statistic, known)
        is_temperature = statistic in (*TEMPERATURES, "difference")
        spoilt = self.dropped(region) if is_temperature else np.array(self.flags) != ""
        values = np.where(spoilt, np.nan, self.columns[name])
        return Series(self.time, values, name, self.units.get(statistic, ""))

    def dropped(self, region: str) -> Mask:
        """The frames that curves and fits leave out: flagged, or clipped or unknown there."""
        clipped = self.columns[f"{region}.clipped"] > MOST_CLIPPED * self.usually_known(region)
        return (np.array(self.flags) != "") | clipped | self.mostly_unknown(region)

    def usually_known(self, region: str) -> float:
        """The share of the region that is known in a typical frame, as inside a mask."""
        known = 1 - self.columns[f"{region}.unknown"]
        return float(np.median(known[known > 0])) if (known > 0).any() else 1.0

    def mostly_unknown(self, region: str) -> Mask:
        """The frames that lack most of the region's pixels that are usually known."""
        known = 1 - self.columns[f"{region}.unknown"]
        return known < (1 - MOST_UNKNOWN) * self.usually_known(region)

    def drift(self, index: int) -> float:
        """The camera's drift in K that was taken from this frame; 0 with no background region."""
        drifts = (self.columns.get(f"{region}.drift") for region in self.regions)
        return next((float(np.nan_to_num(own[index])) for own in drifts if own is not None), 0.0)

    def moves(self, index: int) -> dict[str, tuple[float, float]]:
        """How far each following region is from its drawn place in this frame: x, y in pixels."""
        return {
            region: (
                self.columns[f"{region}.shift_x"][index],
                self.columns[f"{region}.shift_y"][index],
            )
            for region in self.regions
            if f"{region}.shift_x" in self.columns
        }

    def table(self) -> dict[str, Floats]:
        """The columns that `measure` prints, with each flag as its place in `FLAGS`."""
        table = {"time": self.time} | {
            k: v for k, v in self.columns.items() if not k.endswith(_ADDED)
        }
        if self.shifts is not None:
            table["shift_x"], table["shift_y"] = self.shifts.T
        return table | {"flag": np.array([FLAGS.index(flag) for flag in self.flags], float)}

    def exported(self, regions: Collection[str] = ()) -> dict[str, Any]:
        """`table` for these regions, or all; then any plain slopes, `NAME.dropped` and notes.

        The notes give the units and say if the values are ΔT, so that the file explains itself.
        """
        left_out = set(self.regions) - set(regions or self.regions)
        every = self.table() | self.columns
        table: dict[str, Any] = {
            name: values
            for name, values in every.items()
            if name.rpartition(".")[0] not in left_out
        }
        table |= {f"{name}.dropped": 1.0 * self.dropped(name) for name in regions or self.regions}
        notes, count = [*self.unit_notes(), *_CODE_NOTES], len(self.time)
        lines = [*notes[: count - 1], " ".join(notes[count - 1 :])]
        return table | {"notes": lines + [""] * (count - len(lines))}

    def unit_notes(self) -> list[str]:
        """Sentences that give the units of `table`, and say whether it holds ΔT."""
        names = {"s": ["time"]}
        for statistic in dict.fromkeys(column.rpartition(".")[2] for column in self.columns):
            if unit := self.units.get(statistic):
                names.setdefault(unit, []).append(statistic)
        units = "; ".join(f"{', '.join(own)} in {unit}" for unit, own in names.items())
        delta = f"Temperatures are ΔT: the change of each pixel since frame {self.baseline_frame}."
        return [f"Units: {units}.", *[delta] * (self.baseline_frame is not None)]


def without_flagged(series: Series, log: Log) -> tuple[Series, tuple[str, ...]]:
    """Where `log` is a saved `Measurement.table`: a column without the frames that it flags."""
    columns, region = log.table(), series.name.rpartition(".")[0]
    if not {"flag", f"{region}.clipped", f"{region}.unknown"} <= columns.keys():
        return series, ()
    flags = tuple("flagged" if code else "" for code in columns["flag"])
    usable = Measurement(log.time, (region,), columns, flags).series(*series.name.rsplit(".", 1))
    count = np.count_nonzero(np.isnan(usable.values) & np.isfinite(series.values))
    warning = f'{count} frames of "{series.name}" were left out as flagged, clipped or hidden.'
    return replace(series, values=usable.values), (warning,) if count else ()
