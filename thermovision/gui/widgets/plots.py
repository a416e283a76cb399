"""Plots and pictures on screen. Each saves as the report would draw it."""

import html
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QWheelEvent
from PySide6.QtWidgets import QApplication, QFrame, QLabel, QMenu, QSizePolicy, QWidget

from thermovision.calibration.palettes import palette
from thermovision.core.arrays import Image
from thermovision.core.findings import Plot
from thermovision.gui.viewer.canvas import Canvas
from thermovision.gui.widgets.drawing import is_sideways, on_axis, plot_items, stroke
from thermovision.gui.widgets.files import save_as
from thermovision.gui.widgets.parts import fill, row, tool_button
from thermovision.gui.widgets.tables import copy_rows
from thermovision.gui.widgets.theme import GAP, literal, styled, text_label, theme
from thermovision.report.blocks import Figure, Picture

_KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF"}
_SIGNS = {"line": "━", "dashed": "╍", "points": "●", "bars": "■"}
_MOST_LEGEND_ENTRIES = 12


class _FigureView(QFrame):
    """A card with a title, and a menu to save or copy what it shows."""

    def __init__(self, *parts: QWidget) -> None:
        super().__init__()
        styled(self, "card")
        self.figure: Figure | None = None
        self._title = text_label(role="heading")
        self._title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._menu = QMenu(self)
        more = tool_button("⋯", "Save or copy")
        more.setMenu(self._menu)
        more.setPopupMode(more.ToolButtonPopupMode.InstantPopup)
        layout = fill(self, row(self._title, more), *parts)
        layout.setContentsMargins(GAP + 2, 2, 4, GAP // 2)
        layout.setSpacing(0)
        layout.setStretch(1, 1)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._offer("Save…", self.save)
        self._offer("Copy as a picture", self.copy)

    def sizeHint(self) -> QSize:
        return QSize(320, 240)

    def save(self) -> None:
        if (figure := self.figure) is None:
            return

        def write(path: Path) -> None:
            from thermovision.report.plots import save_plots

            save_plots([figure], path)

        save_as(self, figure.title, _KINDS, write)

    def copy(self) -> None:
        QApplication.clipboard().setPixmap(self.grab())

    def _offer(self, text: str, act: object) -> None:
        action = QAction(text, self)
        action.triggered.connect(act)
        self.addAction(action)
        self._menu.addAction(action)

    def _entitle(self, figure: Figure | None) -> None:
        self.figure = figure
        self._title.setText(figure.title if figure else "")
        self._title.setToolTip(literal(self._title.text()))
        self.setAccessibleName(self._title.text())


class _Paper(pg.GraphicsView):
    """The wheel scrolls the page, and zooms only with Ctrl."""

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(False)
        self.viewport().setAcceptDrops(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumHeight(90)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()


class _Axis(pg.AxisItem):
    def __init__(self, side: str, box: pg.ViewBox | None = None) -> None:
        super().__init__(side, linkView=box, maxTickLength=4)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=1, tickTextOffset=3)

    def restyle(self, text: str) -> None:
        self.setPen(theme.colours.muted)
        self.setTextPen(theme.colours.muted)
        self.setLabel(literal(text), color=theme.colours.muted)

    def logTickValues(self, low: float, high: float, size: float, usual: Any) -> Any:
        if high - low > 1:
            return super().logTickValues(low, high, size, usual)
        step = self.tickSpacing(10**low, 10**high, size)[0][0]
        numbers = step * np.arange(np.ceil(10**low / step), 10**high / step)
        return [(None, np.log10(numbers).tolist())]

    def logTickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        texts = [f"{10**value:.6g}" for value in values]
        decades = abs(self.range[1] - self.range[0])
        leading = "123456789" if decades <= 1 else "125" if decades < 3.2 else "1"
        return [text if text.lstrip("0.")[:1] in leading else "" for text in texts]


class PlotView(_FigureView):
    """With `draggable`, the user can move the ends of the plot's span."""

    span_dragged = Signal(object)  # (from, to)

    def __init__(self, *, draggable: bool = False) -> None:
        self._paper, self._legend = _Paper(), QLabel(wordWrap=True)
        super().__init__(self._paper, self._legend)
        self._legend.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._legend.setTextFormat(Qt.TextFormat.RichText)
        self._legend.setMinimumWidth(1)
        self.box = pg.ViewBox(enableMenu=False, defaultPadding=0.04)
        self._left, self._bottom = _Axis("left", self.box), _Axis("bottom", self.box)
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
        self._offer("Copy the numbers", self.copy_numbers)
        self._offer("Show the whole", self.show_whole)
        theme.changed.connect(self._draw)
        self._draw()

    def show_plot(self, plot: Plot | None) -> None:
        if plot is not self.figure:
            self._entitle(plot)
            self._draw()

    def show_whole(self) -> None:
        self.box.enableAutoRange()

    def copy_numbers(self) -> None:
        if isinstance(plot := self.figure, Plot):
            columns: list[list[float | str]] = []
            for trace in plot.traces:
                x = [plot.categories[round(n)] for n in trace.x] if plot.categories else trace.x
                columns += [[plot.x_label, *x], [f"{trace.label} {plot.y_label}".strip(), *trace.y]]
            copy_rows(list(zip_longest(*columns)))

    def _draw(self) -> None:
        plot = self.figure if isinstance(self.figure, Plot) else Plot("", "", "", ())
        self._paper.setBackground(theme.colours.base)
        for item in self._items:
            self.box.removeItem(item)
        self._items = list(plot_items(plot))
        for item in self._items:
            self.box.addItem(item)
        sideways = is_sideways(plot)
        along, across = (self._left, self._bottom) if sideways else (self._bottom, self._left)
        names = [
            name if len(name) < 26 else f"{name[:12]}…{name[-12:]}" for name in plot.categories
        ]
        for axis, text, log in (
            (along, plot.x_label, plot.log_x),
            (across, plot.y_label, plot.log_y),
        ):
            axis.restyle(text)
            axis.logMode = log
            axis.setTicks([list(enumerate(names))] if names and axis is along else None)
        self.box.invertY(sideways)
        self.show_whole()
        if names:
            self.box.setRange(**{"yRange" if sideways else "xRange": (-0.5, len(names) - 0.5)})
        self._draw_span(plot)
        self._legend.setText(_legend(plot))
        self._legend.setVisible(bool(self._legend.text()))

    def _draw_span(self, plot: Plot) -> None:
        ends = on_axis(plot.span or (np.nan, np.nan), plot.log_x)
        self.span.setVisible(bool(np.isfinite(ends).all()))
        shade = QColor(theme.colours.accent)
        shade.setAlpha(26)
        self.span.setBrush(shade)
        self.span.setHoverBrush(shade)
        for line in self.span.lines:
            line.setPen(stroke(theme.colours.accent, width=2) if self.span.movable else None)
            line.setHoverPen(stroke(theme.colours.text, width=3))
            line.setCursor(Qt.CursorShape.SizeHorCursor)
        if self.span.isVisible():
            self.span.sigRegionChangeFinished.disconnect(self._span_moved)
            self.span.setRegion(ends)
            self.span.sigRegionChangeFinished.connect(self._span_moved)

    def _span_moved(self) -> None:
        log = isinstance(self.figure, Plot) and self.figure.log_x
        self.span_dragged.emit(tuple(10**end if log else end for end in self.span.getRegion()))


class PictureView(_FigureView):
    """A thermograph or a map, with its colour scale and the value under the pointer."""

    def __init__(self) -> None:
        self.canvas, self._scale = Canvas(), _Paper()
        super().__init__(row(self.canvas, self._scale))
        self._scale.setFixedWidth(84)
        self._bar, self._bar_box = pg.ImageItem(axisOrder="row-major"), pg.ViewBox(enableMenu=False)
        self._bar_box.setMouseEnabled(False, False)
        self._bar_box.addItem(self._bar)
        self._bar_box.setFixedWidth(12)
        self._axis = _Axis("right", self._bar_box)
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(0, 10, 0, 10)
        grid.setSpacing(0)
        grid.addItem(self._bar_box, 0, 0)
        grid.addItem(self._axis, 0, 1)
        self._scale.setCentralItem(grid)
        self._items: list[pg.GraphicsObject] = []
        self._offer("Show the whole", self.canvas.show_whole)
        self.canvas.hovered.connect(self._read_out)
        theme.changed.connect(self._restyle)
        self._restyle()

    def show_picture(self, picture: Picture) -> None:
        if picture is self.figure:
            return
        self._entitle(picture)
        self.canvas.setAccessibleName(picture.title)
        low, high = usual_levels(picture.image, 2 if picture.is_map else 0.1)
        colours = palette("viridis" if picture.is_map else "iron")
        self.canvas.show_temperatures(picture.image, (low, high), colours)
        self.canvas.show_mask("clipped", picture.clipped)
        self._bar.setImage(colours[:, None], autoLevels=False, rect=(0, low, 1, high - low))
        self._bar_box.setRange(xRange=(0, 1), yRange=(low, high), padding=0)
        for item in self._items:
            self.canvas.box.removeItem(item)
        self._items = []
        for name, outlines in picture.outlines.items():
            for outline in outlines:
                mark = "+" if len(outline) == 1 else None
                self._items.append(
                    pg.PlotDataItem(*outline.T, pen="w", symbol=mark, antialias=True)
                )
            if outlines:
                self._items.append(pg.TextItem(name, "w", anchor=(0.5, 1), fill=(0, 0, 0, 130)))
                self._items[-1].setPos(outlines[0][:, 0].mean(), outlines[0][:, 1].min())
        for item in self._items:
            self.canvas.box.addItem(item, ignoreBounds=True)
        self._restyle()

    def _restyle(self) -> None:
        self._scale.setBackground(theme.colours.base)
        self._axis.restyle(self.figure.scale_label if isinstance(self.figure, Picture) else "")

    def _read_out(self, pixel: tuple[int, int] | None) -> None:
        if isinstance(picture := self.figure, Picture):
            value = picture.image[pixel[1], pixel[0]] if pixel else np.nan
            self._title.setText(picture.title + (f": {value:.4g}" if np.isfinite(value) else ""))


def usual_levels(image: Image, outside: float = 0.1) -> tuple[float, float]:
    """The range of a colour scale that leaves `outside` per cent of the pixels beyond each end."""
    sample = image.ravel()[:: image.size // 40_000 | 1]
    known = sample[np.isfinite(sample)]
    low, high = np.percentile(known, (outside, 100 - outside)).tolist() if known.size else (0, 1)
    return low, max(high, low + 1e-6)


def _legend(plot: Plot) -> str:
    entries: dict[str, str] = {}
    for trace, number in zip(plot.traces, plot.colour_numbers(), strict=True):
        name = html.escape(trace.label[:48]).replace(" ", "&nbsp;")
        sign = f'<span style="color:{theme.colours.curve(number)}">{_SIGNS[trace.style]}</span>'
        if name:
            entries.setdefault(trace.label, f"<nobr>{sign}&nbsp;{name}</nobr>")
    shown = list(entries.values())[:_MOST_LEGEND_ENTRIES]
    return " &nbsp; ".join(shown) if len(shown) > 1 else ""
