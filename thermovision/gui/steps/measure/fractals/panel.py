"""The threshold and the boxes, beside the picture and the plots that follow them."""

import math
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QSlider

from thermovision.core.asides import sentences
from thermovision.core.errors import InputError, Question
from thermovision.core.picture import Picture
from thermovision.gui.state.session import Session
from thermovision.gui.steps.measure.fractals.overlay import BoxOverlay, OverlayCanvas, find_overlay
from thermovision.gui.steps.measure.fractals.results import (
    PAGES,
    Counted,
    SeriesPage,
    Source,
    count,
    grey_levels,
    measured_frame,
)
from thermovision.gui.steps.page import (
    SessionPanel,
    changing,
    heading,
    hint,
    split,
    tabs,
    with_entry,
)
from thermovision.gui.viewer.transport import Transport
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.fields import (
    CheckField,
    ChoiceField,
    ListField,
    NumberField,
    NumbersField,
)
from thermovision.gui.widgets.findings import BlocksView
from thermovision.gui.widgets.forms import Form, SettingsForm
from thermovision.gui.widgets.parts import Fold, Notice, column
from thermovision.gui.widgets.plots import PlotView
from thermovision.gui.widgets.theme import named
from thermovision.measure.fractal import FractalSettings

_STEPS = 255  # of the slider
_PAUSE = 300  # ms without a key, after which the slider's place counts
_METHODS = {"sliding": "Every grid position", "plain": "One grid (plain)"}
_BOXES = {0: "None"} | {size: f"{size} pixels" for size in (4, 8, 16, 32, 64)}
_PURPOSE = "Box counting gives the fractal dimension of a frame's warm part."


