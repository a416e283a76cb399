"""The files that every example has: logs, the study, and the true values behind them."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.delimited import write_rows
from thermovision.core.errors import InputError, naming
from thermovision.core.files import write_text
from thermovision.study.document import Study
from thermovision.study.storage import study_text

AMBIENT = 23.0  # °C
STUDY, TRUTH = "study.toml", "truth.json"
_HEADER = "# Simulated data, for trying Thermovision. truth.json has the values behind it.\n"


def claim_folder(folder: Path, names: Iterable[str]) -> None:
    """Makes `folder` ready for an example with these files, or raises if any would be lost."""
    truth = folder / TRUTH
    # A folder with our truth but no study is an example that was cut short.
    ours = truth.is_file() and b"simulated" in truth.read_bytes()
    taken = not ours and any((folder / name).exists() for name in (*names, TRUTH))
    if taken or (folder / STUDY).exists():
        cause = "It already holds a study or its files."
        raise InputError(folder, cause, "Choose a new folder, so that nothing is overwritten.")
    with naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
        write_text(truth, json.dumps({"simulated": True}))


def write_log(path: Path, columns: Mapping[str, Floats]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as stream:
        write_rows(stream, [["Simulated log"], columns])
        np.savetxt(stream, np.column_stack(list(columns.values())).round(6), "%.10g", ",")


def write_study(folder: Path, study: Mapping[str, Any], truth: Mapping[str, Any]) -> Path:
    """Finishes an example, and returns the path of its study."""
    text = json.dumps({"simulated": True, **truth}, indent=1, ensure_ascii=False)
    write_text(folder / TRUTH, text)
    write_text(folder / STUDY, _HEADER + study_text(Study.parse(study), folder))
    return folder / STUDY
