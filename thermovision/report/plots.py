"""Plots and pictures, drawn with matplotlib."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from threading import RLock
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path
from matplotlib.ticker import AutoLocator, FuncFormatter, NullLocator

from thermovision.core.errors import InputError
from thermovision.core.files import replacing
from thermovision.core.findings import Plot, Trace
from thermovision.core.quantity import format_number
from thermovision.report.blocks import Figure, Picture, shortened

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#B8A800")
HALF_WIDTH, FULL_WIDTH = 3.35, 6.85  # inches
FORMATS = (".png", ".svg", ".pdf")
_UNKNOWN, _CLIPPED = "#c8c8c8", "#00e5ff"
_LINE, _PAD = 0.135, 0.06  # inches
_MOST_VECTOR_POINTS = 400
_MOST_LEGEND_ENTRIES = 12
_STYLE = {
    "font.family": ["DejaVu Sans", "sans-serif"],
    "font.size": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 6.5,
    "legend.handlelength": 1.6,
    "legend.columnspacing": 1.2,
    "legend.labelspacing": 0.4,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0.2,
    "legend.markerscale": 1.6,
    "text.parse_math": False,  # a name such as $x$ stays that text
    "svg.fonttype": "none",
    "svg.hashsalt": "thermovision",
}
_drawing = RLock()  # matplotlib's style is global


def render(figure: Figure, kind: str, width: float = HALF_WIDTH) -> bytes:
    """The figure as the bytes of an "svg" or "png" file."""
    with _style():
        canvas = Canvas((width, _height(figure, width)))
        _draw(canvas, figure, width)
        stream = io.BytesIO()
        metadata = {"Date": None} if kind == "svg" else None
        canvas.savefig(stream, format=kind, dpi=220, metadata=metadata)
        return stream.getvalue()


def save_plots(figures: Sequence[Figure], path: Path) -> None:
    """All the figures in one file, one beneath another."""
    if path.suffix.lower() not in FORMATS:
        raise InputError(path, "Plots cannot be saved as that.", f"Use {', '.join(FORMATS)}.")
    if not figures:
        raise InputError(path, "There is no plot to save.", "Leave this file out.")
    heights = [_height(figure, FULL_WIDTH) for figure in figures]
    with _style(), replacing(path) as draft:
        canvas = Canvas((FULL_WIDTH, sum(heights)))
        parts = canvas.subfigures(len(figures), squeeze=False, height_ratios=heights)
        for part, figure in zip(parts.flat, figures, strict=True):
            _draw(part, figure, FULL_WIDTH)
        canvas.savefig(draft, dpi=220)


@contextmanager
def _style() -> Iterator[None]:
    with _drawing, mpl.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        # The viewer draws an SVG's text, with a font that has the letter.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _height(figure: Figure, width: float) -> float:
    if isinstance(figure, Picture):
        return _picture_size(figure, width)[1] + _title_room(figure, width) + _PAD
    if _is_sideways(figure):
        axes = 0.15 * _lines_a_name(figure) * len(figure.categories) + 0.1
    else:
        axes = 1.55 if width == HALF_WIDTH else 1.9
    return axes + _title_room(figure, width) + _room_below(figure, width)


def _is_sideways(plot: Plot) -> bool:
    """Long names read best down the side."""
    return any(len(name) > 4 for name in plot.categories)


def _lines_a_name(plot: Plot) -> int:
    return 2 if len(plot.categories) <= 6 else 1


def _title(figure: Figure, width: float) -> str:
    return _wrap(figure.title, int(13 * width), 2)


def _title_room(figure: Figure, width: float) -> float:
    return 2 * _PAD + _LINE * (1 + _title(figure, width).count("\n"))


def _room_below(plot: Plot, width: float) -> float:
    return 0.42 + _LINE * _legend_shape(plot, width)[0]


def _room_left(plot: Plot, width: float) -> float:
    if not _is_sideways(plot):
        return 0.66
    lines = (line for name in _category_names(plot, width) for line in name.splitlines())
    sizes = (text_to_path.get_text_width_height_descent(x, FontProperties(), False) for x in lines)
    return min(max(size[0] for size in sizes) / 72 + (0.4 if plot.x_label else 0.2), 0.6 * width)


def _category_names(plot: Plot, width: float) -> list[str]:
    return [_wrap(name, int(7 * width), _lines_a_name(plot)) or " " for name in plot.categories]


def _picture_size(picture: Picture, width: float) -> tuple[float, float]:
    rows, columns = picture.image.shape
    scale = min((width - 0.8) / columns, 2.6 / rows)
    return scale * columns, max(scale * rows, 1.2)


def _draw(canvas: Any, figure: Figure, width: float) -> None:
    """Margins are worked out here, as matplotlib's own layout would double the time."""
    height = _height(figure, width)

    def axes_at(left: float, bottom: float, right: float) -> Axes:
        top = height - _title_room(figure, width)
        box = left / width, bottom / height, (right - left) / width, (top - bottom) / height
        return canvas.add_axes(box)

    title = _title(figure, width)
    canvas.text(0.005, 1 - _PAD / height, title, va="top", size=7.5, weight="bold")
    if isinstance(figure, Picture):
        right = _picture_size(figure, width)[0] + 0.02
        bar = axes_at(right + 0.08, _PAD, right + 0.18)
        _draw_picture(canvas, axes_at(0.02, _PAD, right), bar, figure)
    else:
        axes = axes_at(_room_left(figure, width), _room_below(figure, width), width - 0.15)
        _draw_plot(canvas, axes, figure, width)


