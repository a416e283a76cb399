"""The run's regions with their temperatures in the frame in view, and the settings of each."""

from functools import lru_cache
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from thermovision.core.arrays import Image, Mask
from thermovision.core.errors import InputError
from thermovision.core.findings import Plot, Trace, label
from thermovision.gui.state.session import Session
from thermovision.gui.viewer.drawing import RegionCanvas
from thermovision.gui.widgets.fields import CheckField, ChoiceField, TextField
from thermovision.gui.widgets.forms import Form, SettingsForm
from thermovision.gui.widgets.icons import IconButton
from thermovision.gui.widgets.parts import Fold, button, column, fill, row
from thermovision.gui.widgets.plots import PlotView
from thermovision.gui.widgets.tables import copy_rows
from thermovision.gui.widgets.theme import named, text_label
from thermovision.measure.regions import SHAPES, Region, parse_region, whole_frame
from thermovision.measure.statistics import TEMPERATURES
from thermovision.study.camera import Camera
from thermovision.study.editing import change_regions, share_setting, unused_name

_SHOWN = ("mean", "min", "max")
_MOST_ROWS = 8  # before the list scrolls


class RegionList(QWidget):
    def __init__(self, session: Session, canvas: RegionCanvas) -> None:
        super().__init__()
        self._session, self._canvas = session, canvas
        self.list = _make_list()
        self._rows: list[list[Any]] = []
        self._hint = text_label("Pick a shape above the picture and drag to draw it.", "hint", True)
        self.remove = IconButton("remove", "Remove the selected region")
        self.share = button("Copy to all runs", self._share)
        self.form = Form()
        self.form.put("name", TextField())
        self.form.put("shape", TextField())
        tip = "The one region whose curve is laid on the contact sensor's, and fitted."
        self.form.put("main", CheckField(), "Compare and fit this region", tip)
        self.surface = SettingsForm(
            Region, "emissivity", "reflected_temperature", "object_distance"
        )
        self._surface_fold = Fold("This region's surface", self.surface)
        self._profile = PlotView()
        self._profile.setFixedHeight(190)
        self._selection = column(self.form, self._surface_fold, self._profile)
        self.settings = _settings_form()
        more = Fold("More", self.settings, button("Add an isotherm region", self._add_isotherm))
        head = row(text_label("Regions", "heading"), None, self.remove)
        fill(self, head, self.list, self._hint, self._selection, self.share, more, None)

        self.list.addAction("Copy the table").triggered.connect(self._copy)
        self.list.currentItemChanged.connect(self._pick)
        self.list.itemClicked.connect(self._pick)
        canvas.edited.connect(self._set_regions)
        canvas.picked.connect(self._show_selection)
        self.remove.clicked.connect(lambda: canvas.change_selected("Remove", None))
        self.form.edited.connect(self._edit_region)
        self.surface.edited.connect(self._edit_region)
        self.settings.edited.connect(self._edit_setting)

    def refresh(self) -> None:
        session, camera = self._session, self._session.camera
        names = {region.name: region.name for region in camera.regions}
        self._canvas.show_regions(camera.regions)
        self.settings.fields["relative_to"].set_choices({None: "None"} | names)
        self.settings.show_settings(camera)
        self._hint.setVisible(not names and session.frame_cache.sequence is not None)
        others = (setup.camera.regions for setup in session.study.setups())
        self.share.setVisible(any(regions != camera.regions for regions in others))
        self._show_selection()

    def show_values(self) -> None:
        frame, regions = self._session.frame_cache.frame, self._session.camera.regions
        if frame is not None and not regions:
            regions = (whole_frame((len(frame.temperature), len(frame.temperature.T))),)
        self._rows = [[region.name, *self._values(region)] for region in regions]
        self.list.blockSignals(True)
        if self.list.topLevelItemCount() != len(regions):
            self.list.clear()
            self.list.addTopLevelItems([_make_item() for _ in regions])
            shown = min(len(regions), _MOST_ROWS) * max(self.list.sizeHintForRow(0), 0)
            self.list.setFixedHeight(self.list.header().sizeHint().height() + shown + 6)
        for index, (name, *values) in enumerate(self._rows):
            item = self.list.topLevelItem(index)
            assert item
            texts = [f"{value:z.2f}" if np.isfinite(value) else "–" for value in values]
            for place, text in enumerate([name, *texts]):
                item.setText(place, text)
            item.setSelected(index == self._canvas.selected)
        self.list.blockSignals(False)
        self.list.setVisible(bool(regions))
        self.list.setHeaderLabel("°C" if self._session.camera.baseline_frame is None else "K")
        self._show_profile()

    @property
    def _selected(self) -> Region | None:
        index = self._canvas.selected
        return None if index is None else self._canvas.regions[index]

    def _values(self, region: Region) -> list[float]:
        """As measured; until then from the frame itself, where that gives the same."""
        session, camera, frame_cache = (
            self._session,
            self._session.camera,
            self._session.frame_cache,
        )
        camera_result = session.run.camera if session.run and session.run_is_current else None
        if camera_result and frame_cache.frame_index < len(camera_result.measurement.time):
            columns = camera_result.measurement.columns
            return [
                float(columns[f"{region.name}.{name}"][frame_cache.frame_index]) for name in _SHOWN
            ]
        is_plain = not (region.radiometry or camera.registration) and camera.baseline_frame is None
        frame = frame_cache.current_frame
        known = _known(region, frame.temperature) if frame and is_plain else np.empty(0)
        return [float(getattr(known, name)()) if known.size else np.nan for name in _SHOWN]

    def _show_selection(self) -> None:
        region, camera = self._selected, self._session.camera
        self._selection.setVisible(region is not None)
        self.remove.setEnabled(region is not None)
        if region:
            numbers = ", ".join(f"{n:g}" for n in np.ravel(getattr(region, region.kind)))
            is_main = region.name == (camera.region or self._canvas.regions[0].name)
            self.form.show_values({"name": region.name, "shape": numbers, "main": is_main})
            self.form.fields["shape"].setToolTip(f"{region.kind}: {SHAPES[region.kind].lower()}")
            self.form.fields["main"].setEnabled(not is_main)
            self.form.show_row("main", len(camera.regions) > 1)
            self.surface.show_settings(region)
            sequence = self._session.frame_cache.sequence
            self._surface_fold.setVisible(bool(sequence and sequence.radiometry))
        self.show_values()

    def _show_profile(self) -> None:
        region, frame = self._selected, self._session.frame_cache.current_frame
        self._profile.setVisible(bool(region and region.line and frame))
        if region and region.line and frame:
            trace = Trace(region.name, *region.profile(frame.temperature))
            self._profile.show_plot(Plot("Along the line", "Pixels", "°C", [trace]))

    def _pick(self, item: QTreeWidgetItem | None) -> None:
        if item and self._canvas.regions:
            self._canvas.select(self.list.indexOfTopLevelItem(item))

    def _copy(self) -> None:
        copy_rows([["Region", *map(label, _SHOWN)], *self._rows])

    def _set_regions(self, text: str, regions: tuple[Region, ...]) -> None:
        session = self._session
        session.apply(text, lambda s: change_regions(s, session.place, session.reach, regions))

    def _edit_region(self, key: str, value: Any) -> None:
        if (region := self._selected) is None:
            return
        if key == "main":
            self._session.edit(f"Compare {region.name}", "camera", region=region.name)
            return
        try:
            if key == "shape":
                typed = parse_region(f"region={region.kind}:{value}")
                key, value = region.kind, getattr(typed, region.kind)
            self._canvas.change_selected("Change", region.changed(**{key: value}))
        except InputError as error:
            self._session.failed.emit(InputError(None, error.cause, error.remedy))
        self._show_selection()

    def _edit_setting(self, key: str, value: Any) -> None:
        changes = {key: None if value is False else value}
        self._session.edit(f"Change {key.replace('_', ' ')}", "camera", **changes)

    def _add_isotherm(self) -> None:
        """The upper half of the frame's range, as a start."""
        frame = self._session.frame_cache.frame
        if frame and np.isfinite(frame.temperature).any():
            low, high = float(np.nanmin(frame.temperature)), float(np.nanmax(frame.temperature))
            name = unused_name("isotherm", (region.name for region in self._canvas.regions))
            band = round((low + high) / 2, 1), round(high + 1.0)
            self._canvas.add(Region(name=name, isotherm=band))

    def _share(self) -> None:
        place = self._session.place
        self._session.apply("Copy regions", lambda s: share_setting(s, place, "camera", "regions"))


