"""A study that release 1.0 saved, and the examples in its manual, run unchanged."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import thermovision
from thermovision.cli.main import cli
from thermovision.study.example import Campaign, write_example
from thermovision.study.storage import parse_study

FROZEN = Path(__file__).parent / "frozen" / "release-1.0"
EXAMPLES = (FROZEN / "examples.md").read_text(encoding="utf-8")

pytestmark = pytest.mark.filterwarnings("ignore::thermovision.DataWarning")


def blocks(language):
    found = re.findall(r"^```(\w*)\n(.*?)^```", EXAMPLES, re.DOTALL | re.MULTILINE)
    return [text for kind, text in found if kind == language]


def commands():
    """Each one's words, without the remark after it, a redirection or a closing "..."."""
    lines = "\n".join(blocks("")).replace("\\\n", " ").splitlines()
    lines = [re.sub(r"\s{2,}(?![\s-]).*| > .*| \.\.\.$", "", line) for line in lines]
    return [shlex.split(line)[1:] for line in lines if line.startswith("thermovision ")]


def test_every_command_is_still_understood():
    assert len(commands()) > 35
    for name, *words in commands():
        if command := cli.get_command(None, name):
            command.make_context(name, words)
        else:
            assert name.endswith(".toml")  # which opens the window


def test_every_piece_of_a_study_file_still_opens(tmp_path):
    for text in blocks("toml"):
        assert parse_study(text, tmp_path / "study.toml").given().keys() >= (
            tomllib.loads(text).keys() - {"format"}
        )


def test_its_study_and_the_examples_that_need_no_other_file_run(run, tmp_path, monkeypatch):
    demo = write_example(tmp_path / "demo", Campaign()).parent
    shutil.copy(FROZEN / "study.toml", demo)
    monkeypatch.chdir(demo)
    names = {}
    for code in blocks("python"):
        exec(code, names)
    specimens = names["report"].to_json()["specimens"]
    assert not names["report"].errors
    for specimen, (film, conductivity) in zip(
        specimens[1:], Campaign().films.values(), strict=True
    ):
        found = specimen["film_resistance"]
        assert abs(found["value"] - film.thickness / conductivity) < 2 * found["uncertainty"]
    assert isinstance(names["result"], thermovision.Fit)

    monkeypatch.chdir(tmp_path)
    shutil.copytree(demo / "Bare PMMA/run 1/frames", "frames")
    needs_nothing = "--times 0 0 1|efficiency_curve|reading|demo/Bare|report.xlsx|-o rig.json"
    runnable = [words for words in commands() if re.search(needs_nothing, " ".join(words))]
    assert len(runnable) == 6
    for words in runnable:
        assert run(*words).exit_code == 0, words