def _draw_plot(canvas: Any, axes: Axes, plot: Plot, width: float) -> None:
    sideways = _is_sideways(plot)
    bars = [trace for trace in plot.traces if trace.style == "bars"]
    handles: dict[str, Any] = {}
    for trace, number in zip(plot.traces, plot.colour_numbers(), strict=True):
        colour = COLOURS[number % len(COLOURS)]
        if trace.style == "bars":
            handle = _draw_bars(axes, trace, colour, bars, sideways)
        else:
            handle = _draw_trace(axes, trace, colour, sideways)
        if trace.label:
            handles.setdefault(trace.label, handle)
    along, across = (axes.yaxis, axes.xaxis) if sideways else (axes.xaxis, axes.yaxis)
    for axis, text, log in ((along, plot.x_label, plot.log_x), (across, plot.y_label, plot.log_y)):
        axis.set_label_text(
            _wrap(text, 32, 2) if axis is axes.yaxis else _wrap(text, int(14 * width), 1)
        )
        if log and any(np.any(np.asarray(t.x if axis is along else t.y) > 0) for t in plot.traces):
            getattr(axes, f"set_{axis.axis_name}scale")("log")
            axis.set_major_formatter(FuncFormatter(lambda value, _: format_number(value)))
            low, high = axis.get_view_interval()
            axis.set_minor_locator(NullLocator())
            if high < 10 * low:
                axis.set_major_locator(AutoLocator())
    across.grid(True)
    if plot.categories:
        along.set_ticks(range(len(plot.categories)), _category_names(plot, width))
    if sideways:
        axes.set_ylim(len(plot.categories) - 0.5, -0.5)
    elif plot.categories:
        axes.set_xlim(-0.5, len(plot.categories) - 0.5)
    if plot.span:
        axes.axvspan(*plot.span, color="#f0f0f0", zorder=0)
    rows, columns = _legend_shape(plot, width)
    if rows:
        shown = list(handles.items())[:_MOST_LEGEND_ENTRIES]
        labels = [_wrap(text, int(13 * width), 1) for text, _ in shown]
        marks = [handle for _, handle in shown]
        canvas.legend(marks, labels, loc="lower center", ncols=columns)


