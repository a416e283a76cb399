"""The run's regions with their statistics in the picture in view, and the settings of each."""

from typing import Any

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from thermovision.core.errors import InputError
from thermovision.gui.steps.curves import statistic_name
from thermovision.gui.steps.measure.emissivity import SurfaceForm
from thermovision.gui.steps.measure.region_table import RegionTable
from thermovision.gui.viewer.picture_viewer import PictureViewer
from thermovision.gui.viewer.viewer import Viewer
from thermovision.gui.widgets.fields import CheckField, ChoiceField, TextField
from thermovision.gui.widgets.forms import Form, SettingsForm
from thermovision.gui.widgets.icons import IconButton
from thermovision.gui.widgets.parts import SETTING, Fold, button, column, fill, row, tool_button
from thermovision.gui.widgets.theme import text_label
from thermovision.measure.background import AUTO
from thermovision.measure.regions import Region, parse_region
from thermovision.measure.statistics import TEMPERATURES
from thermovision.study.camera import Camera
from thermovision.study.editing import change_regions, share_setting, unused_name

_NUMBERS = {
    "point": "x, y (px)",
    "line": "x, y of each end (px)",
    "rect": "x, y, width, height (px)",
    "circle": "x, y, radius (px)",
    "ellipse": "x, y, two radii (px), angle (°)",
    "polygon": "x, y of each corner (px)",
    "ring": "x, y, inner and outer radius (px)",
    "isotherm": "From, to (°C, or K of ΔT)",
}


class RegionList(QWidget):
    """Beside a still picture, it leaves out the settings that concern frames."""

    def __init__(self, viewer: PictureViewer) -> None:
        super().__init__()
        self._viewer, self._session, self._canvas = viewer, viewer.session, viewer.canvas
        self._of_frames = isinstance(viewer, Viewer)
        self.table = RegionTable(viewer)
        self.table.setProperty(SETTING, "regions")
        self._hint = text_label(
            "Choose a shape above the picture and drag to draw it.", "hint", True
        )
        self.remove = IconButton("remove", "Remove the selected region")
        self.share = button("Copy to all runs", self._share)
        self.form = _region_form()
        self.surface = SurfaceForm(self._session, self._canvas)
        self._surface_fold = Fold("Emissivity of this region", self.surface)
        self._selection = column(self.form, self._surface_fold)
        self.settings = _settings_form()
        more = Fold(
            "More settings", self.settings, button("Add an isotherm region", self._add_isotherm)
        )
        copy = tool_button("Copy", "Copy the table, for a spreadsheet", self.table.copy)
        head = row(text_label("Regions", "heading"), None, copy, self.remove)
        fill(self, head, self.table, self._hint, self._selection, self.share, more, None)
        more.setVisible(self._of_frames)

        viewer.painted.connect(self._show_values)
        self._canvas.edited.connect(self._set_regions)
        self._canvas.picked.connect(self._show_selection)
        self.remove.clicked.connect(lambda: self._canvas.change_selected("Remove", None))
        self.form.edited.connect(self._edit_region)
        self.surface.settings.edited.connect(self._edit_region)
        self.settings.edited.connect(self._edit_setting)

    def refresh(self) -> None:
        session, camera = self._session, self._session.camera
        names = {region.name: region.name for region in camera.regions}
        self._canvas.show_regions(camera.regions)
        self.settings.fields["relative_to"].set_choices({None: "None"} | names)
        self.settings.fields["background"].set_choices({None: "None", AUTO: "Find one"} | names)
        self.settings.show_settings(camera)
        self._hint.setVisible(not names and session.frame_cache.sequence is not None)
        others = (setup.camera.regions for setup in session.study.setups())
        self.share.setVisible(any(regions != camera.regions for regions in others))
        self._show_selection()

    def showEvent(self, event: QShowEvent) -> None:
        self._show_values()

    def _show_values(self) -> None:
        if self.isVisible():
            self.table.show_values()

    def _show_selection(self) -> None:
        region, camera = self._canvas.selected_region, self._session.camera
        self._selection.setVisible(region is not None)
        self.remove.setEnabled(region is not None)
        if region:
            sequence = self._session.frame_cache.sequence if self._of_frames else None
            numbers = ", ".join(f"{n:g}" for n in np.ravel(getattr(region, region.kind)))
            is_main = region.name == (camera.region or self._canvas.regions[0].name)
            self.form.show_values(dict(region) | {"shape": numbers, "main": is_main})
            self.form.relabel("shape", _NUMBERS[region.kind])
            self.form.fields["main"].setEnabled(not is_main)
            self.form.show_row("main", self._of_frames and len(camera.regions) > 1)
            self.form.show_row("follow", len(sequence or ()) > 1 and not region.isotherm)
            self.surface.show_region(region)
            self._surface_fold.setVisible(bool(sequence and sequence.radiometry))
        self._show_values()

    def _set_regions(self, text: str, regions: tuple[Region, ...]) -> None:
        session = self._session
        session.apply(text, lambda s: change_regions(s, session.place, session.reach, regions))

    def _edit_region(self, key: str, value: Any) -> None:
        if (region := self._canvas.selected_region) is None:
            return
        if key == "main":
            self._session.edit(f"Compare {region.name}", "camera", region=region.name)
            return
        try:
            value = None if value is False else value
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
        frame = self._session.frame_cache.corrected
        if frame and np.isfinite(frame.temperature).any():
            low, high = float(np.nanmin(frame.temperature)), float(np.nanmax(frame.temperature))
            name = unused_name("isotherm", (region.name for region in self._canvas.regions))
            band = round((low + high) / 2, 1), round(high + 1.0)
            self._canvas.add(Region(name=name, isotherm=band))

    def _share(self) -> None:
        place = self._session.place
        self._session.apply("Copy regions", lambda s: share_setting(s, place, "camera", "regions"))


def _region_form() -> Form:
    form = Form()
    form.put("name", TextField())
    form.put("shape", TextField())
    tip = "The one region whose curve is compared with the thermocouple's, and fitted."
    form.put("main", CheckField(), "Compare and fit this region", tip)
    tip = "It moves with whatever lies in it in the first frame, so draw it there."
    form.put("follow", CheckField(), "Follow a moving target", tip)
    return form


def _settings_form() -> SettingsForm:
    form = SettingsForm(Camera, empty=True)
    statistics = ChoiceField({name: statistic_name(name) for name in TEMPERATURES[:4]})
    form.add("statistic", "Statistic to fit", statistics)
    form.add("pixel_size", tip="On the specimen. It gives areas, distances and a length bar.")
    form.add("background", field=ChoiceField())
    tip = "Adds each region's difference from this one's mean."
    form.add("relative_to", "Reference region", ChoiceField(), tip)
    form.add("median", "Also measure the median")
    form.add("registration", "Stabilise image")
    return form
