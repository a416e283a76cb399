"""The colours of a plot's traces, and its legend laid out as marks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from thermovision.core.findings import Plot
from thermovision.report.drawing.marks import (
    LEADING,
    Box,
    Dots,
    Fill,
    Line,
    Mark,
    Text,
    segments,
    text_width,
    wrapped,
)

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#B8A800")
_MOST_ENTRIES = 12


@dataclass(frozen=True)
class LegendEntry:
    text: str
    style: str
    colour: str
    x: float
    y: float  # of its middle, from the top of the legend
    size: float

    def marks(self, top: float) -> Iterator[Mark]:
        x, y, size = self.x, top + self.y, self.size
        if self.style == "points":
            yield Dots(np.array([[x + 0.8 * size, y]]), self.colour, 0.6 * size)
        elif self.style == "bars":
            yield Fill(Box(x, y - 0.35 * size, x + 1.6 * size, y + 0.35 * size), self.colour)
        else:
            yield Line(
                segments([(x, y, x + 1.6 * size, y)]), self.colour, size / 7, self.style == "dashed"
            )
        yield Text(x + 2.1 * size, y + 0.36 * size, self.text, size)


def legend_entries(plot: Plot, width: float, font_size: float) -> tuple[list[LegendEntry], float]:
    """The entries in centred columns, and the height that they take."""
    size = 0.93 * font_size
    looks: dict[str, tuple[str, str]] = {}
    for trace, number in zip(plot.traces, plot.colour_numbers(), strict=True):
        if trace.label and len(trace.x):
            looks.setdefault(trace.label, (trace.style, COLOURS[number % len(COLOURS)]))
    if len(looks) < 2:
        return [], 0.0
    labels = list(looks)[:_MOST_ENTRIES]
    texts = ["".join(wrapped(label, width - 3.5 * size, size, 1)) for label in labels]
    lengths = [text_width(text, size) + 3.3 * size for text in texts]
    for rows in range(1, len(texts) + 1):
        columns = [max(lengths[start : start + rows]) for start in range(0, len(texts), rows)]
        if sum(columns) <= width:
            break
    lefts = (width - sum(columns) + 1.2 * size) / 2 + np.cumsum([0, *columns])
    entries = [
        LegendEntry(text, *looks[label], lefts[n // rows], LEADING * size * (n % rows + 0.6), size)
        for n, (label, text) in enumerate(zip(labels, texts, strict=True))
    ]
    return entries, LEADING * size * (rows + 0.4)
