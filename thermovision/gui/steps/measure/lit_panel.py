"""The one-picture comparison: a lit panel whose cells carry different films."""

from functools import partial
from pathlib import Path
from typing import Any

from thermovision.calibration.palettes import palette
from thermovision.core.asides import sentences
from thermovision.core.progress import Progress
from thermovision.gui.state.frame_cache import FrameCache
from thermovision.gui.state.session import Session
from thermovision.gui.steps.calibrate.panel import CalibrationPanel
from thermovision.gui.steps.calibrate.subject import Subject
from thermovision.gui.steps.page import (
    BlocksPage,
    SessionPanel,
    changing,
    heading,
    hint,
    split,
    tabs,
    with_entry,
)
from thermovision.gui.viewer.drawing import RegionCanvas
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.dialogs import choose_file
from thermovision.gui.widgets.fields import ChoiceField, FileField, TextField
from thermovision.gui.widgets.findings import alerts
from thermovision.gui.widgets.forms import Form, SettingsForm
from thermovision.gui.widgets.parts import SETTING, Action, button, column, fill, row
from thermovision.measure.regions import Region
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.panel import compare_panel
from thermovision.pipeline.results import Results, run_study
from thermovision.report.blocks import Block, Picture
from thermovision.report.films import panel_section
from thermovision.report.painting import usual_levels
from thermovision.study import document
from thermovision.study.cell import UnlitPicture
from thermovision.study.document import Film

_INTRODUCTION = (
    "Compare films in one thermograph of a lit panel: draw a region on each cell, say which film "
    "it carries, and they are ranked by temperature."
)
_TOOLS = {"rect": "Rectangle", "circle": "Circle", "polygon": "Polygon"}


class _PanelSubject(Subject):
    has_log = False

    @property
    def recording(self) -> document.Panel:
        return self.session.study.panel or document.Panel()

    def edit(self, text: str, **changes: Any) -> bool:
        return self.session.apply(
            text, lambda study: study.changed(panel=self.recording.changed(**changes))
        )

    edit_own = edit


