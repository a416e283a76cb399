"""A page of text, tables and figures: a method's findings, or a part of the report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from time import perf_counter

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QFontDatabase, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QScrollArea, QWidget

from thermovision.core.asides import without_flags
from thermovision.core.findings import Findings, Plot, Table
from thermovision.gui.widgets.parts import Notice, column, discard, fill, row, tool_button
from thermovision.gui.widgets.plots import PictureView, PlotView
from thermovision.gui.widgets.tables import TableView
from thermovision.gui.widgets.theme import GAP, text_label
from thermovision.gui.widgets.warnings import WarningsLabel
from thermovision.report.blocks import (
    Block,
    Bullets,
    Figure,
    Heading,
    Listing,
    Picture,
    in_readable_units,
)

_TWO_ABREAST = 620  # pixels of width from which figures stand in pairs
_FIGURE_HEIGHTS = (200, 300)  # pixels; within these, a figure fits the view
_TURN = 0.008  # s of building, before the window may answer the user again


def findings_blocks(findings: Findings) -> list[Block]:
    """With no title: warnings, notes and the main numbers, then plots before long tables."""
    findings = in_readable_units(findings)
    first = [replace(findings.all_tables()[0], title="Results")] if findings.quantities else []
    before, after = (first, findings.tables) if first else (findings.tables, ())
    return [*alerts(findings.warnings), *findings.notes, *before, *findings.plots, *after]


def alerts(warnings: Sequence[str]) -> list[Block]:
    return [Bullets([without_flags(each) for each in warnings], alert=True)] if warnings else []


class BlocksView(QScrollArea):
    """A long page is built a little at a time while in view, with old views where they serve."""

    def __init__(self, name: str = "Results") -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.blocks: Sequence[Block] = ()
        self._views: list[tuple[type, QWidget]] = []
        self._pending: Iterator[None] = iter(())
        self._abreast = 2
        sheet = QWidget()
        self._grid = QGridLayout(sheet)
        self._grid.setSpacing(GAP)
        self._grid.setContentsMargins(0, GAP, GAP // 2, GAP)
        for number in range(2):
            self._grid.setColumnStretch(number, 1)
        self.setWidget(column(sheet, None))
        self._timer = QTimer(self, singleShot=True, interval=1)
        self._timer.timeout.connect(self._build_some)

    @property
    def is_building(self) -> bool:
        return self._timer.isActive()

    def show_findings(self, findings: Findings) -> None:
        self.show_blocks(findings_blocks(findings))

    def show_blocks(self, blocks: Sequence[Block]) -> None:
        self.blocks = list(blocks)
        self._pending = self._build()
        next(self._pending)
        self._timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        abreast = 2 if self.width() >= _TWO_ABREAST else 1
        if abreast != self._abreast:
            self._abreast = abreast
            self.show_blocks(self.blocks)
        for _, view in self._views:
            self._fit_height(view)

    def _fit_height(self, view: QWidget) -> None:
        if isinstance(view, PlotView | PictureView):
            least, most = _FIGURE_HEIGHTS
            view.setFixedHeight(min(max(self.height() - 2 * GAP, least), most))

    def _build_some(self) -> None:
        end = perf_counter() + _TURN
        for _ in self._pending if self.isVisible() else ():
            if perf_counter() > end:
                self._timer.start()
                return

    def _build(self) -> Iterator[None]:
        kinds = [_kind(block) for block in self.blocks]
        pairs = zip(kinds, self._views, strict=False)
        kept = next((n for n, (new, old) in enumerate(pairs) if new is not old[0]), len(kinds))
        for _, view in self._views[kept:]:
            discard(view)
        del self._views[kept:]
        for _, view in self._views:
            view.setEnabled(False)  # until it has its new content
        yield
        for number, (block, place) in enumerate(zip(self.blocks, self._places(), strict=True)):
            if number == len(self._views):
                self._views.append((kinds[number], _view(block)))
            view = self._views[number][1]
            self._grid.addWidget(view, *place)
            self._fit_height(view)
            _show(view, block)
            view.setEnabled(True)
            yield

    def _places(self) -> Iterator[tuple[int, int, int, int]]:
        """Each block's row, column, and the rows and columns that it spans."""
        line, beside = 0, False
        for block, following in zip(self.blocks, [*self.blocks[1:], None], strict=False):
            pairs = isinstance(block, Figure) and isinstance(following, Figure)
            starts_pair = pairs and self._abreast == 2 and not beside
            yield line, int(beside), 1, 1 if starts_pair or beside else 2
            line, beside = line + (not starts_pair), starts_pair


class _TitledTable(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.view = text_label(role="heading", wrap=True), TableView(fitted=True)
        copy = tool_button("Copy", "Copy the table, for a spreadsheet", self.view.copy_all)
        head = row(self.title, copy)
        self.title.setMinimumWidth(1)
        fill(self, head, self.view).setSpacing(0)


def _kind(block: Block) -> type:
    return Notice if isinstance(block, Bullets) and block.alert else type(block)


def _view(block: Block) -> QWidget:
    if isinstance(block, Figure):
        return PlotView() if isinstance(block, Plot) else PictureView()
    if isinstance(block, Table):
        return _TitledTable()
    if _kind(block) is Notice:
        return Notice()
    if isinstance(block, Bullets):
        return WarningsLabel()
    text = text_label(role="heading" if isinstance(block, Heading) else "", wrap=True)
    text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    text.setMinimumWidth(1)
    if isinstance(block, Heading):
        font = text.font()
        font.setPointSizeF(1.15 * font.pointSizeF())
        text.setFont(font)
        text.setContentsMargins(0, GAP, 0, 0)
    if isinstance(block, Listing):
        text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    return text


def _show(view: QWidget, block: Block) -> None:
    match view, block:
        case PlotView() as plot_view, Plot() as plot:
            plot_view.show_plot(plot)
        case PictureView() as picture_view, Picture() as picture:
            picture_view.show_picture(picture)
        case _TitledTable() as titled, Table() as table:
            titled.title.setText(table.title)
            titled.view.show_table(table)
        case (Notice() | WarningsLabel()) as listing, Bullets(items):
            listing.say(map(without_flags, items))
        case QLabel() as text, Heading(words) | Listing(words) | str(words):
            text.setText(words)
