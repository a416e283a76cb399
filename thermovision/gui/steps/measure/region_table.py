"""Each region's statistics in the picture in view."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from thermovision.core.arrays import Mask
from thermovision.core.errors import InputError
from thermovision.core.findings import Table, label
from thermovision.gui.viewer.picture_viewer import PictureViewer
from thermovision.gui.viewer.viewer import Viewer, current_measurement
from thermovision.gui.widgets.saving import save_rows
from thermovision.gui.widgets.tables import copy_rows, plain_rows
from thermovision.gui.widgets.theme import literal, named
from thermovision.measure.regions import Region, whole_frame

_STATISTICS = {
    "mean": "Mean", "min": "Min", "max": "Max", "std": "SD", "area": "Area", "clipped": "Clipped",
}  # fmt: skip
_MOST_ROWS = 8  # before the list scrolls
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class RegionTable(QTreeWidget):
    def __init__(self, viewer: PictureViewer) -> None:
        super().__init__()
        self.setRootIsDecorated(False)
        named(self, "Regions in this picture")
        self._viewer, self._canvas = viewer, viewer.canvas
        self._units: list[str] = []
        self._headings: list[str] = []
        self._rows: list[tuple[str, Sequence[float]]] = []
        self.setHeaderItem(_item())
        self.header().setStretchLastSection(False)
        self.header().setMinimumSectionSize(20)
        self.header().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("−000.00"))
        self.header().resizeSection(4, self.fontMetrics().horizontalAdvance("−00.00"))
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction("Copy the table").triggered.connect(self.copy)
        self.addAction("Save the table…").triggered.connect(self.save)
        self.currentItemChanged.connect(self._pick)
        self.itemClicked.connect(self._pick)

    @property
    def table(self) -> Table:
        """With each column's unit in its heading, and ΔT named where it is that."""
        names = [
            f"{name} ΔT" if self._is_delta and n < 3 else name
            for n, name in enumerate(_STATISTICS.values())
        ]
        return Table(
            "Regions",
            ["Region", *map(label, names, self._units)],
            [(name, *values) for name, values in self._rows],
        )

    def show_values(self) -> None:
        picture, regions = self._viewer.picture, self._viewer.session.camera.regions
        if picture and not regions:
            regions = (whole_frame((len(picture.image), len(picture.image.T))),)
        self._show_units()
        self._rows = [(region.name, self._values(region)) for region in regions]
        self.blockSignals(True)
        if self.topLevelItemCount() != len(regions):
            self.clear()
            self.addTopLevelItems([_item() for _ in regions])
            shown = min(len(regions), _MOST_ROWS) * max(self.sizeHintForRow(0), 0)
            self.setFixedHeight(self.header().sizeHint().height() + shown + 6)
        is_map = bool(picture and picture.is_map)
        self.setColumnHidden(len(_STATISTICS), is_map)  # a map has no clipped pixels
        for index, (name, values) in enumerate(self._rows):
            item = self.topLevelItem(index)
            assert item
            styles = 4 * [".3g" if is_map else ".2f"] + [
                ".0f" if values[4] >= 100 else ".3g",
                ".1f",
            ]
            for place, text in enumerate([name, *map(_text, values, styles)]):
                item.setText(place, text)
                needed = self.fontMetrics().horizontalAdvance(f"{text}0")
                if place and needed > self.columnWidth(place):  # a number is never cut short
                    self.setColumnWidth(place, needed)
            item.setToolTip(0, literal(name))
            item.setSelected(index == self._canvas.selected)
        self.blockSignals(False)
        self.setVisible(bool(regions))

    def copy(self) -> None:
        copy_rows(plain_rows(self.table))

    def save(self) -> None:
        save_rows(self, "Regions", plain_rows(self.table))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._canvas.change_selected("Remove", None)
        else:
            super().keyPressEvent(event)

    @property
    def _is_delta(self) -> bool:
        return isinstance(self._viewer, Viewer) and self._viewer.is_delta

    def _show_units(self) -> None:
        viewer, unit = self._viewer, self._viewer.quantity.display_unit
        spread = "K" if unit == "°C" else unit
        units = [unit, unit, unit, spread, "mm²" if viewer.session.camera.pixel_size else "px", "%"]
        headings = [
            "Region\n" + "ΔT" * self._is_delta,
            *map("{}\n{}".format, _STATISTICS.values(), units),
        ]
        if headings != self._headings:
            self._units, self._headings = units, headings
            self.setHeaderLabels(headings)

    def _values(self, region: Region) -> Sequence[float]:
        """As measured; until then from the picture itself, where that gives the same."""
        viewer, camera = self._viewer, self._viewer.session.camera
        to_mm2 = 1e6 if camera.pixel_size else 1
        if isinstance(viewer, Viewer):
            measurement = current_measurement(viewer.session)
            if measurement and region.name in measurement.regions:
                index = min(viewer.session.frame_cache.frame_index, len(measurement.time) - 1)
                *levels, std, area, clipped = (
                    float(measurement.columns[f"{region.name}.{key}"][index]) for key in _STATISTICS
                )
                spread = viewer.session.study.display.temperature(is_delta=True).shown(std)
                return [*map(viewer.quantity.shown, levels), spread, to_mm2 * area, 100 * clipped]
            if region.radiometry or region.follow or camera.background:
                return len(_STATISTICS) * [math.nan]
        inside = pixels_of(region, viewer)
        if inside is None or viewer.picture is None:
            return len(_STATISTICS) * [math.nan]
        values = viewer.picture.image[inside]
        known = values[np.isfinite(values)].astype(float)
        levels = [
            float(getattr(known, key)()) if known.size else math.nan
            for key in ("mean", "min", "max", "std")
        ]
        clipped = 0.0 if viewer.clipped is None else float(viewer.clipped[inside].sum())
        area = to_mm2 * values.size * math.prod(camera.pixel_pitch or ())
        return [*levels, area, 100 * clipped / max(values.size, 1)]

    def _pick(self, item: QTreeWidgetItem | None) -> None:
        if item and self._canvas.regions:
            self._canvas.select(self.indexOfTopLevelItem(item))


def pixels_of(region: Region, viewer: PictureViewer) -> Mask | None:
    """The region's pixels in the viewer's picture; None if it has no place there."""
    picture = viewer.picture if viewer.is_current else None
    if picture is None or (region.isotherm and picture.is_map):
        return None
    if region.isotherm:
        low, high = map(viewer.quantity.shown, region.isotherm)
        return (picture.image >= low) & (picture.image <= high)
    try:
        return _mask(viewer.canvas.as_shown(region), picture.image.shape)
    except InputError:  # it lies outside the picture, which the measurement will say
        return None


@lru_cache(32)
def _mask(region: Region, shape: tuple[int, int]) -> Mask:
    return region.mask(shape)


def _text(value: float, style: str) -> str:
    return f"{value:z{style}}".replace("-", "−") if math.isfinite(value) else "–"


def _item() -> QTreeWidgetItem:
    item = QTreeWidgetItem([""] * (1 + len(_STATISTICS)))
    for place in range(1, len(_STATISTICS) + 1):
        item.setTextAlignment(place, _RIGHT)
    return item
