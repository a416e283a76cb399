"""What is being calibrated: the run in view, unless a subclass says otherwise."""

from typing import Any

import numpy as np

from thermovision.core.errors import InputError
from thermovision.gui.state.frame_cache import FrameCache
from thermovision.gui.state.session import Session
from thermovision.study.camera import Thermographs
from thermovision.study.editing import Reach, change_settings

_SERIES_POINTS = 120


class Subject:
    has_log = True

    def __init__(self, session: Session, frame_cache: FrameCache | None = None) -> None:
        self.session, self.frame_cache = session, frame_cache or session.frame_cache

    @property
    def recording(self) -> Thermographs:
        return self.session.camera

    def edit(self, text: str, **changes: Any) -> bool:
        return self.session.edit(text, "camera", **changes)

    def edit_own(self, text: str, **changes: Any) -> bool:
        """For what was read off these very frames, and so holds for no others."""
        place = self.session.place
        return self.session.apply(
            text, lambda study: change_settings(study, place, Reach.RUN, "camera", changes)
        )

    def contact_series(self) -> list[list[float]]:
        """The contact sensor's readings, by the seconds from the first frame."""
        run = self.session.run if self.session.run_is_current else None
        if not (run and run.contact and run.contact.temperature):
            raise InputError(None, "This run has no contact temperature yet.", "Set up its log.")
        offset = run.alignment.offset.value if run.alignment else run.setup.camera.offset
        if offset is None:
            cause = "It is not known when the first frame was taken, on the logger's clock."
            raise InputError(None, cause, "Type that as “First frame at”, or give the scale first.")
        sensor, sequence = run.contact.temperature.known(), self.frame_cache.sequence
        drift = run.alignment.drift if run.alignment else None
        pace = 1 + (drift.value if drift else run.setup.camera.clock_drift or 0.0)
        first, last = (sensor.time[[0, -1]] - offset) / pace
        last = min(last, sequence.times[-1]) if sequence else last
        times = np.linspace(max(first, 0), last, _SERIES_POINTS)
        return np.column_stack([times, sensor.at(offset + pace * times)]).round(3).tolist()
