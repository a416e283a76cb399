"""Slow work on other threads, with its outcome handed back on the window's."""

import logging
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from secrets import token_hex
from textwrap import shorten
from threading import Event, Thread
from time import monotonic
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from thermovision.core.errors import InputError
from thermovision.core.progress import Cancelled, Progress
from thermovision.gui.log_file import log_path

Result = TypeVar("Result")

_GIVING_WAY = 0.15  # s for which long work slows down, after each `give_way`
_PAUSE = 0.03  # s, at each report of its progress meanwhile


@dataclass(eq=False)
class Job:
    key: Hashable
    text: str  # empty for work that is too quick to mention
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    failed: Callable[[InputError], object]
    fraction: float = 0.0
    stop: Event = field(default_factory=Event)
    name: str = field(default_factory=token_hex)
    thread: Thread | None = None
    outcome: Any = None

    @property
    def wanted(self) -> bool:
        return not self.stop.is_set()


class Jobs(QObject):
    """Runs one job for each key. A newer job cancels the older, whose outcome is dropped."""

    changed = Signal()  # a job began, ended or was cancelled
    failed = Signal(object)  # the InputError of a job that has no `failed` of its own
    _ended = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._running: dict[Hashable, Job] = {}
        self._waiting: dict[Hashable, Job] = {}
        self._slow_until = 0.0
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        key: Hashable,
        work: Callable[[Progress], Result],
        done: Callable[[Result], object],
        failed: Callable[[InputError], object] | None = None,
        text: str = "",
    ) -> None:
        """Run `work`, which must touch no widget. A job with a `text` shows in the status bar."""
        self.cancel(key)
        self._waiting[key] = Job(key, text, work, done, failed or self.failed.emit)
        self._launch(key)
        self.changed.emit()

    def cancel(self, key: Hashable) -> None:
        if self.is_busy(key):
            self._waiting.pop(key, None)
            if job := self._running.get(key):
                job.stop.set()
            self.changed.emit()

    def cancel_all(self) -> None:
        for job in self.active:
            self.cancel(job.key)

    def give_way(self) -> None:
        """Slow long work for a moment: the user is waiting for something else."""
        self._slow_until = monotonic() + _GIVING_WAY

    def is_busy(self, key: Hashable) -> bool:
        return any(job.key == key for job in self.active)

    @property
    def active(self) -> list[Job]:
        """The jobs whose outcome is still wanted."""
        return [job for job in (*self._running.values(), *self._waiting.values()) if job.wanted]

    def close(self) -> None:
        """Cancel everything, and wait for the threads to end."""
        self.cancel_all()
        while self._running:
            _, job = self._running.popitem()
            assert job.thread
            job.thread.join()

    def _launch(self, key: Hashable) -> None:
        if key in self._waiting and key not in self._running:
            job = self._running[key] = self._waiting.pop(key)
            job.thread = Thread(target=self._work, args=(job,), name="thermovision job")
            job.thread.start()

    def _work(self, job: Job) -> None:
        def listen(fraction: float, text: str) -> None:
            job.fraction, job.text = fraction, job.text and (text or job.text)
            # Not a low priority: a worker that is kept off its core still holds Python's lock.
            if monotonic() < self._slow_until:
                job.stop.wait(_PAUSE)

        try:
            job.outcome = job.work(Progress(listen, job.stop))
        except Cancelled:
            job.stop.set()
        except (Exception, SystemExit) as error:  # a reader or a plugin must not end the program
            job.outcome = _Failure(as_input_error(error).with_traceback(None))
        self._ended.emit(job.name)

    def _deliver(self, name: str) -> None:
        job = next((job for job in self._running.values() if job.name == name), None)
        if job is None:
            return
        # Once its thread is gone, the widgets that the job refers to are let go of on this one.
        assert job.thread
        job.thread.join()
        del self._running[job.key]
        self._launch(job.key)
        try:
            if job.wanted and isinstance(job.outcome, _Failure):
                job.failed(job.outcome.error)
            elif job.wanted:
                job.done(job.outcome)
        finally:
            self.changed.emit()


@dataclass(frozen=True)
class _Failure:
    error: InputError


def as_input_error(error: BaseException) -> InputError:
    """Any error as a message. One that nobody foresaw also goes to the log, whole."""
    if isinstance(error, InputError):
        return error
    logging.getLogger("thermovision").error("Unexpected error", exc_info=error)
    what = shorten(f"{type(error).__name__}: {error}", 240)
    cause = f"Something unexpected went wrong ({what})."
    remedy = f"Your study is unchanged. If this recurs, please report it with {log_path()}."
    return InputError(None, cause, remedy)
