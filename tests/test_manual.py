"""The manual's examples run, and its links lead somewhere."""

import re
import shutil
from pathlib import Path

import pytest

import thermovision
from thermovision.study.storage import parse_study

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.filterwarnings("ignore::thermovision.DataWarning")
def test_the_python_examples_run(example, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(example.parent, tmp_path / "example"))
    names = {}
    for code in blocks("python.md", "python"):
        exec(code, names)
    assert "conductivity" in names["result"]._repr_html_().lower()
    assert "Clear EVA" in names["report"]._repr_html_()


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in thermovision.__all__ if not re.search(rf"`{name}\b", page)] == []


def test_the_study_file_example_opens(tmp_path):
    (text,) = blocks("study.md", "toml")
    assert parse_study(text, tmp_path / "study.toml").specimen[1].film.thickness == 0.0004


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
