"""What is being calibrated: the run in view, unless a subclass says otherwise."""

from typing import Any

from thermovision.gui.state.frame_cache import FrameCache
from thermovision.gui.state.session import Session
from thermovision.study.camera import Thermographs
from thermovision.study.editing import Reach, change_settings


class Subject:
    has_log = True  # it is a run's camera, beside which there may be a contact sensor

    def __init__(self, session: Session, frame_cache: FrameCache | None = None) -> None:
        self.session, self.frame_cache = session, frame_cache or session.frame_cache

    @property
    def recording(self) -> Thermographs:
        return self.session.camera

    @property
    def calibrates_to_contact(self) -> bool:
        return self.has_log and self.session.camera.calibrate_to_contact

    @property
    def is_exported_curve(self) -> bool:
        return self.has_log and self.session.camera.channel is not None

    def edit(self, text: str, **changes: Any) -> bool:
        return self.session.edit(text, "camera", **changes)

    def edit_own(self, text: str, **changes: Any) -> bool:
        """For what was read off these very frames, and so holds for no others."""
        place = self.session.place
        return self.session.apply(
            text, lambda study: change_settings(study, place, Reach.RUN, "camera", changes)
        )
