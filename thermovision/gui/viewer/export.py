"""The export dialog for a run's frames: the one in view, a strip of several, or a video."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtWidgets import QWidget

from thermovision.core.picture import Picture
from thermovision.core.progress import Progress
from thermovision.core.quantity import format_number
from thermovision.core.scales import round_step
from thermovision.gui.widgets.dialogs import Kinds
from thermovision.gui.widgets.export import FIGURE_KINDS, ExportDialog
from thermovision.gui.widgets.fields import ChoiceField, ListField, NumberField, NumbersField
from thermovision.gui.widgets.forms import Form
from thermovision.gui.widgets.theme import text_label
from thermovision.report.frames import check_not_input, strip, video_frames, write_frames
from thermovision.report.plots import Drawable
from thermovision.report.thermographs import FramePictures

_CONTENTS = {"frame": "This frame", "strip": "A strip of frames", "video": "A video"}
_IN_STRIP = 6
_USUAL_LENGTH = 20  # s that a video lasts at most, until a speed is chosen


class FramesDialog(ExportDialog):
    """`picture` is the frame as it is shown; `view` draws the others, on one scale."""

    def __init__(self, parent: QWidget, picture: Picture, view: FramePictures) -> None:
        self.choices, self._length = Form(), text_label(role="hint", wrap=True)
        last = len(view.sequence) - 1
        self.choices.put("content", ChoiceField(_CONTENTS), "Export")
        self.choices.put("frames", ListField(), tip="Their numbers, from 0, as in 0, 10, 20.")
        self.choices.put("part", NumbersField(("from", "to"), whole=True), "Frames in the video")
        tip = "How many times faster than real time it plays."
        self.choices.put("speed", NumberField("×", bounds=(1e-3, 1e6)), tip=tip)
        self.choices.setVisible(last > 0)
        super().__init__(parent, picture, self.choices, self._length)
        self._view = view
        real_length = video_frames(view.sequence, list(range(last + 1)), 1)[1][-1]
        spread = np.unique(np.linspace(0, last, _IN_STRIP).round().astype(int))
        self._usual = {
            "content": "frame",
            "frames": tuple(spread.tolist()),
            "part": (0, last),
            "speed": round_step(max(real_length / _USUAL_LENGTH, 1)),
        }
        self._chosen: dict[str, Any] = dict(self._usual)
        self.choices.edited.connect(self._choose)

    def refresh(self) -> None:
        content = self._chosen["content"]
        self.choices.show_values(self._chosen)
        for key, owner in (("frames", "strip"), ("part", "video"), ("speed", "video")):
            self.choices.show_row(key, content == owner)
        self.copy_button.setVisible(content != "video")
        self._length.setVisible(content == "video")
        if content == "video":
            moments = video_frames(self._view.sequence, self._part, self._chosen["speed"])[1]
            self._length.setText(f"It lasts {format_number(moments[-1], 2)} s.")
        super().refresh()

    @property
    def _part(self) -> list[int]:
        first, last = np.clip(sorted(self._chosen["part"]), 0, len(self._view.sequence) - 1)
        return list(range(first, last + 1))

    def _choose(self, key: str, value: Any) -> None:
        self._chosen[key] = value or self._usual[key]
        self.refresh()

    def _source(self) -> Callable[[Progress], Drawable]:
        if self._chosen["content"] == "frame":
            return super()._source()
        frames = self._chosen["frames"]
        if self._chosen["content"] == "video":
            frames = [self._part[len(self._part) // 2]]
        return partial(strip, self._view, frames)

    def _kinds(self) -> Kinds:
        return {".mp4": "Video"} if self._chosen["content"] == "video" else FIGURE_KINDS

    def _writer(self, path: Path) -> Callable[[Progress], Iterable[str]]:
        if self._chosen["content"] == "video":
            chosen = self._part, self.figure_style, self._chosen["speed"]
            return partial(write_frames, self._view, path, *chosen)
        write_figure, sequence = super()._writer(path), self._view.sequence

        def write(progress: Progress) -> Iterable[str]:
            check_not_input(sequence, path)
            return write_figure(progress)

        return write
