"""The charts beneath a viewer: the histogram, a line's profile, and that profile against time."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from thermovision.core.findings import Plot
from thermovision.gui.steps.measure.region_table import pixels_of
from thermovision.gui.steps.page import SessionPanel
from thermovision.gui.steps.timeline import TimeChart
from thermovision.gui.viewer.picture_viewer import PictureViewer
from thermovision.gui.viewer.viewer import Viewer, frame_pictures
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.parts import fill
from thermovision.gui.widgets.plots import PlotView
from thermovision.measure.regions import Region
from thermovision.report.profiles import OTHER_EMISSIVITY, histogram, line_profile, profile_in_time

_NO_LINE = "Draw a line on the picture to see its profile."


class _PictureChart(QWidget):
    """Follows the viewer's picture and its selected region while in view."""

    def __init__(self, viewer: PictureViewer) -> None:
        super().__init__()
        self._viewer, self.view = viewer, PlotView()
        self._cover = Cover(self.view)
        fill(self, self._cover)
        viewer.painted.connect(self._refresh_if_shown)
        viewer.canvas.picked.connect(self._refresh_if_shown)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh_if_shown()

    def _plot(self) -> Plot | str:
        """Or why there is none."""
        raise NotImplementedError

    def _refresh_if_shown(self) -> None:
        if not self.isVisible():
            return
        plot = self._plot() if self._viewer.is_current else ""
        if isinstance(plot, Plot):
            self.view.show_plot(plot)
            self._cover.lift()
        else:
            self._cover.say(plot)

    def _titled(self, plot: Plot, region: Region | None) -> Plot:
        """A region's own emissivity changes its numbers in the table, but not the picture."""
        differs = region and region.radiometry and isinstance(self._viewer, Viewer)
        return replace(plot, title=plot.title + OTHER_EMISSIVITY) if differs else plot


class HistogramChart(_PictureChart):
    def __init__(self, viewer: PictureViewer) -> None:
        super().__init__(viewer)
        self.of = ChoiceField(name="Histogram of")
        self.of.setFixedWidth(150)
        self.view.add_control(self.of)
        self.of.edited.connect(viewer.canvas.select)

    def _plot(self) -> Plot | str:
        canvas, picture = self._viewer.canvas, self._viewer.picture
        assert picture
        names = {number: region.name for number, region in enumerate(canvas.regions)}
        self.of.set_choices({None: "Whole picture"} | names)
        self.of.set_value(canvas.selected)
        if (region := canvas.selected_region) is None:
            return histogram(picture)
        inside = pixels_of(region, self._viewer)
        inside = np.zeros(picture.image.shape, bool) if inside is None else inside
        return self._titled(histogram(picture, inside, region.name), region)


class ProfileChart(_PictureChart):
    def _plot(self) -> Plot | str:
        picture, line = self._viewer.picture, _chosen_line(self._viewer)
        if not (picture and line):
            return _NO_LINE
        return self._titled(line_profile(picture, self._viewer.canvas.as_shown(line)), line)


class ProfileInTime(SessionPanel):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__(viewer.session)
        self._viewer, self.view = viewer, TimeChart(viewer.session, rescalable=True)
        self._cover = Cover(self.view)
        self._reading = self.task(
            self.view.show_plot, self._cover, text="Reading the line's profiles"
        )
        fill(self, self._cover)
        self.follow(viewer.canvas.picked, viewer.session.frame_cache.surveyed)

    def refresh(self) -> None:
        view, line = frame_pictures(self.session), _chosen_line(self._viewer)
        if not (view and line):
            self._reading.drop()
            self._cover.say(_NO_LINE)
        elif run := self.current_run(self._cover):
            series = run.camera_series()
            times = series.time if series else view.sequence.times
            inputs = run, line, view.sequence, view.display, view.levels
            self._cover.lift()
            self._reading.run(inputs, partial(profile_in_time, view, line, times))
        else:
            self._reading.drop()


def _chosen_line(viewer: PictureViewer) -> Region | None:
    """The selected region if it is a line, or else the first line."""
    regions = filter(None, [viewer.canvas.selected_region, *viewer.canvas.regions])
    return next((region for region in regions if region.line), None)
