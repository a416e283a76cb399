import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from thermovision.cli.main import cli, use_one_thread_for_algebra
from thermovision.core.errors import InputError
from thermovision.gui.system import check_system

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
use_one_thread_for_algebra()

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(pluginmanager):
    """The earliest hook: pytest-qt would end the whole run if Qt cannot load."""
    try:
        check_system()
    except InputError as error:
        pluginmanager.set_blocked("pytest-qt")
        pluginmanager.register(SkipTheWindow(str(error)))


class SkipTheWindow:
    """Skips tests/gui, with the reason, before its conftest.py can import Qt."""

    def __init__(self, reason):
        self.reason = reason

    @pytest.hookimpl(tryfirst=True)
    def pytest_make_collect_report(self, collector):
        if collector.path != Path(__file__).with_name("gui"):
            return None
        why = str(collector.path), None, self.reason
        return pytest.CollectReport(collector.nodeid, "skipped", why, [])


@pytest.fixture(scope="session", autouse=True)
def _own_folders(tmp_path_factory):
    """Keeps the tests away from the user's plugins, cache and window settings."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("THERMOVISION_HOME", str(home))
        yield


@pytest.fixture(scope="session")
def samples():
    """The folder of real camera and logger files, which belong to other people."""
    folder = os.environ.get("THERMOVISION_SAMPLES")
    if not folder:
        pytest.skip("needs the real sample files: set THERMOVISION_SAMPLES to their folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def run():
    """Runs the command line in this process; the result has exit_code, stdout and stderr."""
    return lambda *words: CliRunner().invoke(cli, list(map(str, words)), catch_exceptions=False)


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """A small simulated campaign's study file. Copy its folder before changing anything in it."""
    from thermovision.study.example import Campaign, write_example

    campaign = Campaign(repeats=2, frames=36, interval=12.0)
    return write_example(tmp_path_factory.mktemp("example") / "měření", campaign)


@pytest.fixture(scope="session")
def example_results(example):
    from thermovision.pipeline.results import run_study
    from thermovision.study.storage import load_study

    return run_study(load_study(example))
