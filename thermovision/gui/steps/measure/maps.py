"""Maps of the run in view: a method's form, its pictures, and any pixel's history."""

import math
from functools import partial
from typing import Any

from thermovision.core.asides import without_flags
from thermovision.core.findings import Plot, Trace
from thermovision.core.picture import Picture
from thermovision.core.progress import Progress
from thermovision.core.sequence import Sequence
from thermovision.gui.state.session import Session
from thermovision.gui.steps.measure.still import StillView
from thermovision.gui.steps.page import SessionPanel, heading, hint, with_entry
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.fields import CheckField, ChoiceField
from thermovision.gui.widgets.files import save_as
from thermovision.gui.widgets.forms import Form
from thermovision.gui.widgets.parameters import ParameterForm
from thermovision.gui.widgets.parts import Notice, button, column, row
from thermovision.gui.widgets.plots import PlotView
from thermovision.maps.contract import MapResult
from thermovision.maps.mapping import contrast_to_noise, map_methods, pixel_history
from thermovision.pipeline.maps import make_map
from thermovision.pipeline.model_context import Entries
from thermovision.report.maps import map_pictures, save_maps
from thermovision.study.camera import Camera, MapRequest
from thermovision.study.editing import Reach, change_settings

_INTRODUCTION = (
    "A map gives each pixel a number from its whole history. It shows a bubble under a film, a "
    "delamination or a shunt that no single frame shows. Choose a method."
)
_NUMBERS = {".npz": "NumPy arrays", ".tif": "TIFF stack"}


