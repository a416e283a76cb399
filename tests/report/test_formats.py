import io
import json
import re
import tempfile
import zipfile
from dataclasses import replace
from html import unescape

import numpy as np
import openpyxl
import pypdf
import pytest

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.findings import Table
from thermovision.pipeline.results import run_study
from thermovision.report.answer import answer
from thermovision.report.blocks import Bullets, Picture
from thermovision.report.export import Report
from thermovision.study.document import Study
from thermovision.study.storage import load_study, save_study

NAMES = ["=1+1", "<b>Černá</b>", "$x$", "#set"]


@pytest.fixture(scope="module")
def awkward(example):
    """The example under awkward names, with a camera in only one run, which keeps it quick."""
    study = load_study(example)
    specimens = [
        specimen.changed(
            name=name,
            run=[
                run.changed(name=NAMES[j], camera=run.camera if i == j == 0 else None)
                for j, run in enumerate(specimen.run)
            ],
        )
        for i, (name, specimen) in enumerate(zip(NAMES, study.specimen, strict=True))
    ]
    return study.changed(title="*Fólie* @x", reference=NAMES[0], specimen=specimens)


@pytest.fixture(scope="module")
def results(awkward):
    return run_study(awkward)


@pytest.fixture(scope="module")
def saved(results, tmp_path_factory):
    folder, report = tmp_path_factory.mktemp("reports"), Report(results)

    def save(name):
        report.save(folder / name)
        return folder / name

    return save


def test_the_first_page_answers_and_names_stay_text(saved):
    pages = [page.extract_text() for page in pypdf.PdfReader(saved("r.pdf")).pages]
    assert "“<b>Černá</b>” conducts heat best" in pages[0]
    assert all(name in pages[0] for name in [*NAMES, "*Fólie* @x"])
    whole = " ".join(pages)
    for part in ("Bland–Altman", "Where the heat goes", "Box counts", "budgets", "SHA-256"):
        assert part in whole


def test_the_page_is_self_contained_and_names_stay_text(saved):
    page = saved("r.html").read_text(encoding="utf-8")
    assert "<b>" not in page
    assert "<script" not in page
    assert all(name in unescape(page) for name in NAMES)
    assert {
        link[:5].rstrip("0123456789") for link in re.findall(r'(?:src|href)="([^"]*)', page)
    } == {
        "data:",
        "#s",
    }


def test_the_workbook_has_numbers_and_charts_and_no_formula(saved, results):
    path = saved("r.xlsx")
    book = openpyxl.load_workbook(path)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert set(NAMES) <= {cell.value for cell in cells}
    rows = {row[:3]: row[3] for row in book["Results"].iter_rows(values_only=True)}
    resistance = results.specimens[2].film.resistance.value
    assert rows["$x$", "contact", "film_resistance"] == pytest.approx(resistance, rel=1e-12)
    with zipfile.ZipFile(path) as archive:
        charts = [
            archive.read(name).decode() for name in archive.namelist() if "charts/chart" in name
        ]
    formulas = [found for chart in charts for found in re.findall("<c:f>(.*?)</c:f>", chart)]
    assert formulas
    assert all(formula.startswith("'Chart data'!") for formula in formulas)


def test_a_folder_gets_each_figure_and_series(awkward, tmp_path):
    bare = awkward.specimen[0]
    small = awkward.changed(specimen=[bare.changed(run=bare.run[1:])], panel=None, model=None)
    Report(run_study(small)).save(tmp_path / "figures")
    assert {file.suffix for file in (tmp_path / "figures").iterdir()} == {".png", ".svg", ".csv"}
    table = next((tmp_path / "figures").glob("001-*.csv")).read_text(encoding="utf-8-sig")
    assert table.startswith("Time from the start of heating (s),Contact sensor: Temperature (°C)")


def test_a_single_thermograph_is_shown_with_its_regions(tmp_path):
    np.save(tmp_path / "still.npy", np.tile(np.linspace(20.5, 30.5, 64), (48, 1)))
    run = {"camera": {"path": tmp_path / "still.npy"}}
    report = Report(run_study(Study.parse({"specimen": [{"name": "Cell", "run": [run]}]})))
    assert isinstance(report.sections[0].blocks[-1], Picture)
    blocks = [block for section in report.sections for block in section.blocks]
    (table,) = (b for b in blocks if isinstance(b, Table) and b.title.startswith("Regions"))
    assert table.rows[0][1:] == pytest.approx([25.5, 20.5, 30.5, 0, 0], abs=1e-4)


def test_equal_films_are_not_told_apart(awkward):
    bare, film = awkward.specimen[:2]
    twins = [film.changed(name=name, run=[run]) for name, run in zip("AB", film.run, strict=True)]
    text = answer(run_study(awkward.changed(specimen=[bare, *twins], panel=None)))[0]
    assert text == "The films cannot be told apart."


def test_a_reports_warnings_name_no_flag(results):
    doubt = Diagnostic("Say so (--contrast linear).", "equalising")
    sections = Report(replace(results, warnings=(doubt,))).sections
    said = [item for s in sections for b in s.blocks if isinstance(b, Bullets) for item in b.items]
    assert "Say so." in said
    assert not any("--" in item for item in said)


def test_a_report_needs_no_temporary_folder(results, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    for name in ("r.pdf", "r.xlsx"):
        Report(results, appendix=False).save(tmp_path / name)
    assert openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames
    assert pypdf.PdfReader(tmp_path / "r.pdf").pages


def test_a_failed_export_leaves_the_old_file(results, tmp_path, monkeypatch):
    path = tmp_path / "r.xlsx"
    path.write_text("old")
    monkeypatch.setattr("thermovision.report.workbook.workbook", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        Report(results).save(path)
    assert path.read_text() == "old"


def test_the_command_names_an_unreadable_run_in_report_and_status(awkward, run, tmp_path):
    bare = awkward.specimen[0]
    lost = bare.run[1].changed(name="lost", contact={"path": tmp_path / "gone.csv"})
    study = awkward.changed(specimen=[bare.changed(run=[bare.run[1], lost])], panel=None)
    save_study(study, tmp_path / "study.toml")
    done = run(
        "report", tmp_path / "study.toml", "-o", tmp_path / "r.json", "-o", tmp_path / "r.pdf"
    )
    assert done.exit_code == 2
    assert "gone.csv" in done.stderr
    report = json.loads((tmp_path / "r.json").read_bytes())
    assert report["specimens"][0]["contact"]["conductivity"]["value"] == pytest.approx(0.193, 0.005)
    assert "gone.csv" in report["errors"][0]
    first = pypdf.PdfReader(io.BytesIO((tmp_path / "r.pdf").read_bytes())).pages[0]
    assert "=1+1, lost" in first.extract_text()


@pytest.mark.parametrize(("output", "cause"), [("r.docx", ".docx"), ("no/r.pdf", "folder")])
def test_a_bad_output_is_refused_before_the_work(example, run, tmp_path, output, cause):
    done = run("report", example, "-o", tmp_path / output)
    assert (done.exit_code, done.stdout) == (2, "")
    assert cause in done.stderr
