"""The appendix's record of how the results were made: calibration, method, files and settings."""

from pathlib import Path

from thermovision.core.findings import Cell, Table, label
from thermovision.core.version import __version__
from thermovision.modelling.registry import find_model
from thermovision.pipeline.provenance import Origin
from thermovision.pipeline.results import Results
from thermovision.report.blocks import Block, Heading, Listing, Section, from_findings
from thermovision.report.wording import quoted
from thermovision.study.storage import study_text

_ALIGNMENT = (
    "The camera's curve is aligned with the contact sensor's by least squares, with free bias and "
    "gain. Flagged frames, and frames whose region is largely unknown or clipped, are left out."
)
_POOLING = (
    "Every ± is an expanded uncertainty (k = 2, about 95 %). Repeats are averaged. Their scatter, "
    "pooled over like specimens and widened by Student's t, is combined with the tolerances as the "
    "GUM prescribes; with no repeats, the fit's own scatter stands in, allowing for correlated "
    "residuals. A tolerance that specimens share cancels in their difference."
)
_FILMS = (
    "The films' resistances come from one fit of all runs. Each source of error belongs to the "
    "rig, a film's material, a specimen, a mounting or a run, and is the same for all the runs "
    "that share it. Pairs are tested with the fit's covariance, allowing for their number, so "
    "that equal films are called different in about one study in twenty. A film cannot be "
    "separated from its own joints, unless one material is measured in several thicknesses."
)
_CELL = (
    "The cell absorbs {absorptance:g} of the light and converts {efficiency:g} at 25 °C, less "
    "{temperature_coefficient:g} of that for each kelvin. The rest leaves through the film on both "
    "faces and a surface loss of {surface_loss:g} W/(m²·K). A film's own absorptance "
    "and emissivity are used where the study gives them."
)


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


def calibration_section(results: Results) -> Section:
    filmed = [(run.setup.title, run.camera) for run in results.runs if run.camera]
    if not filmed:
        return Section("Calibration", [])
    rows: list[list[Cell]] = []
    for title, camera in filmed:
        found = camera.calibration.quantities if camera.calibration else {}
        sizes = [
            found[name].value if name in found else None
            for name in ("resolution", "pixel_uncertainty")
        ]
        rounded = [size and float(f"{size:.2g}") for size in sizes]
        flagged = sum(map(bool, camera.measurement.flags))
        count = len(camera.measurement.time)
        rows.append(
            [
                title,
                camera.info.get("Format"),
                count,
                flagged,
                camera.time_source,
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
    blocks: list[Block] = [Table("Recordings", headings, rows)]
    for title, camera in filmed:
        if camera.calibration:
            blocks += from_findings(camera.calibration, f"Colour to temperature ({title})")
            break
    return Section("Calibration", blocks)


def logs_section(results: Results) -> Section:
    """How the logs were read and prepared, with each remark once."""
    logs = [run for run in results.runs if run.contact]
    runs: dict[tuple[str, str], list[str]] = {}
    for run in logs:
        for item in run.contact.log.info.items() if run.contact else ():
            runs.setdefault(item, []).append(run.setup.title)
    rows: list[list[Cell]] = [
        [label(key), text, "all" if len(titles) == len(logs) else quoted(titles)]
        for (key, text), titles in runs.items()
    ]
    table = Table("How they were read and prepared", ["Step", "Result", "Runs"], rows)
    return Section("Logs", [table] if rows else [])


def method_section(results: Results) -> Section:
    blocks: list[Block] = []
    blocks += [_ALIGNMENT] if any(run.agreements for run in results.runs) else []
    blocks += [_POOLING] if any(run.fits for run in results.runs) else []
    if any(specimen.film for specimen in results.specimens):
        blocks += [_FILMS, _CELL.format(**results.study.cell.model_dump())]
    for name in dict.fromkeys(fit.model for run in results.runs for fit in run.fits.values()):
        model = find_model(name)
        blocks += [
            Heading(f"Model: {model.title or name} ({name})"),
            model.summary,
            *model.description.split("\n\n"),
        ]
    return Section("Method", [block for block in blocks if block])


def files_section(results: Results) -> Section:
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
        blocks.append(Table("Files read", headings, rows))
    settings = Listing(study_text(results.study, results.folder))
    return Section("Files and settings", [*blocks, Heading("Settings"), settings])