class LitPanel(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.frame_cache = FrameCache(session.jobs, self)
        self._subject = _PanelSubject(session, self.frame_cache)
        self.cells = _Cells(self._subject, lambda: self.tabs.setCurrentIndex(1))
        calibration = partial(CalibrationPanel, session, self._subject)
        self.tabs = tabs("The lit panel", {"Cells": self.cells, "Calibration": calibration})
        self._cover = Cover(self.tabs)
        fill(self, self._cover)
        session.opened.connect(self._close_frame_cache)

    def refresh(self) -> None:
        panel = self._subject.recording
        self.frame_cache.open(panel)
        self.frame_cache.seek(panel.frame)
        if panel.path:
            self._cover.lift()
        else:
            self._cover.say(_INTRODUCTION, "Choose the thermograph…", self._choose)

    def _choose(self) -> None:
        if path := choose_file(self, "Choose the panel's thermograph"):
            self._subject.edit("Add the lit panel", path=path)

    def _close_frame_cache(self) -> None:
        if not self.session.study.panel:
            self.frame_cache.open(None)


class _Cells(SessionPanel):
    def __init__(self, subject: _PanelSubject, calibrate: Action) -> None:
        super().__init__(subject.session)
        self._subject = subject
        self._calibrate = calibrate
        self._drawn: object = None
        self.file = SettingsForm(document.Panel, empty=True)
        self.file.add("path", "Thermograph", FileField())
        self.file.add("frame")
        self.canvas = RegionCanvas("The lit panel")
        self._picture = Cover(self.canvas)
        self.tools = {
            kind: button(text, partial(self._draw, kind)) for kind, text in _TOOLS.items()
        }
        self.cell = Form()
        self.cell.put("selected", ChoiceField(), "Region").setPlaceholderText("Click on one")
        self.cell.put("name", TextField())
        self.cell.put("film", TextField(), tip="Cells with the same name are repeats.")
        self.emissivity = SettingsForm(Film, empty=True)
        self.emissivity.add("emissivity", "Film's emissivity").setProperty(SETTING, "emissivities")
        self.unlit = SettingsForm(UnlitPicture, empty=True)
        self.unlit.add("path", "Unlit thermograph", FileField(), tip=UnlitPicture.__doc__ or "")
        self.unlit.add("temperature")
        self.room = SettingsForm(document.Panel, empty=True)
        self.room.add("camera_emissivity")
        self.room.add("room_temperature")
        self._remover = button("Remove the region", self._remove)
        self._selection = column(self.cell, self.emissivity, row(self._remover, None))
        self.ranking = _Ranking(subject.session)
        self._beside = button("Compare with the runs' ranking", self.session.compare, "link")
        about = hint("Choose a shape and drag it over a cell; then name its film.")
        side = [
            self.file,
            heading("Cells"),
            about,
            row(*self.tools.values()),
            self._selection,
            heading("Emissivity"),
            hint("Give each film's, or a picture of the unlit panel at a known warm temperature."),
            self.unlit,
            self.room,
            self._beside,
        ]
        self.arrange(side, split(self._picture, self.ranking, 0.55))
        self.file.edited.connect(self._change_file)
        self.cell.edited.connect(self._change_cell)
        self.emissivity.edited.connect(self._change_emissivity)
        self.unlit.edited.connect(self._change_unlit)
        self.room.edited.connect(self._change_file)
        self.canvas.edited.connect(self._change_regions)
        self.canvas.picked.connect(self._show_cell)
        self.follow(
            subject.frame_cache.opened, subject.frame_cache.decoded, self.session.results_changed
        )

    def refresh(self) -> None:
        panel, frame_cache = self._subject.recording, self._subject.frame_cache
        self.file.show_settings(panel)
        self.unlit.show_settings(panel.unlit or UnlitPicture())
        self.room.show_settings(panel)
        self.room.setVisible(not (frame_cache.sequence and frame_cache.sequence.radiometry))
        self.file.show_row(
            "frame", bool(panel.frame or (frame_cache.sequence and len(frame_cache.sequence) > 1))
        )
        self.canvas.show_regions(panel.regions)
        self._show_cell()
        self._beside.setVisible(len(self.session.study.specimen) > 1 and not self.session.results)
        if frame_cache.error:
            self._picture.say(sentences(frame_cache.error), "Calibrate it", self._calibrate)
        elif frame_cache.frame is None:
            self._picture.wait(lambda: self.session.is_busy, lambda: frame_cache.open(panel))
        else:
            self._picture.lift()
            if frame_cache.frame is not self._drawn:
                self._drawn, image = frame_cache.frame, frame_cache.frame.temperature
                self.canvas.show_temperatures(image, usual_levels(image), palette("iron"))

    def _show_cell(self) -> None:
        regions, index = self.canvas.regions, self.canvas.selected
        self._selection.setVisible(bool(regions))
        names = {n: f"{each.name} ({each.film or 'no film yet'})" for n, each in enumerate(regions)}
        self.cell.fields["selected"].set_choices(names)
        self.cell.show_values(
            {} if index is None else {"selected": index, **regions[index].given()}
        )
        self.cell.fields["film"].set_needed(index is not None and not regions[index].film)
        for control in (self.cell.fields["name"], self.cell.fields["film"], self._remover):
            control.setEnabled(index is not None)
        known = self._subject.recording.emissivities
        self.emissivity.setEnabled(bool(self._film))
        self.emissivity.show_values({"emissivity": known.get(self._film)})

    @property
    def _film(self) -> str:
        index = self.canvas.selected
        return "" if index is None else self.canvas.regions[index].film or ""

    def _change_emissivity(self, key: str, value: float | None) -> None:
        known = with_entry(self._subject.recording.emissivities, self._film, value)
        self._subject.edit(changing(key), emissivities=known or None)

    def _change_unlit(self, key: str, value: Any) -> None:
        given = (self._subject.recording.unlit or UnlitPicture()).given()
        self._subject.edit(changing("unlit picture"), unlit=with_entry(given, key, value) or None)

    def _draw(self, kind: str) -> None:
        self.canvas.set_tool(kind)
        self.canvas.setFocus()

    def _remove(self) -> None:
        self.canvas.change_selected("Remove", None)

    def _change_file(self, key: str, value: Path | int | None) -> None:
        if key == "path" and value is None:
            self.session.apply("Remove the lit panel", lambda study: study.changed(panel=None))
        else:
            self._subject.edit(changing(key), **{key: value})

    def _change_regions(self, text: str, regions: tuple[object, ...]) -> None:
        films = {Region.parse(region).film for region in regions}
        known = self._subject.recording.emissivities
        kept = {film: value for film, value in known.items() if film in films}
        self._subject.edit(text, regions=regions or None, emissivities=kept or None)

    def _change_cell(self, key: str, value: Any) -> None:
        if key == "selected":
            self.canvas.select(value)
        elif (index := self.canvas.selected) is not None:
            regions: list[Any] = list(self.canvas.regions)
            regions[index] = with_entry(regions[index].given(), key, value)
            self._change_regions(changing(f"region's {key}"), tuple(regions))


class _Ranking(BlocksPage):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "The films on the panel", text="Ranking the panel's films")
        self.follow(session.results_changed)

    def refresh(self) -> None:
        study, cache, results = self.session.study, self.session.cache, self.session.results
        if study.panel and any(region.film for region in study.panel.regions):
            self.blocks.run((study, results), partial(_ranking, study, results, cache))
        else:
            self.say("The ranking appears here once the regions name their films.")


def _ranking(
    study: document.Study, results: Results | None, cache: Cache, progress: Progress
) -> list[Block]:
    """Beside the runs' ranking if the study has been compared, which is not worth waiting for."""
    warnings = compare_panel(study, cache).warnings
    no_runs = [specimen.changed(run=None) for specimen in study.specimen]
    alone = study.changed(specimen=no_runs, analysis=None)
    section = panel_section(results or run_study(alone, cache, progress))
    return [
        *(block for block in section.blocks if not isinstance(block, Picture)),
        *alerts(warnings),
    ]
