"""What the counts give: for one frame, and in time."""

from dataclasses import dataclass
from pathlib import Path

import cv2

from thermovision.core.arrays import Image
from thermovision.core.findings import Findings, Plot, Trace
from thermovision.core.progress import Progress
from thermovision.core.sequence import Frame
from thermovision.gui.state.session import Session
from thermovision.gui.steps.page import BlocksPage
from thermovision.gui.widgets.findings import alerts
from thermovision.gui.widgets.wording import sentences
from thermovision.measure.fractal import FractalSettings, fractal_findings, local_dimension, split
from thermovision.measure.regions import Region
from thermovision.pipeline.runs import RunResult
from thermovision.readers.sequences import open_pictures
from thermovision.report.blocks import Block, Picture

PAGES = ("Spectrum", "Numbers", "Map and texture")
_DIMENSIONS = {"dimension": "Bright", "dark_dimension": "Dark", "border_dimension": "Border"}


@dataclass(frozen=True, eq=False)
class Counted:
    findings: Findings
    counts: Plot
    pages: tuple[list[Block], ...]  # as `PAGES` names them


def count(
    image: Image, settings: FractalSettings, region: Region | None, unit: str, progress: Progress
) -> Counted:
    found = fractal_findings(image, settings, region, progress, unit=unit)
    local = local_dimension(split(image, settings, region))
    counts, slope, spectrum, *texture = found.plots
    pages: tuple[list[Block], ...] = (
        [spectrum, slope],
        [*found.all_tables(), *found.notes],
        [Picture("Local dimension", local, "Dimension", is_map=True), *texture],
    )
    return Counted(found, counts, pages)


def grey_levels(paths: Path | tuple[Path, ...]) -> Frame:
    """The brightness of the first picture."""
    return Frame(cv2.cvtColor(open_pictures(paths)[0], cv2.COLOR_RGB2GRAY).astype("float32"))


class SeriesPage(BlocksPage):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "The dimension in time")

    def refresh(self) -> None:
        if not self.session.camera.fractal:
            self.say("Tick “Count every frame” to follow each region's dimension in time.")
        elif run := self.fresh_run():
            self.blocks.run(run, lambda _: _in_time(run))


def _in_time(run: RunResult) -> list[Block]:
    if run.camera is None:
        return alerts([*map(sentences, run.errors)])
    plots: list[Block] = []
    for region in run.camera.regions:
        series = {name: run.camera_series(region, key) for key, name in _DIMENSIONS.items()}
        traces = [Trace(name, s.time, s.values, "points") for name, s in series.items() if s]
        plots.append(Plot(f"Dimension of {region}", "Time (s)", "Dimension", traces))
    return plots
