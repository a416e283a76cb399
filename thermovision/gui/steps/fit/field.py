"""The fit of the whole picture: measured, fitted and residual pictures at any time."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from thermovision.core.asides import sentences
from thermovision.core.picture import Levels
from thermovision.core.quantity import format_number
from thermovision.gui.state.session import Session
from thermovision.gui.steps.page import SessionPanel, hint, split
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.parts import column, fill, row
from thermovision.gui.widgets.plots import PictureView, PlotView
from thermovision.gui.widgets.theme import MARGIN, named, text_label
from thermovision.modelling.field import FittedField
from thermovision.modelling.field_presentation import (
    KINDS,
    field_levels,
    field_note,
    field_picture,
    profile_plot,
    rms_plot,
)


class FieldPage(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.field: FittedField | None = None
        self._levels: dict[str, Levels] = {}
        self.region = ChoiceField(name="Fitted area")
        self.region.setFixedWidth(200)
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Time")
        self.time = text_label()
        self.time.setMinimumWidth(70)
        self._note = hint(wide=True)
        self.pictures = {kind: PictureView() for kind in KINDS}
        self.profile, self.rms = PlotView(), PlotView()
        upper = column(
            row(*self.pictures.values()), row(text_label("Time"), self.slider, self.time)
        )
        self.cover = Cover(split(upper, row(self.profile, self.rms), 0.55))
        controls = row(text_label("Fitted area"), self.region, self._note)
        fill(self, controls, self.cover, margin=MARGIN).setStretchFactor(self.cover, 1)
        self.region.edited.connect(lambda name: self.change("camera", "field_region", name or None))
        self.slider.valueChanged.connect(self._show_time)

    def refresh(self) -> None:
        camera = self.session.camera
        self.region.set_choices({"": "Whole picture"} | {r.name: r.name for r in camera.regions})
        self.region.set_value(camera.field_region or "")
        self._note.setText("")
        if not (camera.field and camera.path):
            self.cover.say("On the Model page, choose to fit the whole picture of a recording.")
        elif run := self.current_run(self.cover):
            fit = run.fits.get("camera")
            if fit and fit.field:
                self._show_field(fit.field)
            else:
                self.cover.say(sentences(run.errors[0]) if run.errors else "There is no fit yet.")

    def _show_field(self, field: FittedField) -> None:
        self.cover.lift()
        self._note.setText(field_note(field))
        if field is not self.field:
            self.field, self._levels = field, field_levels(field)
            self.rms.show_plot(rms_plot(field))
            last = len(field.time) - 1
            if self.slider.maximum() != last:
                self.slider.setMaximum(last)
                self.slider.setPageStep(max(last // 10, 1))
                self.slider.setValue(last)
        self._show_time()

    def _show_time(self) -> None:
        if not (field := self.field):
            return
        index, orientation = self.slider.value(), self.session.study.display.orientation
        self.time.setText(f"{format_number(field.time[index])} s")
        for kind, view in self.pictures.items():
            view.show_picture(field_picture(field, kind, index, self._levels[kind], orientation))
        self.profile.show_plot(profile_plot(field, [index]))
