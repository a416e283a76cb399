"""What the counts give: for one frame, and in time."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import cv2

from thermovision.core.arrays import Image
from thermovision.core.asides import sentences
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.findings import Findings, Plot
from thermovision.core.progress import Progress
from thermovision.core.sequence import Sequence
from thermovision.gui.state.session import Session
from thermovision.gui.steps.page import BlocksPage
from thermovision.gui.viewer import shapes
from thermovision.gui.viewer.viewer import current_measurement
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.findings import alerts
from thermovision.measure.corrections import lowered
from thermovision.measure.fractal import FractalSettings, fractal_findings, local_dimension, split
from thermovision.measure.fractal.series import dimension_plots
from thermovision.measure.measuring import measure
from thermovision.measure.regions import Region, whole_frame
from thermovision.measure.settings import MeasureSettings
from thermovision.pipeline.runs import RunResult
from thermovision.readers.sequences import open_pictures
from thermovision.report.blocks import Block, Picture
from thermovision.study.document import only
from thermovision.study.editing import unused_name

PAGES = ("Spectrum", "Numbers", "Map and texture")


@dataclass(frozen=True, eq=False)
class Counted:
    findings: Findings
    counts: Plot
    pages: tuple[list[Block], ...]  # as `PAGES` names them


@dataclass(frozen=True)
class Source:
    """What is counted. Two are equal if they have the same `key` and region."""

    key: object
    read: Callable[[], Image] = field(compare=False)  # on another thread
    region: Region | None


def measured_frame(session: Session, region: Region | None) -> Source | None:
    """The frame in view as `region` is measured in it, so that it agrees with the series."""
    frame_cache, measured = session.frame_cache, current_measurement(session)
    frame, frames, index = (
        frame_cache.current_corrected,
        frame_cache.frames,
        frame_cache.frame_index,
    )
    if not (frame and frames):
        return None
    own, drift = region.radiometry if region else None, measured.drift(index) if measured else 0.0
    if region and measured and (move := measured.moves(index).get(region.name)):
        region = shapes.moved(region, complex(*move))

    def read() -> Image:
        return lowered(frames.frame(index, own) if own else frame, drift).temperature

    return Source((frame, drift), read, region)


def count(source: Source, settings: FractalSettings, unit: str, progress: Progress) -> Counted:
    image, region = source.read(), source.region
    found = fractal_findings(image, settings, region, progress, unit=unit)
    local = local_dimension(split(image, settings, region))
    counts, slope, spectrum, *texture = found.plots
    pages: tuple[list[Block], ...] = (
        [spectrum, slope],
        [*found.all_tables(), *found.notes],
        [Picture("Local dimension", local, "Dimension", is_map=True, levels=(0, 2)), *texture],
    )
    return Counted(found, counts, pages)


def grey_levels(paths: Path | tuple[Path, ...]) -> Picture:
    """The brightness of the first picture."""
    grey = cv2.cvtColor(open_pictures(paths)[0], cv2.COLOR_RGB2GRAY)
    return Picture("Grey levels", grey.astype("float32"), "Grey level")


class SeriesPage(BlocksPage):
    """Of the region that `counted_in` chooses."""

    def __init__(self, session: Session, counted_in: ChoiceField) -> None:
        super().__init__(session, "The dimension against time", text="Counting every frame")
        self._counted_in = counted_in
        self.follow(counted_in.edited)

    def refresh(self) -> None:
        region, sequence = self._counted_in.value(), self.session.frame_cache.sequence
        if not self.session.camera.fractal:
            self.say("Tick “Count every frame” to follow the dimension in time.")
        elif (run := self.fresh_run()) and sequence:
            self.blocks.run((run, region), partial(_in_time, run, region, sequence))


def _in_time(
    run: RunResult, region: str | None, sequence: Sequence, progress: Progress
) -> list[Block]:
    """With no `region`, the whole frame, which a run with regions has yet to count."""
    camera, series = run.setup.camera, run.camera_series()
    if not (run.camera and series and camera.fractal):
        return alerts([*map(sentences, run.errors)])
    found = run.camera.measurement
    if region is None and camera.regions:
        name = unused_name("whole frame", found.regions)
        background = [each for each in camera.regions if each.name == camera.background]
        regions = whole_frame(sequence.shape).changed(name=name), *background
        settings = only(camera, MeasureSettings).changed(regions=regions, relative_to=None)
        found = measure(sequence, settings, progress)
    region = region or found.regions[0]
    warnings = [each for each in map(Diagnostic.of, found.warnings) if each.subject == region]
    return [*dimension_plots(found, region, camera.fractal, series.time), *alerts(warnings)]
