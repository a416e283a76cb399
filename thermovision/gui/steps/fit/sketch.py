"""A drawing of the rig that shows which length is which."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from thermovision.gui.steps.fit.schematics import HEIGHT, WIDTH, Length, Point, Schematic
from thermovision.gui.widgets.theme import theme
from thermovision.modelling.contract import Parameter


class Sketch(QWidget):
    def __init__(self) -> None:
        super().__init__(accessibleName="Sketch of the rig")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(180, 110)
        self.schematic: Schematic | None = None
        self.lengths: list[Length] = []
        self.marked = ""
        self._to_screen = QTransform()

    def show_schematic(self, schematic: Schematic | None, parameters: Sequence[Parameter]) -> None:
        self.schematic, names = schematic, {each.name for each in parameters}
        self.lengths = (
            [each for each in schematic.lengths if each.name in names] if schematic else []
        )
        self.setVisible(schematic is not None)
        self.update()

    def mark(self, name: str) -> None:
        self.marked = name
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(2 * WIDTH, 2 * HEIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.schematic is None:
            return
        scale = min(self.width() / WIDTH, self.height() / HEIGHT)
        left, top = (self.width() - scale * WIDTH) / 2, (self.height() - scale * HEIGHT) / 2
        self._to_screen = QTransform(scale, 0, 0, scale, left, top)
        colours = theme.colours
        fills = {
            "specimen": colours.tint, "heater": colours.curve(1), "film": colours.curve(2),
            "other": colours.line,
        }  # fmt: skip
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = painter.font()
            font.setPixelSize(round(min(max(5.4 * scale, 9), 13)))
            painter.setFont(font)
            painter.setPen(QPen(QColor(colours.muted), 0.7))
            for body in self.schematic.bodies:
                painter.setBrush(QColor(fills[body.kind]))
                draw = painter.drawEllipse if body.is_round else painter.drawRect
                draw(self._to_screen.mapRect(QRectF(*body.box)))
            for text, place in self.schematic.captions:
                self._write(painter, text, place)
            for length in self.lengths:
                self._draw_length(painter, length)
            painter.setPen(QColor(colours.base))
            painter.setBrush(QColor(colours.text))
            for sensor in self.schematic.sensors:
                painter.drawEllipse(self._place(sensor), 3.5, 3.5)

    def _draw_length(self, painter: QPainter, length: Length) -> None:
        marked = length.name == self.marked
        colour = QColor(theme.colours.accent if marked else theme.colours.text)
        painter.setPen(QPen(colour, 2.6 if marked else 0.9))
        font = painter.font()
        font.setBold(marked)
        painter.setFont(font)
        line = QLineF(self._place(length.start), self._place(length.end))
        across = line.normalVector().unitVector()
        tick = QPointF(3 * across.dx(), 3 * across.dy())
        painter.drawLine(line)
        for end in (line.p1(), line.p2()):
            painter.drawLine(end - tick, end + tick)
        self._write(painter, length.text or length.name.replace("_", " "), length.text_at)

    def _write(self, painter: QPainter, text: str, middle: Point) -> None:
        room = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(text) + 2, 20)
        room.moveCenter(self._place(middle))
        room.moveRight(min(room.right(), self.width()))
        painter.drawText(room, Qt.AlignmentFlag.AlignCenter, text)

    def _place(self, point: Point) -> QPointF:
        return self._to_screen.map(QPointF(*point))