def _known(region: Region, image: Image) -> Image:
    try:
        inside = image[region.select(image) if region.isotherm else _mask(region, image.shape)]
    except InputError:  # it lies outside the picture, which the measurement will say
        inside = image[:0]
    return inside[np.isfinite(inside)]


@lru_cache(32)
def _mask(region: Region, shape: tuple[int, int]) -> Mask:
    return region.mask(shape)


def _make_list() -> QTreeWidget:
    made = named(QTreeWidget(), "Regions in this frame")
    made.setRootIsDecorated(False)
    made.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    made.setHeaderItem(_make_item("", *map(label, _SHOWN)))
    made.header().setStretchLastSection(False)
    made.header().setDefaultSectionSize(made.fontMetrics().horizontalAdvance("−000.00 "))
    made.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    return made


def _make_item(*texts: str) -> QTreeWidgetItem:
    item = QTreeWidgetItem(texts)
    for place in range(1, len(_SHOWN) + 1):
        item.setTextAlignment(place, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item


def _settings_form() -> SettingsForm:
    form = SettingsForm(Camera, empty=True)
    statistics = ChoiceField({name: label(name) for name in TEMPERATURES[:4]})
    form.add("statistic", "Statistic to fit", statistics)
    form.add("pixel_size", tip="On the specimen. With it, areas are in m².")
    form.add("baseline_frame", tip="This frame, counted from 0, is subtracted from all.")
    form.add("relative_to", field=ChoiceField(), tip="Adds each mean's difference from this one.")
    form.add("median", "Also measure the median")
    form.add("registration", "Undo camera shake")
    return form
