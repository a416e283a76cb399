"""The report's section on fits of the whole picture."""

from thermovision.modelling.field_presentation import (
    field_note,
    field_strips,
    profile_plot,
    rms_plot,
)
from thermovision.modelling.trust import trust_tables
from thermovision.pipeline.results import Results
from thermovision.report.blocks import Block, Heading, Section, Strip


def field_section(results: Results) -> Section:
    """The pictures of each specimen's first such run, and how far that fit can be trusted."""
    blocks: list[Block] = []
    for specimen in results.specimens:
        fits = ((run, run.fits.get("camera")) for run in specimen.runs if not run.setup.excluded)
        found = [(run, fit, fit.field) for run, fit in fits if fit and fit.field]
        for run, fit, field in found[:1]:
            blocks += [Heading(run.setup.title)] * (len(results.runs) > 1)
            blocks.append(field_note(field))
            blocks += map(Strip, field_strips(field, results.study.display.orientation))
            blocks += [profile_plot(field), rms_plot(field), *trust_tables(fit)]
    return Section("The whole picture", blocks)
