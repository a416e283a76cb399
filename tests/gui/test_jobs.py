import threading

import pytest

from tests.gui.driving import until
from thermovision.gui.state.jobs import Jobs


@pytest.fixture
def jobs():
    jobs = Jobs()
    yield jobs
    jobs.close()


def until_cancelled(progress):
    while True:
        progress.update(0.5)


def test_work_is_done_on_another_thread_and_delivered_on_this_one(jobs, qtbot):
    seen = []
    jobs.start(
        "a", lambda _: threading.get_ident(), lambda t: seen.extend([t, threading.get_ident()])
    )
    until(lambda: bool(seen))
    assert seen[0] != seen[1] == threading.get_ident()


def test_only_the_newest_job_of_a_key_delivers(jobs, qtbot):
    seen = []
    for work in (until_cancelled, lambda _: "skipped", lambda _: "newest"):
        jobs.start("a", work, seen.append)
    until(lambda: not jobs.active)
    assert seen == ["newest"]


def test_a_cancelled_job_is_dropped_even_if_it_finishes(jobs, qtbot):
    seen, may_end = [], threading.Event()
    jobs.start("a", lambda _: may_end.wait(), seen.append)
    jobs.cancel_all()
    assert not jobs.active
    with qtbot.waitSignal(jobs.changed, timeout=60_000):
        may_end.set()
    assert not seen


@pytest.mark.parametrize("error", [ZeroDivisionError("by zero"), SystemExit(3)])
def test_a_plugins_error_becomes_a_message(jobs, qtbot, error):
    def work(_):
        raise error

    with qtbot.waitSignal(jobs.failed, timeout=60_000) as failure:
        jobs.start("a", work, print)
    assert type(error).__name__ in failure.args[0].cause
