"""The whole report, section by section, in no format yet."""

from pathlib import Path

from thermovision.core.findings import Cell, Table
from thermovision.core.version import __version__
from thermovision.modelling.registry import find_model
from thermovision.pipeline.provenance import Origin
from thermovision.pipeline.results import Results
from thermovision.report.answer import answer_section
from thermovision.report.blocks import Block, Bullets, Heading, Listing, Section, from_findings
from thermovision.report.films import budgets_section, films_section, panel_section
from thermovision.report.runs import camera_section, specimen_section
from thermovision.study.storage import study_text

_ALIGNMENT = (
    "The camera's curve is laid on the contact sensor's by least squares, with a free bias and "
    "gain. Flagged frames, and frames whose region is largely unknown or clipped, are left out."
)
_POOLING = (
    "Every ± is an expanded uncertainty (k = 2, about 95 %). Repeats are averaged. Their scatter, "
    "pooled over like specimens and widened by Student's t, is combined with the tolerances as the "
    "GUM prescribes; with no repeats, the fit's own scatter stands in, allowing for correlated "
    "residuals. A tolerance that specimens share cancels in their difference."
)
_FILMS = (
    "A film's resistance is fitted with the block held at the reference's values, or else at "
    "the study's, whose uncertainty is carried through. Pairs are tested by Tukey and Kramer's "
    "method, so equal films are called different in one study in twenty, however many there are."
)
_CELL = (
    "The cell absorbs {absorptance:g} of the light and converts {efficiency:g} at 25 °C, less "
    "{temperature_coefficient:g} of that for each kelvin. The rest leaves through the film on both "
    "faces and a surface loss of {surface_loss:g} W/(m²·K). The films are taken to pass light "
    "equally."
)


def outline(results: Results) -> list[Section]:
    sections = [
        answer_section(results),
        films_section(results),
        camera_section(results),
        panel_section(results),
        Section("Analyses", [b for each in results.analyses for b in from_findings(each)]),
        _warnings(results),
        _calibration(results),
        *map(specimen_section, results.specimens),
        budgets_section(results),
        _method(results),
        _repeating(results),
    ]
    return [section for section in sections if section.blocks]


def origins(results: Results) -> list[tuple[str, Origin]]:
    """Every file and folder that was read, with what it belongs to."""
    found = [
        (run.setup.title, side.origin)
        for run in results.runs
        for side in (run.camera, run.contact)
        if side
    ]
    return found + ([("Panel", results.panel.origin)] if results.panel else [])


def shown_path(path: Path, results: Results) -> str:
    """As the study file has it, so that a report gives away no more of the disk than that."""
    folder = results.folder
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def _warnings(results: Results) -> Section:
    blocks: list[Block] = []
    if results.errors:
        blocks += ["These could not be read or fitted:", Bullets(results.errors, alert=True)]
    if results.warnings:
        blocks.append(Bullets(results.warnings))
    return Section("Warnings", blocks or ["There are none."])


def _calibration(results: Results) -> Section:
    footages = [(run.setup.title, run.camera) for run in results.runs if run.camera]
    if not footages:
        return Section("Calibration", [])
    rows: list[list[Cell]] = []
    for title, camera_result in footages:
        found = camera_result.calibration.quantities if camera_result.calibration else {}
        sizes = [
            found[name].value if name in found else None
            for name in ("resolution", "pixel_uncertainty")
        ]
        rounded = [size and float(f"{size:.2g}") for size in sizes]
        flagged = sum(map(bool, camera_result.measurement.flags))
        count = len(camera_result.measurement.time)
        rows.append(
            [
                title,
                camera_result.info.get("Format"),
                count,
                flagged,
                camera_result.time_source,
                *rounded,
            ]
        )
    headings = [
        "Run",
        "Format",
        "Frames",
        "Flagged",
        "Times from",
        "Resolution (K)",
        "Pixel uncertainty (K)",
    ]
    blocks: list[Block] = [Table("The sequences", headings, rows)]
    for title, camera_result in footages:
        if camera_result.calibration:
            blocks += from_findings(camera_result.calibration, f"Colour to temperature ({title})")
            break
    return Section("Calibration", blocks)


def _method(results: Results) -> Section:
    blocks: list[Block] = []
    blocks += [_ALIGNMENT] if any(run.agreements for run in results.runs) else []
    blocks += [_POOLING]
    if any(specimen.film for specimen in results.specimens):
        blocks += [_FILMS, _CELL.format(**results.study.cell.model_dump())]
    for name in dict.fromkeys(fit.model for run in results.runs for fit in run.fits.values()):
        model = find_model(name)
        blocks += [Heading(f"The model {name}"), model.summary, *model.description.split("\n\n")]
    return Section("Method", [block for block in blocks if block])


def _repeating(results: Results) -> Section:
    rows: list[list[Cell]] = [
        [shown_path(origin.path, results), origin.files, origin.sha256]
        for _, origin in origins(results)
    ]
    blocks: list[Block] = [
        f"Made by Thermovision {__version__}. To repeat it, save the settings below as study.toml "
        "beside the files, and run: thermovision report study.toml -o report.pdf"
    ]
    if rows:
        headings = ["File or folder", "Files", "SHA-256 of their bytes, in the frames' order"]
        blocks.append(Table("What was read", headings, rows))
    settings = Listing(study_text(results.study, results.folder))
    return Section("To repeat this", [*blocks, Heading("Settings"), settings])
