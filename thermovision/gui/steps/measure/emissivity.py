"""A region's own radiometry, with its emissivity found from a known temperature."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from thermovision.core.asides import sentences
from thermovision.core.errors import InputError
from thermovision.core.findings import Findings
from thermovision.gui.state.session import Session
from thermovision.gui.viewer.drawing import RegionCanvas
from thermovision.gui.widgets.fields import NumberField
from thermovision.gui.widgets.forms import Form, SettingsForm
from thermovision.gui.widgets.parts import Notice, button, fill
from thermovision.gui.widgets.theme import text_label
from thermovision.measure.emissivity import find_emissivity
from thermovision.measure.regions import Region


class SurfaceForm(QWidget):
    """Its owner applies what `settings` says was edited."""

    def __init__(self, session: Session, canvas: RegionCanvas) -> None:
        super().__init__()
        self._session, self._canvas = session, canvas
        self._found: tuple[str, float] | None = None  # a region's name, and its emissivity
        self.settings = SettingsForm(
            Region, "emissivity", "reflected_temperature", "object_distance"
        )
        self._known = Form()
        tip = "The region's true temperature in the frame in view. It sets the emissivity."
        self._known.put("known_temperature", NumberField("°C"), tip=tip)
        self.answer, self.notice = text_label(role="hint", wrap=True), Notice()
        self._share = button("Use it for the whole picture", self._use_for_all)
        fill(self, self.settings, self._known, self.answer, self.notice, self._share)
        self._known.edited.connect(self._find)

    def show_region(self, region: Region) -> None:
        self.settings.show_settings(region)
        unit = self._session.study.display.temperature().display_unit
        self._known.fields["known_temperature"].set_unit("°C", unit)
        self._share.setVisible(region.emissivity is not None)
        if self._found != (region.name, region.emissivity):
            self._known.show_values({})
            self.answer.hide()
            self.notice.say([])

    def _find(self, key: str, celsius: Any) -> None:
        region, frame_cache = self._canvas.selected_region, self._session.frame_cache
        if celsius is None or region is None or (sequence := frame_cache.sequence) is None:
            return
        placed, index = self._canvas.as_shown(region), frame_cache.frame_index
        self._session.jobs.start(
            self,
            lambda _: find_emissivity(sequence, placed, celsius, index),
            partial(self._apply, region),
            self._refuse,
            "Finding the emissivity",
        )

    def _apply(self, region: Region, findings: Findings) -> None:
        if region == self._canvas.selected_region:
            found = findings.quantities["emissivity"]
            self._found = region.name, round(found.value, 4)
            self.settings.edited.emit("emissivity", self._found[1])
            self.answer.setText(f"Emissivity {found}. {findings.notes[0]}")
            self.answer.show()
            self.notice.say(findings.warnings)

    def _refuse(self, error: InputError) -> None:
        self.answer.hide()
        self.notice.say([sentences(error)])

    def _use_for_all(self) -> None:
        if region := self._canvas.selected_region:
            self._session.edit("Change the emissivity", "camera", emissivity=region.emissivity)
