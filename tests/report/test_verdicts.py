"""Page one's claims, on rankings and curves whose right reading is known."""

from dataclasses import replace

import numpy as np
import pytest

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.quantity import Quantity
from thermovision.core.series import Series
from thermovision.measure.agreement import compare
from thermovision.pipeline.estimates import Estimate, error
from thermovision.pipeline.ranking import rank
from thermovision.pipeline.results import run_file
from thermovision.report.answer import answer, answer_section
from thermovision.report.blocks import Bullets
from thermovision.report.camera_verdict import camera_verdict
from thermovision.report.film_verdict import ranking_evidence, ranking_headline
from thermovision.report.outline import outline
from thermovision.report.runs_chart import runs_chart
from thermovision.study.example import EXAMPLES
from thermovision.study.report import Chart


def ranked(*resistances):
    """In 10⁻³ m²·K/W, each with a standard uncertainty of 0.1 of its own."""
    estimates = {
        name: Estimate(1e-3 * (value + 0.1 * error(name)), "m²·K/W")
        for name, value in zip("ABCD", resistances, strict=False)
    }
    return rank("film_resistance", estimates, lower_is_better=True)


@pytest.mark.parametrize(
    ("resistances", "headline", "evidence"),
    [
        ((1, 2, 3), "“A” conducts heat best.", "is significant"),
        ((1, 2, 2.1), "“A” conducts heat best.", "“B” and “C” cannot be told apart"),
        ((1, 1.1, 1.2), "The films cannot be told apart.", "their order may be chance"),
        ((1, 1.1, 3), "“A” and “B” cannot be told apart. They conduct heat better", "may be equal"),
        ((1, 1.25, 1.5), "No film is shown to be best", "“C” is significantly worse than “A”."),
    ],
)
def test_the_headline_claims_only_significant_differences(resistances, headline, evidence):
    assert ranking_headline(ranked(*resistances), "film").startswith(headline)
    assert evidence in ranking_evidence(ranked(*resistances))


def test_only_known_optics_let_a_film_keep_a_cell_coolest(example_results):
    assert "coolest" not in " ".join(answer(example_results))
    study, specimens = example_results.study, list(example_results.specimens)
    optics = {"absorptance": 0.9, "emissivity": 0.9}
    described = [s.changed(film=s.film and s.film.changed(**optics)) for s in study.specimen]
    film = specimens[3].film
    cooler = replace(film.cell, temperature=Quantity(45.0, 0.1, "°C"))
    specimens[3] = replace(specimens[3], film=replace(film, cell=cooler))
    results = replace(example_results, study=study.changed(specimen=described), specimens=specimens)
    text = " ".join(answer(results))
    assert "“Clear EVA” conducts heat best" in text
    assert "“Silicone gel” keeps a cell coolest" in text


def alone(results, **changes):
    first = results.specimens[0]
    return replace(results, specimens=(replace(first, runs=(replace(first.runs[0], **changes),)),))


@pytest.mark.parametrize("seen", [lambda t: 0.3 * t / 100, lambda t: 5 * (t / 500) ** 3])
def test_sensors_at_different_points_are_not_said_to_agree(example_results, seen):
    time = np.arange(500.0)
    agreement = compare(Series(time, 20 + seen(time)), Series(time, 20 + time / 100))
    verdict = camera_verdict(alone(example_results, agreements=(agreement,)))
    assert "do not see the same temperature" in verdict


def test_the_camera_is_trusted_only_for_what_was_checked(example_results):
    assert "inherits its lag" in camera_verdict(example_results)
    calibrated = alone(example_results, warnings=(Diagnostic("", "not_independent", "note"),))
    assert "not independent" in camera_verdict(calibrated)
    assert "trusted" not in camera_verdict(calibrated)


def test_a_serious_warning_stands_under_the_headline(example_results):
    grave = Diagnostic("The radius is in millimetres.", "implausible_value", "serious")
    second = answer_section(replace(example_results, warnings=(grave,))).blocks[1]
    assert second == Bullets([grave], alert=True)


@pytest.mark.parametrize(
    ("job", "said"),
    [
        ("curve", ["“Glass-ceramic”: thermal diffusivity 1.9", "mm²/s", "V rms"]),
        ("recording", ["“bubble” stands out from “sound”"]),
    ],
)
def test_a_study_without_films_leads_with_its_own_result(tmp_path, job, said):
    paragraphs = answer(run_file(EXAMPLES[job](tmp_path)))
    assert paragraphs[0].startswith(said[0])
    assert all(part in " ".join(paragraphs) for part in said)


def test_a_chart_draws_the_chosen_curves_and_names_what_is_missing(example_results):
    chart = Chart(runs=("Bare PMMA", "Clear EVA, Run 2", "Gone"), sensors=("camera",))
    plot, notes = runs_chart(example_results, chart)
    assert [trace.label for trace in plot.traces] == [
        "Bare PMMA, Run 1",
        "Bare PMMA, Run 2",
        "Clear EVA, Run 2",
    ]
    assert all(2.5 < np.nanmax(trace.y) < 3.4 for trace in plot.traces)  # as simulated
    assert notes == ["There is no curve of “Gone” to draw."]


def test_the_evidence_and_the_warnings_stay_without_the_appendix(example_results):
    titles = [section.title for section in outline(example_results, appendix=False)]
    assert {"Result", "Comparison", "Curves", "Warnings"} <= set(titles)
    assert not [title for title in titles if title.startswith("Specimen")]
