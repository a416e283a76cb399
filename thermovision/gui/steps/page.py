"""What the panels share: following the session while in view, and work in the background."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, SignalInstance
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QSplitter, QTabWidget, QWidget

from thermovision.core.asides import sentences
from thermovision.core.errors import InputError
from thermovision.core.progress import Progress
from thermovision.gui.state.jobs import Jobs
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.findings import BlocksView
from thermovision.gui.widgets.parts import Later, fill, order_tabs, scrolling
from thermovision.gui.widgets.theme import GAP, MARGIN, named, text_label
from thermovision.study.editing import TableName

if TYPE_CHECKING:
    from thermovision.pipeline.runs import RunResult

Work = Callable[[Progress], Any]
_SIDE, _DIGIT = 330, 8  # pixels: the settings' width, while a digit is no wider than this


class Task:
    """Work whose outcome a panel shows. It is done again only when its inputs change."""

    def __init__(
        self,
        jobs: Jobs,
        done: Callable[[Any], object],
        cover: Cover | None,
        failed: Callable[[InputError], object] | None,
        text: str,
    ) -> None:
        self._jobs, self._done, self._failed = jobs, done, failed
        self._cover, self._text = cover, text
        self._inputs: object = None
        self._is_done = False

    @property
    def is_busy(self) -> bool:
        return self._jobs.is_busy(self)

    def run(self, inputs: object, work: Work) -> None:
        if inputs != self._inputs or not (self._is_done or self.is_busy):
            self._inputs = inputs
            self._start(work)

    def drop(self) -> None:
        """Stop, and forget what was done."""
        self._inputs, self._is_done = None, False
        self._jobs.cancel(self)

    def _start(self, work: Work) -> None:
        self._is_done = False
        self._jobs.start(self, work, self._deliver, self._refuse, self._text)
        if self._cover:
            self._cover.wait(lambda: self.is_busy, lambda: self._start(work))

    def _deliver(self, outcome: object) -> None:
        self._is_done = True
        if self._cover:
            self._cover.lift()
        self._done(outcome)

    def _refuse(self, error: InputError) -> None:
        self._is_done = True
        if self._cover:
            self._cover.say(sentences(error))
        if self._failed:
            self._failed(error)


class SessionPanel(QWidget):
    """`refresh` is called whenever the session changes in view, and on coming into view."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._tasks: list[Task] = []
        session.run_changed.connect(self._forget_old_files)
        self.follow(session.changed, session.run_changed)

    def refresh(self) -> None:
        raise NotImplementedError

    def follow(self, *signals: SignalInstance) -> None:
        for signal in signals:
            signal.connect(self.refresh_if_shown)

    def refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def task(
        self,
        done: Callable[[Any], object],
        cover: Cover | None = None,
        failed: Callable[[InputError], object] | None = None,
        text: str = "",
    ) -> Task:
        """`cover` veils the old outcome meanwhile, and shows an error in place of a new one."""
        self._tasks.append(Task(self.session.jobs, done, cover, failed, text))
        return self._tasks[-1]

    def change(self, table: TableName, key: str, value: object) -> bool:
        return self.session.edit(changing(key), table, **{key: value})

    def current_run(self, cover: Cover) -> "RunResult | None":
        """The run's results if they are up to date; otherwise `cover` waits for them."""
        session = self.session
        if session.run_is_current:
            return session.run
        cover.wait(lambda: session.is_busy, session.evaluate)
        return None

    def arrange(self, side: list[QWidget], main: QWidget, width: int = _SIDE) -> Cover:
        """Settings on the left, and what comes of them on the right. The cover is over both."""
        both, sheet = QWidget(), QWidget()
        cover, settings = Cover(both), scrolling(sheet, "Settings")
        fill(self, cover)
        larger_print = self.fontMetrics().horizontalAdvance("0") / _DIGIT
        settings.setFixedWidth(round(width * max(larger_print, 1)))
        layout = QHBoxLayout(both)
        layout.setSpacing(GAP // 2)
        layout.setContentsMargins(0, 0, GAP, 0)
        layout.addWidget(settings)
        layout.addWidget(main, 1)
        fill(sheet, *side, None, margin=MARGIN)
        order_tabs(sheet)
        return cover

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        for task in self._tasks:
            if task.is_busy and not event.spontaneous():
                task.drop()

    def _forget_old_files(self) -> None:
        if self.session.setup and self.session.run is None:
            for task in self._tasks:
                task.drop()


class BlocksPage(SessionPanel):
    """Blocks that are worked out in the background, beneath any `controls`."""

    def __init__(self, session: Session, name: str, *controls: QWidget, text: str = "") -> None:
        super().__init__(session)
        self.view = BlocksView(name)
        self.cover = Cover(self.view)
        self.blocks = self.task(self.view.show_blocks, self.cover, text=text)
        layout = fill(self, *controls, self.cover)
        layout.setContentsMargins(0, GAP if controls else 0, 0, 0)
        layout.setSpacing(0)
        layout.setStretchFactor(self.cover, 1)

    def say(self, text: str) -> None:
        self.blocks.drop()
        self.cover.say(text)

    def fresh_run(self) -> "RunResult | None":
        if not self.session.run_is_current:
            self.blocks.drop()
        return self.current_run(self.cover)


def changing(key: str) -> str:
    """What the Undo menu calls an edit of this setting."""
    return f"Change the {key.replace('_', ' ')}"


def with_entry(entries: Mapping[str, Any], name: str, value: object) -> dict[str, Any]:
    """None takes the entry away."""
    return {key: each for key, each in {**entries, name: value}.items() if each is not None}


def heading(text: str) -> QLabel:
    return text_label(text, "heading")


def hint(text: str = "", *, wide: bool = False) -> QLabel:
    """A `wide` one takes the spare room of its row."""
    label = text_label(text, "hint", wrap=True)
    label.setMinimumWidth(1)
    if wide:
        label.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    return label


def split(upper: QWidget, lower: QWidget, share: float, *, abreast: bool = False) -> QSplitter:
    """`share` is the first one's."""
    splitter = QSplitter(Qt.Orientation.Horizontal if abreast else Qt.Orientation.Vertical)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(GAP)
    splitter.setContentsMargins(0, 0 if abreast else GAP, 0, 0)
    splitter.addWidget(upper)
    splitter.addWidget(lower)
    splitter.setSizes([round(4000 * share), round(4000 * (1 - share))])
    return splitter


def tabs(name: str, pages: Mapping[str, QWidget | Callable[[], QWidget]]) -> QTabWidget:
    made = named(QTabWidget(), name)
    made.tabBar().setAccessibleName(name)
    for title, page in pages.items():
        made.addTab(Later(page), title)
    return made
