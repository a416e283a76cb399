import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.files import write_text
from thermovision.core.findings import Findings
from thermovision.pipeline import cache as caching
from thermovision.pipeline.cache import Cache


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("THERMOVISION_HOME", str(tmp_path / "home"))


def is_computed(key, result=Findings("stored")):  # noqa: B008
    """Whether a new process would have to compute `key`."""
    calls = []
    Cache().get(key, lambda: calls.append(1) or result, stored=True)
    return bool(calls)


def test_a_frame_that_was_locked_is_read_next_time():
    locked = replace(Findings("x"), warnings=(Diagnostic("Locked.", "unreadable_frame"),))
    assert [is_computed("a", locked), is_computed("a"), is_computed("a")] == [True, True, False]


def test_a_file_replaced_with_the_same_size_and_times_is_read_again(tmp_path, monkeypatch):
    monkeypatch.setattr(caching, "_file_state", lambda file: (3,))
    frame = tmp_path / "frames" / "1.csv"
    frame.parent.mkdir()
    frame.write_text("1,2")
    assert [is_computed(frame.parent), is_computed(frame.parent)] == [True, False]
    frame.write_text("3,4")
    assert is_computed(frame.parent)


def test_an_upgraded_package_makes_results_stale(tmp_path, monkeypatch):
    monkeypatch.setattr(caching, "_program_stamp", caching._program_stamp.__wrapped__)
    monkeypatch.syspath_prepend(tmp_path)
    (old := tmp_path / "reader-1.0.dist-info").mkdir()
    assert [is_computed("a"), is_computed("a")] == [True, False]
    old.rename(tmp_path / "reader-1.1.dist-info")
    assert is_computed("a")


def test_the_fits_of_hundreds_of_runs_all_stay_in_memory():
    cache, calls = Cache(), []
    for key in [*range(3000)] * 2:
        cache.get(key, lambda: calls.append(1) or np.zeros(1000))
    assert len(calls) == 3000


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "home").write_text("a file where the folder should be")
    assert [is_computed("a"), is_computed("a")] == [True, True]


def test_a_save_removes_the_draft_that_a_kill_left(tmp_path):
    study = tmp_path / "work" / "study [1].toml"
    study.parent.mkdir()
    study.write_text("old")
    killed = (
        "import os, sys, pathlib; from thermovision.core.files import replacing\n"
        "with replacing(pathlib.Path(sys.argv[1])) as draft: draft.write_text('n'); os._exit(0)"
    )
    for _ in range(3):
        subprocess.run([sys.executable, "-c", killed, study], check=True)
        assert (study.read_text(), len([*study.parent.iterdir()])) == ("old", 2)
    write_text(study, "new")
    assert [*study.parent.iterdir()] == [study]
