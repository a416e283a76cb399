"""Page one says no more than the data do, and a report spoils nothing that it was made from."""

import shutil
from dataclasses import replace

import pytest

from tests.study.test_pipeline import logs_only, with_runs
from thermovision.core.errors import InputError
from thermovision.core.quantity import Quantity
from thermovision.pipeline.results import run_study
from thermovision.report import export
from thermovision.report.answer import answer, answer_section, answer_table
from thermovision.report.blocks import Bullets
from thermovision.report.camera_verdict import camera_verdict
from thermovision.study.storage import load_study


def with_first_run(results, **changes):
    specimen, *others = results.specimens
    runs = (replace(specimen.runs[0], **changes), *specimen.runs[1:])
    return replace(results, specimens=(replace(specimen, runs=runs), *others))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "The camera can be trusted"),
        ({"gain": Quantity(0.85, 0.01)}, "cannot stand in for the contact sensor in 1 of the 8"),
        ({"rmse": Quantity(0.3, 0.1, "K")}, "only roughly in 1 of the 8"),
        ({"bias": Quantity(-2.0, 0.1, "K")}, "Its bias runs from −2 K to"),
    ],
)
def test_the_camera_is_judged_by_its_worst_run(example_results, changes, said):
    agreement = replace(example_results.runs[0].agreements[0], **changes)
    assert said in camera_verdict(with_first_run(example_results, agreements=[agreement]))


def test_a_run_that_was_not_aligned_is_not_passed_over(example_results):
    verdict = camera_verdict(with_first_run(example_results, agreements=[]))
    assert "could not be aligned with the contact sensor in 1 of the 8 runs" in verdict


def test_page_one_names_a_film_that_is_missing_and_a_lack_of_repeats(example):
    study = logs_only(load_study(example))
    first = [s.changed(run=s.run[: s.name != "Clear EVA"]) for s in study.specimen]
    blocks = answer_section(run_study(study.changed(specimen=first))).blocks
    cautions = " ".join(next(block.items for block in blocks if isinstance(block, Bullets)))
    assert "Not ranked, for lack of a result: “Clear EVA”" in cautions
    assert "No specimen has repeated runs" in cautions


def test_the_table_counts_only_the_runs_behind_each_value(example, example_results):
    heater = {
        name: example_results.runs[2].fits["contact"].values[name] for name in ("power", "duration")
    }

    def lose_logs(run, place):
        lost = place in [(1, 0), (2, 0), (2, 1)]
        return run.changed(contact=None, model={"values": heater}) if lost else run

    rows = answer_table(run_study(with_runs(load_study(example), lose_logs))).rows
    counts = {row[0].partition(". ")[2]: row[1] for row in rows}
    assert (counts["Clear EVA"], counts["White backsheet (by camera)"]) == (1, 2)


def test_page_one_names_an_odd_run(example):
    study = logs_only(load_study(example))
    bare, clear, white, gel = study.specimen
    mixed = clear.changed(run=[*clear.run, white.run[0]])
    blocks = answer_section(run_study(study.changed(specimen=[bare, mixed, white, gel]))).blocks
    cautions = next(block.items for block in blocks if isinstance(block, Bullets))
    assert any("Clear EVA, Run 3" in each and "still count" in each for each in cautions)


def test_a_study_that_excludes_every_run_says_so(example):
    study = with_runs(logs_only(load_study(example)), lambda run, _: run.changed(exclude=True))
    assert answer(run_study(study))[0].startswith("Every run is excluded")


def test_bare_specimens_are_not_called_films(example):
    study = logs_only(load_study(example))
    bare = [specimen.changed(film=None) for specimen in study.specimen]
    text = " ".join(answer(run_study(study.changed(specimen=bare, reference=None))))
    assert "film" not in text
    assert "cell" not in text


def test_an_output_that_the_study_reads_is_refused(example, example_results, tmp_path):
    study = example_results.study
    log = shutil.copy(study.setup(0, 0).contact.path, tmp_path / "log.xlsx")
    moved = with_runs(study, lambda run, _: run.changed(contact={"path": log}))
    for output in (log, study.setup(0, 0).camera.path):
        with pytest.raises(InputError, match="The study reads it"):
            export.export(replace(example_results, study=moved), [tmp_path / "r.json", output])
    assert list(tmp_path.iterdir()) == [log]


def test_a_folder_holds_the_pictures_of_every_run(example_results, tmp_path, monkeypatch):
    monkeypatch.setattr(export, "render", lambda *_: b"")  # drawing them all is slow
    export.Report(example_results).save(tmp_path)
    assert len(list(tmp_path.glob("run-*-peak-rise.png"))) == len(example_results.runs)


def test_a_read_only_folder_is_refused_before_the_work(tmp_path, monkeypatch):
    monkeypatch.setattr(export.os, "access", lambda *_: False)  # root may write anywhere
    with pytest.raises(InputError, match="read-only"):
        export.check_output(tmp_path / "report.pdf")
