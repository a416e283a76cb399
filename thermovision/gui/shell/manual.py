"""The manual, read from the files that come with the program."""

import re
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QKeySequence,
    QShortcut,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

from thermovision.gui.widgets.parts import column, fill, row
from thermovision.gui.widgets.theme import GAP, MARGIN, named, theme

_PACKAGE = Path(__file__).parents[2]
_ORDER = {"first-study": -2, "window": -1, "python": 1, "validation": 2, "architecture": 3}
_PICTURE_WIDTH = 700  # pixels


def manual_pages() -> dict[Path, str]:
    """Each page's file and text: the wheel's, or else a checkout's."""
    folder = _PACKAGE / "manual" if (_PACKAGE / "manual").is_dir() else _PACKAGE.parent / "docs"
    paths = sorted(folder.glob("*.md"), key=lambda p: (_ORDER.get(p.stem, 0), p.stem))
    return {path: path.read_text(encoding="utf-8") for path in paths}


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Thermovision manual")
        self.resize(1060, 660)
        self._pages = manual_pages()
        self.search = named(QLineEdit(placeholderText="Search"), "Search the manual")
        self.contents = named(QListWidget(), "Pages of the manual")
        self.contents.setSpacing(2)
        self.contents.setWordWrap(True)
        self.contents.addItems([t.partition("\n")[0].lstrip("# ") for t in self._pages.values()])
        self.text = named(_Browser(openLinks=False), "Manual")
        side = column(self.search, self.contents)
        side.setFixedWidth(230)
        fill(self, row(side, self.text), margin=MARGIN)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)

        self.contents.currentRowChanged.connect(self._show_row)
        self.text.anchorClicked.connect(self._follow)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)

    def show_page(self, name: str, anchor: str = "") -> None:
        """`name` is the page's file without `.md`, and `anchor` a heading as links spell it."""
        names = [path.stem for path in self._pages]
        if name in names:
            self.contents.setCurrentRow(names.index(name))
            self.text.scroll_to(anchor)

    def _show_row(self, number: int) -> None:
        if number >= 0:
            self.text.show_markdown(*list(self._pages.items())[number])

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            self.show_page(Path(link.path() or self.text.path).stem, link.fragment())

    def _filter(self, words: str) -> None:
        having = [words.casefold() in text.casefold() for text in self._pages.values()]
        for number, has in enumerate(having):
            self.contents.setRowHidden(number, not has)
        if any(having) and not having[self.contents.currentRow()]:
            self.contents.setCurrentRow(having.index(True))
        self.text.moveCursor(QTextCursor.MoveOperation.Start)
        self.text.find(words)

    def _find_next(self) -> None:
        if not self.text.find(self.search.text()):
            self._filter(self.search.text())


class _Browser(QTextBrowser):
    path = Path()

    def show_markdown(self, path: Path, text: str) -> None:
        self.path = path
        self.document().setDocumentMargin(MARGIN)
        self.setMarkdown(text)
        self._restyle()

    def scroll_to(self, anchor: str) -> None:
        block = self.document().begin()
        while block.isValid() and not (
            block.blockFormat().headingLevel() and _anchor(block.text()) == anchor
        ):
            block = block.next()
        top = (
            self.document().documentLayout().blockBoundingRect(block).top()
            if block.isValid()
            else 0
        )
        self.verticalScrollBar().setValue(round(top))

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pictures, no wider than the text."""
        image = QImage(str(self.path.parent / QUrl(name).path()))
        if kind != QTextDocument.ResourceType.ImageResource.value or image.isNull():
            return None
        ratio = self.devicePixelRatioF()
        width = min(image.width(), round(_PICTURE_WIDTH * ratio))
        image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        return image

    def _restyle(self) -> None:
        """Qt's Markdown ignores style sheets, and sets headings and tables very tight."""
        document, link = self.document(), QTextCharFormat()
        link.setForeground(QColor(theme.colours.accent))
        cursor, links = QTextCursor(document), []
        cursor.beginEditBlock()
        block = document.begin()
        while block.isValid():
            spans = (each for each in block.textFormats() if each.format.isAnchor())
            links += [(block.position() + each.start, each.length) for each in spans]
            if (heading := block.blockFormat()).headingLevel() > 1:
                heading.setTopMargin(2 * GAP)
                heading.setBottomMargin(GAP)
                QTextCursor(block).setBlockFormat(heading)
            block = block.next()
        for start, length in links:
            cursor.setPosition(start)
            cursor.setPosition(start + length, QTextCursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(link)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(GAP / 2)
                look.setBorderBrush(QColor(theme.colours.line))
                table.setFormat(look)
        cursor.endEditBlock()


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
