"""Plots and pictures on screen, each with a menu that exports it and its numbers."""

import html
from dataclasses import replace
from itertools import zip_longest
from typing import cast

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QColor
from PySide6.QtWidgets import QBoxLayout, QLabel

from thermovision.calibration.palettes import palette
from thermovision.core.findings import Cell, Plot
from thermovision.core.picture import Picture
from thermovision.core.scales import ScaleKind
from thermovision.gui.widgets.axes import ChartAxis, ColourScale, Paper
from thermovision.gui.widgets.canvas import Canvas
from thermovision.gui.widgets.drawing import plot_items, stroke
from thermovision.gui.widgets.figure_card import FigureCard
from thermovision.gui.widgets.outlines import region_items
from thermovision.gui.widgets.parts import row
from thermovision.gui.widgets.theme import theme
from thermovision.report.painting import levels_of, palette_of, value_text

_X_SCALES: dict[ScaleKind, str] = {
    "linear": "Linear x axis", "log": "Logarithmic x axis", "root": "Square-root x axis",
}  # fmt: skip
_SIGNS = {"line": "━", "dashed": "╍", "points": "●", "bars": "■"}
_MOST_LEGEND_ENTRIES = 12


class PlotView(FigureCard):
    """With `draggable`, the user can move the ends of the plot's span.

    `plot` is `figure` on the axes that the user chose, if it is `rescalable`.
    """

    span_dragged = Signal(object)  # (from, to)
    drawn = Signal()

    def __init__(self, *, draggable: bool = False, rescalable: bool = True) -> None:
        self._paper, self._legend = Paper(), QLabel(wordWrap=True)
        self._papers = row(self._paper)
        super().__init__(self._papers, self._legend)
        self.plot = Plot("", "", "", ())
        self._chosen: dict[str, bool] = {}  # of the plot's axes
        self._colour_scale: ColourScale | None = None
        self._is_zoomed = False
        self._legend.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._legend.setTextFormat(Qt.TextFormat.RichText)
        self._legend.setMinimumWidth(1)
        self.box = pg.ViewBox(enableMenu=False, defaultPadding=0.04)
        self._left, self._bottom = ChartAxis("left", self.box), ChartAxis("bottom", self.box)
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(0, 6, 10, 2)
        grid.setSpacing(0)
        for item, place in ((self._left, (0, 0)), (self.box, (0, 1)), (self._bottom, (1, 1))):
            grid.addItem(item, *place)
        self._paper.setCentralItem(grid)
        self.span = pg.LinearRegionItem(movable=draggable)
        self.span.setZValue(-1)
        self.span.sigRegionChangeFinished.connect(self._span_moved)
        self.box.addItem(self.span, ignoreBounds=True)
        self._items: list[pg.GraphicsObject] = []
        self._scale_actions = self._offer_scales() if rescalable else {}
        self.box.sigRangeChangedManually.connect(self._note_zoom)
        theme.changed.connect(self._draw)
        self._draw()

    def show_plot(self, plot: Plot | None) -> None:
        if plot is not self.figure:
            if plot and plot.x_label != self.plot.x_label:
                self._chosen = {}
            self._entitle(plot)
            self._draw()

    def set_x_scale(self, kind: ScaleKind) -> None:
        self._chosen |= {"log_x": kind == "log", "root_x": kind == "root"}
        self._draw()

    def show_whole(self) -> None:
        self._is_zoomed = False
        self.box.setDefaultPadding(0 if self.plot.surface else 0.04)
        self.box.enableAutoRange()
        if names := self.plot.categories:
            side = "yRange" if self.plot.is_sideways else "xRange"
            self.box.setRange(**{side: (-0.5, len(names) - 0.5)})

    def _offer_scales(self) -> dict[str, QAction]:
        self._menu.addSeparator()
        actions: dict[str, QAction] = {}
        group = QActionGroup(self)
        for kind, text in _X_SCALES.items():
            actions[kind] = group.addAction(
                self._offer(text, lambda _=False, kind=kind: self.set_x_scale(kind))
            )
        actions["log_y"] = self._offer("Logarithmic y axis", self._set_log_y)
        for action in actions.values():
            action.setCheckable(True)
        return actions

    def _set_log_y(self) -> None:
        self._chosen["log_y"] = not self.plot.log_y
        self._draw()

    def _note_zoom(self) -> None:
        self._is_zoomed = True

    def _as_shown(self) -> Plot:
        along, across = self.box.viewRange()[:: -1 if self.plot.is_sideways else 1]
        return (
            replace(self.plot, limits=(tuple(along), tuple(across)))
            if self._is_zoomed
            else self.plot
        )

    def _rows(self) -> list[tuple[Cell, ...]]:
        return list(zip_longest(*self.plot.columns()))

    def _draw(self) -> None:
        given = (
            self.figure if isinstance(self.figure, Plot) else Plot("", self.plot.x_label, "", ())
        )
        self.plot = plot = replace(given, **self._chosen)  # type: ignore[arg-type]
        self._paper.setBackground(theme.colours.base)
        for item in self._items:
            self.box.removeItem(item)
        self._items = list(plot_items(plot))
        for item in self._items:
            self.box.addItem(item)
        along, across = (self._bottom, self._left)[:: -1 if plot.is_sideways else 1]
        names = [
            name if len(name) < 26 else f"{name[:12]}…{name[-12:]}" for name in plot.categories
        ]
        along.restyle(plot.x_title, plot.x_scale)
        across.restyle(plot.y_label, plot.y_scale)
        along.setTicks([list(enumerate(names))] if names else None)
        across.setTicks(None)
        self.box.invertY(plot.is_sideways)
        self.show_whole()
        self._draw_span(plot)
        self._draw_colour_scale(plot)
        self._legend.setText(_legend(plot))
        self._legend.setVisible(bool(self._legend.text()))
        for key, action in self._scale_actions.items():
            action.setChecked(plot.log_y if key == "log_y" else key == plot.x_scale.kind)
            action.setEnabled(not (plot.surface if key == "log_y" else names))
        self.drawn.emit()

    def _draw_colour_scale(self, plot: Plot) -> None:
        if surface := plot.surface:
            self._colour_scale = self._colour_scale or ColourScale()
            cast(QBoxLayout, self._papers.layout()).addWidget(self._colour_scale)
            self._colour_scale.show_scale(palette(surface.palette), surface.levels, surface.label)
        if self._colour_scale:
            self._colour_scale.setVisible(surface is not None)

    def _draw_span(self, plot: Plot) -> None:
        ends = plot.x_scale.place(plot.span or (np.nan, np.nan))
        if np.isnan(ends[0]) and plot.span:  # it begins before a logarithmic axis does
            ends[0] = min(
                (np.fmin.reduce(plot.x_scale.place(t.x), initial=ends[1]) for t in plot.traces),
                default=np.nan,
            )
        self.span.setVisible(bool(np.isfinite(ends).all()))
        shade = QColor(theme.colours.accent)
        shade.setAlpha(26)
        self.span.setBrush(shade)
        self.span.setHoverBrush(shade)
        for line in self.span.lines:
            line.setPen(stroke(theme.colours.accent, width=2) if self.span.movable else None)
            line.setHoverPen(stroke(theme.colours.text, width=3))
            line.setCursor(Qt.CursorShape.SizeHorCursor)
        self._span_ends = ends
        if self.span.isVisible():
            self.span.sigRegionChangeFinished.disconnect(self._span_moved)
            self.span.setRegion(ends)
            self.span.sigRegionChangeFinished.connect(self._span_moved)

    def _span_moved(self) -> None:
        """An end that was not moved keeps its value, which may have no place on this axis."""
        places = np.array(self.span.getRegion())
        ends = np.where(
            places == self._span_ends, self.plot.span or 0, self.plot.x_scale.value(places)
        )
        self.span_dragged.emit(tuple(ends.tolist()))


