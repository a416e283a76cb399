"""A fit of the whole picture as pictures and plots."""

from collections.abc import Sequence

import numpy as np

from thermovision.core.findings import Plot, Trace
from thermovision.core.picture import Levels, Orientation, Picture
from thermovision.core.quantity import format_number
from thermovision.modelling.field import FittedField

KINDS = ("measured", "fitted", "residual")
_TITLES = {"measured": "Measured", "fitted": "Fitted", "residual": "Measured − fitted"}
_SHOWN = (0.1, 0.25, 0.5, 1.0)  # shares of the time from the first warming to the end


def field_note(field: FittedField) -> str:
    """What was fitted of the picture, and how closely."""
    count = np.count_nonzero(np.isfinite(field.measured).any(axis=0))
    what = "pixels" if field.block == 1 else f"blocks of {field.block} × {field.block} pixels"
    return (
        f"The whole picture was fitted: {count} {what}, each at its own place, at "
        f"{len(field.time)} times. The residuals are {format_number(field.rms, 2)} K RMS."
    )


def field_levels(field: FittedField) -> dict[str, Levels]:
    """The ends of each kind's colour scale in K, the same at all times."""
    rises = float(min(np.nanmin(field.fitted), 0)), float(np.nanmax(field.fitted))
    reach = float(np.nanquantile(np.abs(field.residual), 0.999)) or 1e-3
    return {"measured": rises, "fitted": rises, "residual": (-reach, reach)}


def field_picture(
    field: FittedField, kind: str, index: int, levels: Levels, orientation: Orientation
) -> Picture:
    """One of `KINDS` at the time `index`."""
    measured, fitted = field.measured[index], field.fitted[index]
    images = {"measured": measured, "fitted": fitted, "residual": measured - fitted}
    return Picture(
        _TITLES[kind],
        images[kind].astype(np.float32),
        "Residual (K)" if kind == "residual" else "Rise (K)",
        is_map=True,
        unit="K",
        palette="coolwarm" if kind == "residual" else "inferno",
        levels=levels,
        orientation=orientation,
        pixel_size=field.block_size,
        caption=f"{format_number(field.time[index], 3)} s",
    )


def field_strips(
    field: FittedField,
    orientation: Orientation = Orientation(),  # noqa: B008
) -> list[list[Picture]]:
    """For each of `KINDS`, its pictures at a few times."""
    levels, indices = field_levels(field), _telling_times(field)
    return [
        [field_picture(field, kind, index, levels[kind], orientation) for index in indices]
        for kind in KINDS
    ]


def profile_plot(field: FittedField, indices: Sequence[int] = ()) -> Plot:
    """Along the row through the warmest block, at these times or else at a few."""
    peaks = np.nan_to_num(np.abs(field.fitted)).max(axis=0)
    row = int(np.argmax(peaks.max(axis=1)))
    traces = []
    for index in indices or _telling_times(field):
        when = f"{format_number(field.time[index], 3)} s"
        traces += [
            Trace(
                when, 1e3 * field.x, field.measured[index, row].astype(float), "points", group=when
            ),
            Trace("", 1e3 * field.x, field.fitted[index, row].astype(float), group=when),
        ]
    return Plot("Profile through the warmest place, and its fit", "x (mm)", "Rise (K)", traces)


def rms_plot(field: FittedField) -> Plot:
    """The residuals' RMS over the picture, at each time."""
    squares = field.residual.reshape(len(field.time), -1).astype(float) ** 2
    counts = np.isfinite(squares).sum(axis=1)
    rms = np.sqrt(np.nansum(squares, axis=1) / np.where(counts, counts, np.nan))
    traces = [Trace("Whole picture", field.time, rms)]
    return Plot("Residuals over the picture", "Time (s)", "RMS residual (K)", traces)


def _telling_times(field: FittedField) -> list[int]:
    warmth = np.nan_to_num(np.abs(field.fitted)).max(axis=(1, 2))
    first = int(np.argmax(warmth > 0.02 * warmth.max()))
    return sorted({round(first + share * (len(warmth) - 1 - first)) for share in _SHOWN})
