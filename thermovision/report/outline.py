"""The whole report, section by section: the answer, its evidence, and an appendix."""

from dataclasses import replace
from functools import partial

from thermovision.core.findings import Findings, Plot
from thermovision.pipeline.results import Results
from thermovision.report.answer import answer_section
from thermovision.report.assumptions import assumptions_section, budget_blocks
from thermovision.report.blocks import Block, Bullets, Section, for_readers, from_findings
from thermovision.report.field import field_section
from thermovision.report.films import comparison_section, panel_section, properties_section
from thermovision.report.fits import fit_plots
from thermovision.report.maps import maps_section
from thermovision.report.provenance import (
    calibration_section,
    files_section,
    logs_section,
    method_section,
)
from thermovision.report.runs import analysis_blocks, camera_section, specimen_section
from thermovision.report.runs_chart import runs_chart, study_charts


def outline(results: Results, appendix: bool = True) -> list[Section]:
    sections = [
        answer_section(results),
        comparison_section(results),
        assumptions_section(results),
        field_section(results),
        _curves(results),
        _analyses(results),
        maps_section(results),
        panel_section(results),
        warnings_section(results),
        *(replace(each, in_appendix=True) for each in (_appendix(results) if appendix else ())),
    ]
    return [replace(s, blocks=list(map(for_readers, s.blocks))) for s in sections if s.blocks]


def warnings_section(results: Results) -> Section:
    """Errors, and then the warnings from the gravest to the mere notes."""
    blocks: list[Block] = []
    if results.errors:
        blocks += ["These could not be read or fitted:", Bullets(results.errors, alert=True)]
    for severity, lead in (("serious", ""), ("warning", ""), ("note", "For information:")):
        if found := [each for each in results.warnings if each.severity == severity]:
            blocks += [*filter(None, [lead]), Bullets(found, alert=severity == "serious")]
    return Section("Warnings", blocks or ["There are none."])


def _appendix(results: Results) -> list[Section]:
    def the_rest(findings: Findings) -> bool:
        return not _is_evidence(results, findings)

    return [
        camera_section(results),
        properties_section(results),
        *(specimen_section(each, results.study.display, the_rest) for each in results.specimens),
        Section("Uncertainty budgets", budget_blocks(results) if results.assessment else []),
        calibration_section(results),
        logs_section(results),
        method_section(results),
        files_section(results),
    ]


def _has_films(results: Results) -> bool:
    return any(specimen.film for specimen in results.study.specimen)


def _curves(results: Results) -> Section:
    """Any other study has its runs and residuals on page one."""
    if not (results.study.report.chart or _has_films(results)):
        return Section("Curves", [])
    blocks: list[Block] = []
    for chart in study_charts(results):
        plot, notes = runs_chart(results, chart)
        blocks += [*[plot] * bool(plot.traces), " ".join(notes)]
    fitted = [run for run in results.runs if run.film_fits and not run.setup.excluded]
    residuals: list[Plot] = list(fit_plots(fitted))[1::2]
    return Section("Curves", [*blocks, *residuals[:2]])


def _analyses(results: Results) -> Section:
    blocks = [block for each in results.analyses for block in from_findings(each)]
    for specimen in results.specimens:
        blocks += analysis_blocks(specimen, partial(_is_evidence, results), f"{specimen.name}, ")
    return Section("Analyses", blocks)


def _is_evidence(results: Results, findings: Findings) -> bool:
    """Whether a fit's quick method stands before the appendix."""
    return bool(findings.quantities or findings.tables) and not _has_films(results)