class PictureView(FigureCard):
    """A thermograph or a map, with its colour scale and the value under the pointer."""

    def __init__(self) -> None:
        self.canvas, self._scale = Canvas(), ColourScale()
        super().__init__(row(self.canvas, self._scale))
        self._items: list[pg.GraphicsObject] = []
        self.canvas.hovered.connect(self._read_out)

    def show_picture(self, picture: Picture) -> None:
        if picture is self.figure:
            return
        self._entitle(picture)
        self.canvas.setAccessibleName(picture.title)
        self.canvas.show_values(picture)
        self._scale.show_scale(palette_of(picture), levels_of(picture), picture.scale_label)
        for item in self._items:
            self.canvas.box.removeItem(item)
        self._items = [
            item
            for number, (name, paths) in enumerate(picture.outlines.items(), start=1)
            for item in region_items(self.canvas, name, paths, theme.colours.curve(number))
        ]
        for item in self._items:
            self.canvas.box.addItem(item, ignoreBounds=True)

    def show_whole(self) -> None:
        self.canvas.show_whole()

    def _as_shown(self) -> Picture:
        picture, part = cast(Picture, self.figure), self.canvas.visible_part()
        return replace(picture, levels=levels_of(picture)).cropped(*part) if part else picture

    def _rows(self) -> list[list[Cell]]:
        picture = cast(Picture, self.figure)
        return [[f"# {picture.title}: {picture.scale_label}"], *picture.image.tolist()]

    def _read_out(self, pixel: tuple[int, int] | None) -> None:
        if isinstance(picture := self.figure, Picture):
            value = picture.image[pixel[1], pixel[0]] if pixel else np.nan
            reading = f": {value_text(picture, value)}" if np.isfinite(value) else ""
            self._title.setText(picture.title + reading)


def _legend(plot: Plot) -> str:
    entries: dict[str, str] = {}
    for trace, number in zip(plot.traces, plot.colour_numbers(), strict=True):
        name = html.escape(trace.label[:48]).replace(" ", "&nbsp;")
        sign = f'<span style="color:{theme.colours.curve(number)}">{_SIGNS[trace.style]}</span>'
        if name:
            entries.setdefault(trace.label, f"<nobr>{sign}&nbsp;{name}</nobr>")
    shown = list(entries.values())[:_MOST_LEGEND_ENTRIES]
    return " &nbsp; ".join(shown) if len(shown) > 1 else ""