class MapsPanel(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.result: MapResult | None = None
        self._pictures: dict[str, Picture] = {}
        self._drawn: object = None
        self._method = ""
        self._drafts: dict[str, dict[str, Any]] = {}  # by method, for maps that are not kept
        titles = {name: method.title for name, method in map_methods().loaded.items()}
        self.choice = Form()
        self.choice.put("method", ChoiceField({"": "Choose…"} | titles))
        self._summary, self.notice = hint(), Notice()
        self.ratio, self._about_ratio = heading(""), hint()
        self.values = ParameterForm(fitting=False)
        self.shown, self.contrast = Form(), Form()
        self.shown.put("map", ChoiceField(), "Map shown")
        self.shown.put("keep", CheckField(), "Include in the study and its report")
        self.contrast.put("defect", ChoiceField(), "Defect region")
        self.contrast.put("sound", ChoiceField(), "Sound region")
        self._results = column(
            self.shown,
            row(button("Save the numbers…", self._save), None),
            self.contrast,
            self.ratio,
            self._about_ratio,
        )
        self.history = PlotView()
        self._history = Cover(self.history)
        self.still = StillView(session, {"Pixel history": self._history})
        self._picture = Cover(self.still)
        side = [self.choice, self._summary, self.values, self._results, self.notice]
        self._cover = self.arrange(side, self._picture)
        self._mapping = self.task(self._show_result, self._picture, text="Mapping")
        self._reading = self.task(self.history.show_plot, self._history, text="Reading the pixel")
        self.choice.edited.connect(self._choose_method)
        self.values.value_edited.connect(self._change_value)
        self.shown.edited.connect(self._change_shown)
        self.contrast.edited.connect(self._show_contrast)
        self.still.pixel_clicked.connect(self._show_pixel)

    @property
    def _camera(self) -> Camera:
        """With the calibration that the thermocouple gave, if the run has one."""
        run = self.session.run
        return run.camera_settings if run and self.session.run_is_current else self.session.camera

    @property
    def _kept(self) -> MapRequest | None:
        return next((r for r in self.session.camera.maps if r.method == self._method), None)

    @property
    def _request(self) -> MapRequest:
        draft = self._drafts.get(self._method)
        return self._kept or MapRequest(method=self._method).changed(values=draft or None)

    def refresh(self) -> None:
        camera, methods = self._camera, map_methods().loaded
        if not (self.session.setup and camera.has_frames):
            self._cover.say("Maps are made of a run's thermographs. Choose a run that has some.")
            return
        self._cover.lift()
        self._method = self._method or next((r.method for r in camera.maps), "")
        method, request = methods.get(self._method), self._request
        self.choice.show_values({"method": self._method if method else ""})
        self._summary.setText(method.summary if method else "")
        inputs = camera.changed(regions=None, maps=None), request
        if not method or inputs != self._drawn:
            self._forget()
        self._drawn = inputs
        if not method:
            self.values.show_entries((), Entries({}))
            self._picture.say(_INTRODUCTION)
            return
        self._show_values()
        if self.values.request:
            self._picture.say(self.values.request)
            return
        self._mapping.run(inputs, partial(make_map, camera, request, self.session.cache))
        self._show_settings()

    def _forget(self) -> None:
        self.result, self._pictures = None, {}
        self._mapping.drop()
        self._reading.drop()
        self._history.say("Click on the map to see that pixel's history, with its fit.")
        self._results.hide()
        self.notice.say(())
        self.still.show_picture(None)
        self.still.viewer.canvas.ring_pixel(None)

    def _show_values(self) -> None:
        method = map_methods().loaded[self._method]
        entries = Entries(self._request.values, optional=method.optional)
        self.values.show_entries(method.parameters, entries)
        found = self.result.values if self.result else {}
        for name in self.values.rows.keys() & set(method.optional):
            self.values.rows[name].value.suggest(found.get(name), "automatic")

    def _show_result(self, result: MapResult) -> None:
        self.result, self._pictures = result, map_pictures(result, self.session.camera)
        field = self.shown.fields["map"]
        chosen = field.value() if field.value() in self._pictures else next(iter(self._pictures))
        field.set_choices({name: picture.title for name, picture in self._pictures.items()})
        field.set_value(chosen)
        self.still.show_picture(self._pictures[chosen])
        self.notice.say(map(without_flags, result.warnings))
        self._results.show()
        self._show_values()
        self._show_settings()

    def _show_settings(self) -> None:
        self.shown.fields["keep"].set_value(self._kept is not None)
        regions = self.session.camera.regions
        names = [each.name for each in regions if not (each.line or each.isotherm)]
        for field, usual in zip(self.contrast.fields.values(), (0, -1), strict=True):
            chosen = field.value() if field.value() in names and self.contrast.isVisible() else None
            field.set_choices({name: name for name in names})
            field.set_value(chosen or (names[usual] if names else None))
        self.contrast.setVisible(len(names) > 1)
        self._show_contrast()

    def _show_contrast(self) -> None:
        regions = {region.name: region for region in self.session.camera.regions}
        picture = self._pictures.get(self.shown.fields["map"].value())
        chosen = [regions.get(field.value()) for field in self.contrast.fields.values()]
        ratio = math.nan
        if not (picture and chosen[0] and chosen[1] and chosen[0] != chosen[1]):
            about = "Draw one region on the defect and one on a sound area."
        elif math.isnan(ratio := contrast_to_noise(picture.image, chosen[0], chosen[1])):
            about = "One of the regions has too few known pixels in this map."
        else:
            about = "The difference of the means, over the sound region's standard deviation."
        self.ratio.setText("Contrast-to-noise ratio" + f": {ratio:.1f}" * math.isfinite(ratio))
        self._about_ratio.setText(about)

    def _choose_method(self, _key: str, name: str) -> None:
        self._method = name
        self.refresh()

    def _change_value(self, name: str, value: object) -> None:
        values = self._drafts[self._method] = with_entry(self._request.values, name, value)
        if self._kept:
            self._keep("Change the map", MapRequest(method=self._method, values=values))
        self.refresh()

    def _change_shown(self, key: str, value: Any) -> None:
        if key == "map":
            self.still.show_picture(self._pictures[value])
            self._show_contrast()
        else:
            self._drafts[self._method] = dict(self._request.values)
            self._keep(
                "Add the map" if value else "Remove the map", self._request if value else None
            )

    def _keep(self, text: str, request: MapRequest | None) -> None:
        session = self.session
        others = [each for each in session.camera.maps if each.method != self._method]
        changes = {"maps": (*others, *filter(None, [request]))}
        session.apply(
            text, lambda study: change_settings(study, session.place, Reach.RUN, "camera", changes)
        )

    def _show_pixel(self, x: int, y: int) -> None:
        sequence, result = self.session.frame_cache.sequence, self.result
        if sequence and result:
            self.still.tabs.setCurrentIndex(0)
            self.still.viewer.canvas.ring_pixel((x, y))
            self._reading.run((x, y), partial(_pixel_plot, sequence, result, x, y))

    def _save(self) -> None:
        if self.result:
            write = partial(save_maps, self.result, self.session.camera)
            save_as(self, map_methods().loaded[self._method].title, _NUMBERS, write)


def _pixel_plot(sequence: Sequence, result: MapResult, x: int, y: int, progress: Progress) -> Plot:
    measured = pixel_history(sequence, x, y, progress)
    traces = [Trace("Measured", measured.time, measured.values, "points")]
    if result.fitted and (fitted := result.fitted(x, y).known()).time.size:
        traces.append(Trace("Fitted", fitted.time, fitted.values))
    return Plot(f"Pixel at x {x}, y {y}", "Time (s)", "Temperature (°C)", traces)
