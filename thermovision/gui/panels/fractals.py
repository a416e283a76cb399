"""Box counting of the frame in view, and of every frame."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QSlider

from thermovision.calibration.palettes import palette
from thermovision.core.arrays import Image, Mask
from thermovision.core.errors import InputError
from thermovision.core.findings import Findings, Plot, Trace
from thermovision.core.progress import Progress
from thermovision.gui.panels.base import (
    Page,
    Panel,
    changing,
    heading,
    hint,
    split,
    tabs,
    with_entry,
)
from thermovision.gui.session import Session
from thermovision.gui.viewer.canvas import Canvas
from thermovision.gui.viewer.transport import Transport
from thermovision.gui.widgets.asking import sentences, without_flags
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.fields import (
    CheckField,
    ChoiceField,
    ListField,
    NumberField,
    NumbersField,
)
from thermovision.gui.widgets.findings import BlocksView, alerts
from thermovision.gui.widgets.forms import Form, SettingsForm
from thermovision.gui.widgets.parts import Fold, Notice, column
from thermovision.gui.widgets.plots import PlotView
from thermovision.measure import fractal
from thermovision.measure.fractal import FractalSettings
from thermovision.measure.regions import Region
from thermovision.report.blocks import Block, Picture
from thermovision.study.runs import RunResult

_STEPS = 255  # of the slider
_PAUSE = 300  # ms without a key, after which the slider's place counts
_METHODS = {"sliding": "Every grid position", "plain": "One grid (plain)"}
_BOXES = {0: "None"} | {size: f"{size} pixels" for size in (4, 8, 16, 32, 64)}
_BRIGHT, _BORDER = "#80ff8a3d", "#00e5ff"
_DIMENSIONS = {"dimension": "Bright", "dark_dimension": "Dark", "border_dimension": "Border"}


@dataclass(frozen=True, eq=False)
class _Overlay:
    image: Image
    levels: tuple[float, float]
    sets: fractal.Split
    border: Mask | None  # one entry a box
    size: int


class FractalPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.overlay: _Overlay | None = None
        self.findings: Findings | None = None
        self._trying: float | None = None  # the threshold under a slider that is still moving
        self.look = Form()
        self.look.put("region", ChoiceField(), "Count in")
        self.look.put("boxes", ChoiceField(_BOXES), "Boxes drawn").set_value(16)
        self.slider = QSlider(Qt.Orientation.Horizontal, maximum=_STEPS, accessibleName="Threshold")
        self.form = SettingsForm(FractalSettings, empty=True)
        self.form.add("threshold", field=NumberField("°C"), tip="Left empty, it is Otsu's.")
        self.finer = SettingsForm(FractalSettings, empty=True)
        self.finer.add("band", "Band instead", NumbersField(("from", "to"), "°C"))
        self.finer.add("method", field=ChoiceField(_METHODS))
        self.finer.add("box_range", "Sizes fitted", NumbersField(("from", "to"), "px", whole=True))
        self.finer.add("box_sizes", field=ListField(placeholder="Automatic"))
        self.in_time = Form()
        self.in_time.put("follow", CheckField(), "Count every frame")
        self.in_time.put("fit", CheckField(), "Fit the model to the dimension")
        self.answer, self.doubts = heading(""), Notice()
        self.canvas, self.counts = Canvas("The bright set"), PlotView(draggable=True)
        self._grid = pg.PlotCurveItem(connect="pairs", pen=pg.mkPen(_BORDER))
        self.canvas.box.addItem(self._grid, ignoreBounds=True)
        self.views = {name: BlocksView(name) for name in ("Spectrum", "Numbers", "Map and texture")}
        covers = {name: Cover(view) for name, view in self.views.items()}
        self._covers = [Cover(self.counts), *covers.values()]
        self.series = _SeriesPage(session)
        self.tabs = tabs("Box counting", {**covers, "In time": self.series})
        picture = column(self.canvas, Transport(session.reel))
        about = hint("The tinted pixels are at or above it. The boxes drawn meet their border.")
        side = [
            heading("Bright set"), self.form, self.slider, about, self.look, self.answer,
            self.doubts, self.in_time, Fold("How boxes are counted", self.finer),
        ]  # fmt: skip
        main = split(split(picture, self._covers[0], 0.5, abreast=True), self.tabs, 0.47)
        self._cover = self.arrange(side, main)

        self._masking = self.task(self._show_overlay, failed=lambda _: self._show_overlay(None))
        self._counting = self.task(self._show_counts, failed=self._refuse, text="Counting boxes")
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._pause.timeout.connect(self._take_slider)
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderReleased.connect(self._take_slider)
        self.look.edited.connect(self.refresh_if_shown)
        for form in (self.form, self.finer):
            form.edited.connect(self._change)
        self.in_time.edited.connect(self._change_in_time)
        self.counts.span_dragged.connect(self._change_range)
        self.follow(session.reel.opened, session.reel.decoded)

    @property
    def _settings(self) -> FractalSettings:
        return self.session.camera.fractal or FractalSettings()

    def refresh(self) -> None:
        camera, reel, settings = self.session.camera, self.session.reel, self._settings
        if not camera.path or (reel.error and not reel.sequence):
            first = (
                "Calibrate the thermographs first." if camera.path else "This needs thermographs."
            )
            self._cover.say(
                f"Box counting gives the fractal dimension of a frame's warm part. {first}"
            )
            return
        self._cover.lift()
        regions = {region.name: region for region in camera.regions}
        self.look.fields["region"].set_choices({None: "The whole frame"} | {n: n for n in regions})
        self.form.show_values(
            {"threshold": None if settings.threshold == "otsu" else settings.threshold}
        )
        self.finer.show_settings(settings)
        self.in_time.show_values({"follow": camera.fractal, "fit": camera.statistic == "dimension"})
        if reel.frame is None or self._trying is not None:
            self._counting.drop()
            self._wait()
        if (frame := reel.frame) is None:
            self._masking.drop()
            self._show_overlay(None)
            return
        region, size = (
            regions.get(self.look.fields["region"].value()),
            self.look.fields["boxes"].value(),
        )
        if self._trying is not None:
            settings = settings.changed(threshold=self._trying, band=None)
        else:
            self._counting.run(
                (frame, settings, region), partial(_count, frame.temperature, settings, region)
            )
            if self._counting.is_busy:
                self._wait()
        self._masking.run(
            (frame, settings, region, size),
            lambda _: _overlay(frame.temperature, settings, region, size),
        )

    def _wait(self) -> None:
        self.findings = None
        self.answer.setText("Dimension: …")
        for cover in self._covers:
            cover.wait(lambda: self.session.is_busy or self._trying is not None, self._recount)

    def _recount(self) -> None:
        self._counting.drop()
        self.refresh()

    def _change(self, key: str, value: Any) -> None:
        rival = {"threshold": "band", "band": "threshold"}.get(key, "") if value is not None else ""
        given = with_entry(with_entry(self._settings.given(), rival, None), key, value)
        self.session.edit(changing(key), "camera", fractal=given or FractalSettings())

    def _change_range(self, ends: tuple[float, float]) -> None:
        low = max(round(ends[0]), 1)
        self._change("box_range", (low, max(round(ends[1]), low + 1)))

    def _change_in_time(self, key: str, wanted: bool) -> None:
        changes: dict[str, Any] = {"fractal": self._settings if wanted or key == "fit" else None}
        if key == "fit" or (not wanted and "dimension" in self.session.camera.statistic):
            changes["statistic"] = "dimension" if wanted else None
        self.session.edit(changing("box counting"), "camera", **changes)

    def _slide(self, step: int) -> None:
        if self.overlay:
            low, high = self.overlay.levels
            places = max(2 - math.floor(math.log10(high - low or 1)), 0) + 1
            self._trying = round(low + (high - low) * step / _STEPS, places)
            self._pause.start()
            self.refresh()

    def _take_slider(self) -> None:
        if self._trying is not None and not self.slider.isSliderDown():
            threshold, self._trying = self._trying, None
            self._change("threshold", threshold)
            self.refresh_if_shown()

    def _show_overlay(self, overlay: _Overlay | None) -> None:
        self.overlay = overlay
        self.canvas.show_mask("bright", overlay.sets.bright if overlay else None, _BRIGHT)
        self._grid.setData(*_box_edges(overlay))
        if overlay is None:
            self.canvas.show_picture(None)
            return
        self.canvas.show_temperatures(overlay.image, overlay.levels, palette("grey"))
        (low, high), threshold = overlay.levels, overlay.sets.threshold
        field = self.form.fields["threshold"]
        field.setPlaceholderText(f"{threshold:.2f} (Otsu)" if math.isfinite(threshold) else "")
        if self._trying is not None:
            field.set_value(self._trying)
        elif math.isfinite(threshold):
            self.slider.blockSignals(True)
            self.slider.setValue(
                round(_STEPS * np.clip((threshold - low) / (high - low or 1), 0, 1))
            )
            self.slider.blockSignals(False)

    def _show_counts(self, counted: tuple[Findings, Picture]) -> None:
        found, local = counted
        self.findings = found
        counts, slope, spectrum, *texture = found.plots
        self.answer.setText(f"Dimension: {found.quantities['dimension']}")
        self.doubts.say(map(without_flags, found.warnings))
        self.counts.show_plot(counts)
        pages: list[list[Block]] = [
            [spectrum, slope],
            [*found.all_tables(), *found.notes],
            [local, *texture],
        ]
        for view, blocks in zip(self.views.values(), pages, strict=True):
            view.show_blocks(blocks)
        for cover in self._covers:
            cover.lift()

    def _refuse(self, error: InputError) -> None:
        self.answer.clear()
        self.doubts.say([])
        for cover in self._covers:
            cover.say(sentences(error))


class _SeriesPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "The dimension in time")

    def refresh(self) -> None:
        if not self.session.camera.fractal:
            self.say("Tick “Count every frame” to follow each region's dimension in time.")
        elif run := self.fresh_run():
            self.blocks.run(run, lambda _: _in_time(run))


def _overlay(image: Image, settings: FractalSettings, region: Region | None, size: int) -> _Overlay:
    sets = fractal.split(image, settings, region)
    known = image[sets.bright | sets.dark]
    levels = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
    return _Overlay(image, levels, sets, fractal.box_grid(sets, size) == 3 if size else None, size)


def _box_edges(overlay: _Overlay | None) -> tuple[np.ndarray, np.ndarray]:
    """The ends of the four sides of each box on the border."""
    if overlay is None or overlay.border is None:
        return np.empty(0), np.empty(0)
    rows, columns = np.nonzero(overlay.border)
    x = columns[:, None] + [0, 1, 1, 1, 1, 0, 0, 0]
    y = rows[:, None] + [0, 0, 0, 1, 1, 1, 1, 0]
    return overlay.size * x.ravel() - 0.5, overlay.size * y.ravel() - 0.5


def _count(
    image: Image, settings: FractalSettings, region: Region | None, progress: Progress
) -> tuple[Findings, Picture]:
    found = fractal.fractal_findings(image, settings, region, progress)
    local = fractal.local_dimension(fractal.split(image, settings, region))
    return found, Picture("Local dimension", local, "Dimension", is_map=True)


def _in_time(run: RunResult) -> list[Block]:
    if run.footage is None:
        return alerts([*map(sentences, run.errors)])
    plots: list[Block] = []
    for region in run.footage.regions:
        series = {name: run.camera_series(region, key) for key, name in _DIMENSIONS.items()}
        traces = [Trace(name, s.time, s.values, "points") for name, s in series.items() if s]
        plots.append(Plot(f"Dimension of {region}", "Time (s)", "Dimension", traces))
    return plots