class FractalPanel(SessionPanel):
    """A map, or a picture's grey levels, can be counted too; of those the study keeps nothing."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.counted: Counted | None = None
        self._trying: float | None = None  # the threshold under a slider that is still moving
        self._grey: Picture | None = None
        self._still_settings = FractalSettings()
        self._make_forms()
        self.answer, self.plain, self.warnings = heading(""), hint(), Notice()
        self.canvas, self.counts = OverlayCanvas(), PlotView(draggable=True)
        self.views = {name: BlocksView(name) for name in PAGES}
        covers = {name: Cover(view) for name, view in self.views.items()}
        self._covers = [Cover(self.counts), *covers.values()]
        self.series = SeriesPage(session, self.choices.fields["region"])
        self.tabs = tabs("Box counting", {**covers, "Against time": self.series})
        picture = column(self.canvas, Transport(session.frame_cache))
        about = hint("The tinted pixels are at or above it. The boxes drawn meet their border.")
        side = [
            heading("Bright set"), self.form, self.slider, about, self.choices, self.answer,
            self.plain, self.warnings, self.in_time, Fold("How boxes are counted", self.finer),
        ]  # fmt: skip
        main = split(split(picture, self._covers[0], 0.46, abreast=True), self.tabs, 0.52)
        self._cover = self.arrange(side, main)

        self._masking = self.task(
            self._show_overlay, failed=lambda _: self.canvas.show_overlay(None)
        )
        self._counting = self.task(self._show_counts, failed=self._refuse, text="Counting boxes")
        self._greying = self.task(self._show_grey, self._cover)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._pause.timeout.connect(self._take_slider)
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderReleased.connect(self._take_slider)
        self.choices.edited.connect(self._choose)
        for form in (self.form, self.finer):
            form.edited.connect(self._change)
        self.in_time.edited.connect(self._change_in_time)
        self.counts.span_dragged.connect(self._change_range)
        session.frame_cache.opened.connect(self._forget_grey)
        self.follow(session.frame_cache.opened, session.frame_cache.decoded)

    def refresh(self) -> None:
        camera, frame_cache = self.session.camera, self.session.frame_cache
        if not camera.has_frames:
            self._cover.say(f"{_PURPOSE} It needs a run with thermographs.")
        elif frame_cache.sequence or self._grey or not frame_cache.error:
            self._cover.lift()
            self._show_settings()
            self._work()
        elif isinstance(frame_cache.error, Question) and frame_cache.error.setting == "scale":
            text = f"{_PURPOSE} Calibrate the picture first, unless it is no thermograph."
            grey = partial(self._greying.run, (), lambda _: grey_levels(camera.path or ()))
            self._cover.say(text, "Count its grey levels instead", grey)
        else:
            self._cover.say(sentences(frame_cache.error))

    @property
    def _map(self) -> Picture | None:
        return self.session.frame_cache.still if self.choices.fields["picture"].value() else None

    @property
    def _is_still(self) -> bool:
        return bool(self._grey or self._map)

    @property
    def _settings(self) -> FractalSettings:
        return (
            self._still_settings
            if self._is_still
            else self.session.camera.fractal or FractalSettings()
        )

    @property
    def _unit(self) -> str:
        if self._is_still:
            return self._map.unit if self._map else ""
        return "°C" if self.session.camera.baseline_frame is None else "K"

    def _make_forms(self) -> None:
        self.choices = Form()
        self.choices.put("picture", ChoiceField())
        self.choices.put("region", ChoiceField(), "Count in")
        self.choices.put("boxes", ChoiceField(_BOXES), "Boxes drawn").set_value(16)
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Threshold")
        self.slider.setMaximum(_STEPS)
        self.form = SettingsForm(FractalSettings, empty=True)
        self.form.add(
            "threshold",
            field=NumberField(),
            tip="Left empty, it is found anew for each frame, by Otsu's method.",
        )
        self.finer = SettingsForm(FractalSettings, empty=True)
        self.finer.add("band", "Band instead", NumbersField(("from", "to")))
        self.finer.add("method", field=ChoiceField(_METHODS))
        self.finer.add("box_range", "Sizes fitted", NumbersField(("from", "to"), "px", whole=True))
        self.finer.add("box_sizes", field=ListField(placeholder="Automatic"))
        self.in_time = Form()
        self.in_time.put(
            "follow", CheckField(), "Count every frame", "In that region, at the threshold shown."
        )
        self.in_time.put(
            "fit",
            CheckField(),
            "Fit the model to the dimension",
            "Choose one of the run's regions first.",
        )

    def _show_settings(self) -> None:
        camera, still = self.session.camera, self.session.frame_cache.still
        pictures = {False: "The frame in view"} | ({True: f"Map: {still.title}"} if still else {})
        self.choices.fields["picture"].set_choices(pictures)
        self.choices.show_row("picture", still is not None)
        settings = self._settings
        names = {region.name: region.name for region in camera.regions}
        region = self.choices.fields["region"]
        region.set_choices({None: "The whole frame"} | names)
        if is_fitted := camera.statistic == "dimension" and not self._is_still:
            region.set_value(camera.region or next(iter(names), None))
        for field in (self.form.fields["threshold"], *self.finer.fields["band"].fields):
            field.set_unit(self._unit, self._unit)
        given = None if settings.threshold == "otsu" else settings.threshold
        self.form.show_values({"threshold": given if self._trying is None else self._trying})
        self.finer.show_settings(settings)
        self.in_time.show_values({"follow": camera.fractal, "fit": is_fitted})
        self.in_time.fields["fit"].setEnabled(not names or region.value() is not None)
        self.in_time.setVisible(not self._is_still)
        self.tabs.setTabVisible(len(PAGES), not self._is_still)

    def _work(self) -> None:
        name, size = (self.choices.fields[key].value() for key in ("region", "boxes"))
        region = next((each for each in self.session.camera.regions if each.name == name), None)
        still = self._map or self._grey
        source = (
            Source(still, still.image.view, region)
            if still
            else measured_frame(self.session, region)
        )
        settings, unit = self._settings, self._unit
        if source is None or self._trying is not None:
            self._counting.drop()
            self._wait()
            settings = settings.changed(threshold=self._trying, band=None)
        else:
            self._counting.run((source, settings), partial(count, source, settings, unit))
            if self._counting.is_busy:
                self._wait()
        if source is None:
            self._masking.drop()
            self.canvas.show_overlay(None)
        else:
            orientation = self.session.study.display.orientation
            self._masking.run(
                (source, settings, size, orientation),
                lambda _: find_overlay(source.read(), settings, source.region, size),
            )

    def _choose(self, key: str, value: Any) -> None:
        """While the dimension is fitted, the region that is counted is the one that is fitted."""
        if key == "picture":
            self._still_settings = FractalSettings()
        elif key == "region" and self.in_time.fields["fit"].isChecked():
            changes = {"region": value} if value else {"statistic": None}
            self.session.edit(changing("counted region"), "camera", **changes)
        self.refresh()

    def _wait(self) -> None:
        self.counted = None
        self.answer.setText("Dimension: …")
        self.plain.setText("Plain slope: …")
        for cover in self._covers:
            cover.wait(lambda: self.session.is_busy or self._trying is not None, self._restart)

    def _restart(self) -> None:
        self.session.frame_cache.open(self.session.camera)
        self.refresh()

    def _change(self, key: str, value: Any) -> None:
        rival = {"threshold": "band", "band": "threshold"}.get(key, "") if value is not None else ""
        given = with_entry(with_entry(self._settings.given(), rival, None), key, value)
        if not self._is_still:
            self.session.edit(changing(key), "camera", fractal=given or FractalSettings())
            return
        try:
            self._still_settings = FractalSettings.parse(given)
        except InputError as error:
            self.session.failed.emit(error)
        self.refresh()

    def _change_range(self, ends: tuple[float, float]) -> None:
        low = max(round(ends[0]), 1)
        self._change("box_range", (low, max(round(ends[1]), low + 1)))

    def _change_in_time(self, key: str, wanted: bool) -> None:
        """Otsu's threshold, as it is shown, holds for every frame until the field is emptied."""
        camera, settings, overlay = self.session.camera, self._settings, self.canvas.overlay
        is_automatic = settings.threshold == "otsu" and not settings.band
        is_starting = wanted and (key == "follow" or not camera.fractal)
        if is_starting and is_automatic and overlay and math.isfinite(overlay.sets.threshold):
            settings = settings.changed(threshold=float(f"{overlay.sets.threshold:.6g}"))
        changes: dict[str, Any] = {"fractal": settings if wanted or key == "fit" else None}
        if key == "fit" or (not wanted and "dimension" in camera.statistic):
            changes["statistic"] = "dimension" if wanted else None
        if key == "fit" and wanted:
            changes["region"] = self.choices.fields["region"].value()
        self.session.edit(changing("box counting"), "camera", **changes)

    def _slide(self, step: int) -> None:
        if self.canvas.overlay:
            low, high = self.canvas.overlay.levels
            places = 3 - math.floor(math.log10(high - low or 1))
            self._trying = round(low + (high - low) * step / _STEPS, places)
            self._pause.start()
            self.refresh()

    def _take_slider(self) -> None:
        if self._trying is not None and not self.slider.isSliderDown():
            threshold, self._trying = self._trying, None
            self._change("threshold", threshold)
            self.refresh_if_shown()

    def _show_grey(self, picture: Picture) -> None:
        self._grey = picture
        self.refresh()

    def _forget_grey(self) -> None:
        self._greying.drop()
        self._grey = None

    def _show_overlay(self, overlay: BoxOverlay) -> None:
        self.canvas.show_overlay(overlay, self.session.study.display.orientation)
        (low, high), threshold = overlay.levels, overlay.sets.threshold
        known = math.isfinite(threshold)
        self.form.fields["threshold"].setPlaceholderText(f"{threshold:.4g} (Otsu)" * known)
        if known and self._trying is None:
            self.slider.blockSignals(True)
            self.slider.setValue(
                round(_STEPS * np.clip((threshold - low) / (high - low or 1), 0, 1))
            )
            self.slider.blockSignals(False)

    def _show_counts(self, counted: Counted) -> None:
        self.counted = counted
        self.answer.setText(f"Dimension: {counted.findings.quantities['dimension']}")
        plain = counted.findings.quantities["plain_dimension"]
        self.plain.setText(f"Plain slope, as in HarFA or ImageJ: {plain}")
        self.warnings.say(counted.findings.warnings)
        self.counts.show_plot(counted.counts)
        for view, blocks in zip(self.views.values(), counted.pages, strict=True):
            view.show_blocks(blocks)
        for cover in self._covers:
            cover.lift()

    def _refuse(self, error: InputError) -> None:
        self.answer.clear()
        self.plain.clear()
        self.warnings.say([])
        for cover in self._covers:
            cover.say(sentences(error))
