"""A second picture: the camera's photo or its own colours, or another run at the same moment."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from thermovision.core.arrays import Rgb
from thermovision.core.sequence import Frame
from thermovision.gui.state.frame_cache import FrameCache
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.canvas import Canvas
from thermovision.gui.widgets.fields import ChoiceField

_OWN = {"photo": "Visible photo", "picture": "Camera's picture"}


class Beside(QObject):
    """It paints the camera's own pictures. Another run's `frame` is for the viewer to paint."""

    changed = Signal()

    def __init__(self, session: Session, main: Canvas) -> None:
        super().__init__(main)
        self._session, self._main = session, main
        self._other = FrameCache(session.jobs, self)
        self._offered: list[str] = []
        self.canvas = Canvas("Second picture")
        self.choice = ChoiceField(name="Second picture")
        self.choice.setMinimumContentsLength(13)
        self.choice.edited.connect(self._follow)
        self._other.opened.connect(self._fetch)
        self._other.decoded.connect(self._announce)
        session.changed.connect(self._follow)
        session.frame_cache.opened.connect(self._probe)
        session.frame_cache.decoded.connect(self._fetch)
        main.box.sigRangeChanged.connect(self._match_view)
        self._probe()

    @property
    def frame(self) -> Frame | None:
        """The other run's frame; in ΔT mode less that run's own baseline."""
        return self._other.current_corrected

    def _probe(self) -> None:
        """Offer only the pictures that this sequence has."""
        sequence = self._session.frame_cache.sequence

        def work(_: object) -> list[str]:
            return [kind for kind in _OWN if sequence and getattr(sequence, kind)(0) is not None]

        def offer(kinds: list[str]) -> None:
            self._offered = kinds
            self._follow()

        self._session.jobs.start((self, "probe"), work, offer, lambda _: offer([]))

    def _follow(self) -> None:
        others = {
            setup.place: setup
            for setup in self._session.study.setups()
            if setup.camera.has_frames and setup.place != self._session.place
        }
        choices: dict[object, str] = {
            None: "Side by side…",
        }
        choices |= {kind: _OWN[kind] for kind in self._offered}
        self.choice.set_choices(choices | {place: s.title for place, s in others.items()})
        self.choice.setVisible(self.choice.count() > 1)
        chosen = self.choice.value()
        self.choice.setItemText(0, "One picture" if chosen else choices[None])
        self.canvas.setVisible(chosen is not None)
        mode = {"baseline_frame": self._session.camera.baseline_frame}
        self._other.open(others[chosen].camera.changed(**mode) if chosen in others else None)
        self._fetch()

    def _fetch(self) -> None:
        frame_cache, chosen, other = (
            self._session.frame_cache,
            self.choice.value(),
            self._other.sequence,
        )
        sequence, index = frame_cache.sequence, frame_cache.frame_index
        if sequence is None or index >= len(sequence):
            return
        if other:
            self._other.seek(int(np.abs(other.times - sequence.times[index]).argmin()))
        elif chosen in _OWN and not self._session.jobs.is_busy(self):

            def show(picture: Rgb | None) -> None:
                if self.choice.value() == chosen:
                    self._show_own(picture)
                if (frame_cache.sequence, frame_cache.frame_index, self.choice.value()) != (
                    sequence,
                    index,
                    chosen,
                ):
                    self._fetch()

            read = getattr(sequence, chosen)
            self._session.jobs.start(self, lambda _: read(index), show, lambda _: show(None))

    def _show_own(self, picture: Rgb | None) -> None:
        self.canvas.show_picture(picture, self._main.orientation)

    def _announce(self) -> None:
        if self._other.frame is None:
            self._show_own(None)
        self.changed.emit()

    def _match_view(self) -> None:
        if self.canvas.isVisible() and self.canvas.shape == self._main.shape:
            self.canvas.box.setRange(self._main.box.viewRect(), padding=0)
