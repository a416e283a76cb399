"""Playing a run's frames, and the slider that moves through them."""

import time

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSlider, QWidget

from thermovision.gui.state.frame_cache import FrameCache
from thermovision.gui.widgets.icons import IconButton
from thermovision.gui.widgets.theme import GAP, named, text_label
from thermovision.readers.timeline import UNTIMED

_SPEEDS = (0.1, 0.5, 1, 2, 5, 10, 30, 100, 1000)
_USUAL_LENGTH = 15  # s that a sequence takes to play, unless it is shorter in reality
_TICK = 25  # ms


class Transport(QWidget):
    def __init__(self, frame_cache: FrameCache) -> None:
        super().__init__()
        self._frame_cache = frame_cache
        self.play = IconButton("play", "Play")
        self.play.setCheckable(True)
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Frame")
        self._place = text_label(role="hint")
        self._place.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._speed = named(QComboBox(), "Playback speed", "Playback speed")
        self._speed.addItems([f"{speed:g}×" for speed in _SPEEDS])
        self._timer = QTimer(self, interval=_TICK)
        self._moment = self._ticked = 0.0  # of the sequence, and of the clock
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(GAP)
        for widget in (self.play, self.slider, self._place, self._speed):
            row.addWidget(widget)

        self.play.toggled.connect(self._toggle)
        self.slider.valueChanged.connect(frame_cache.seek)
        self._timer.timeout.connect(self._advance)
        frame_cache.opened.connect(self._show_sequence)
        frame_cache.moved.connect(self._show_place)
        self._show_sequence()

    def hideEvent(self, event: QHideEvent) -> None:
        self.play.setChecked(False)

    def _show_sequence(self) -> None:
        sequence = self._frame_cache.sequence
        self.play.setChecked(False)
        self.setEnabled(sequence is not None and len(sequence) > 1)
        if sequence is None:
            self._place.clear()
            return
        self.slider.blockSignals(True)
        self.slider.setMaximum(len(sequence) - 1)
        self.slider.blockSignals(False)
        self.slider.setPageStep(max(1, len(sequence) // 10))
        wanted = max(sequence.times[-1] / _USUAL_LENGTH, 1)
        self._speed.setCurrentIndex(int(np.argmin(np.abs(np.log(np.divide(_SPEEDS, wanted))))))
        widest = self.fontMetrics().horizontalAdvance(self._caption(len(sequence) - 1))
        # Unless its size is fixed, each new caption lays the whole page out again.
        self._place.setFixedSize(widest + GAP, self.fontMetrics().height())
        self._show_place()

    def _show_place(self) -> None:
        if self._frame_cache.sequence:
            self.slider.setValue(self._frame_cache.index)
            self._place.setText(self._caption(self._frame_cache.index))

    def _caption(self, index: int) -> str:
        """Frames count from 0, as they do in every setting and message."""
        sequence = self._frame_cache.sequence
        assert sequence
        timed = sequence.time_source != UNTIMED and len(sequence) > 1
        return f"Frame {index}" + (f" · {sequence.times[index]:.2f} s" if timed else "")

    def _toggle(self, playing: bool) -> None:
        self.play.show_as(*(("pause", "Pause") if playing else ("play", "Play")))
        self._timer.stop()
        if playing and (sequence := self._frame_cache.sequence):
            self._frame_cache.seek(
                0 if self._frame_cache.index == len(sequence) - 1 else self._frame_cache.index
            )
            self._moment, self._ticked = sequence.times[self._frame_cache.index], time.monotonic()
            self._timer.start()

    def _advance(self) -> None:
        assert self._frame_cache.sequence
        times, now = self._frame_cache.sequence.times, time.monotonic()
        if np.searchsorted(times, self._moment, "right") - 1 != self._frame_cache.index:  # scrubbed
            self._moment = times[self._frame_cache.index]
        self._moment += (now - self._ticked) * _SPEEDS[self._speed.currentIndex()]
        self._ticked = now
        self._frame_cache.seek(int(np.searchsorted(times, self._moment, "right")) - 1)
        self.play.setChecked(bool(self._moment < times[-1]))