def _legend_shape(plot: Plot, width: float) -> tuple[int, int]:
    labels = list(dict.fromkeys(trace.label for trace in plot.traces if trace.label))
    if len(labels) < 2:
        return 0, 0
    columns = max(int(17 * width) // (max(map(len, labels)) + 6), 1)
    return math.ceil(min(len(labels), _MOST_LEGEND_ENTRIES) / columns), columns


def _draw_trace(axes: Axes, trace: Trace, colour: str, sideways: bool) -> Any:
    x, y = (trace.y, trace.x) if sideways else (trace.x, trace.y)
    if trace.error is not None:
        error: dict[str, Any] = {"xerr" if sideways else "yerr": _finite(trace.error)}
        axes.errorbar(x, y, fmt="none", ecolor=colour, elinewidth=0.8, capsize=2.5, **error)
    if trace.style != "points":
        dashes = "--" if trace.style == "dashed" else "-"
        return axes.plot(x, y, dashes, color=colour, linewidth=0.9)[0]
    size = 4.0 if len(x) <= 30 else 2.2 if len(x) <= _MOST_VECTOR_POINTS else 1.2
    many = len(x) > _MOST_VECTOR_POINTS
    return axes.plot(x, y, "o", color=colour, ms=size, mew=0, alpha=0.85, rasterized=many)[0]


def _draw_bars(axes: Axes, trace: Trace, colour: str, bars: list[Trace], sideways: bool) -> Any:
    step = float(np.min(np.diff(trace.x))) if len(trace.x) > 1 else 1.0
    thickness = 0.7 * step / len(bars)
    places = np.asarray(trace.x) + thickness * (bars.index(trace) - (len(bars) - 1) / 2)
    error = None if trace.error is None else _finite(trace.error)
    style: dict[str, Any] = {"color": colour, "error_kw": {"elinewidth": 0.8, "capsize": 2.5}}
    if sideways:
        return axes.barh(places, trace.y, thickness, xerr=error, **style)
    return axes.bar(places, trace.y, thickness, yerr=error, **style)


def _draw_picture(canvas: Any, axes: Axes, bar: Axes, picture: Picture) -> None:
    known = picture.image[np.isfinite(picture.image)]
    shares = (2, 98) if picture.is_map else (0.1, 99.9)
    low, high = np.percentile(known, shares) if known.size else (0, 1)
    colours = mpl.colormaps["viridis" if picture.is_map else "inferno"].with_extremes(bad=_UNKNOWN)
    shown = axes.imshow(picture.image, colours, vmin=low, vmax=high, interpolation="none")
    if picture.clipped is not None and picture.clipped.any():
        marks = np.ma.masked_equal(picture.clipped.astype(np.uint8), 0)
        axes.imshow(marks, ListedColormap([_CLIPPED]), interpolation="none")
    canvas.colorbar(shown, bar, label=picture.scale_label).outline.set_visible(False)
    axes.set_axis_off()
    axes.autoscale(False)
    edge = [withStroke(linewidth=1.8, foreground="black")]
    for name, outlines in picture.outlines.items():
        for outline in outlines:
            mark = "+" if len(outline) == 1 else "-"
            axes.plot(*outline.T, mark, color="white", linewidth=0.7, path_effects=edge)
        if outlines:
            x, y = outlines[0][:, 0].mean(), outlines[0][:, 1].min()
            inside = y < 0.1 * len(picture.image) or len(picture.outlines) > 4
            axes.annotate(
                _wrap(name, 20, 1), (x, y), (0, -8 if inside else 3), textcoords="offset points",
                ha="center", color="white", size=6.5, path_effects=edge,
            )  # fmt: skip


def _finite(error: Any) -> Any:
    return np.where(np.isfinite(error), error, np.nan)


def _wrap(text: str, width: int, lines: int) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    room = len(text)
    while len(wrapped := textwrap.wrap(shortened(text, room), width)) > lines:
        room = min(room - 1, width * lines)
    return "\n".join(wrapped)
