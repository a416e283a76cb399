"""The study file: TOML that can be typed by hand, and that keeps its comments through a save."""

import os
import re
import tomllib
from collections.abc import Callable, MutableMapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT

from thermovision.core.errors import InputError, naming
from thermovision.core.files import write_text
from thermovision.core.settings import Settings
from thermovision.modelling.registry import models
from thermovision.readers.text import decode
from thermovision.study.document import Study
from thermovision.study.typed_values import as_typed, in_si

FORMAT = 1
_LARGEST_FILE = 20_000_000
_UNQUOTED = re.compile(
    r"(\w+) *= *(-?\d+,\d+[^,}#\n]*|-?[\d.]+ *(?![eE][-+\d])[^\d\s.,}#_][^,}#\n]*)"
)
_TABLE_LISTS = ("specimen", "run", "analysis")


def load_study(path: Path) -> Study:
    """The study in the file `path`, or in the `study.toml` of that folder."""
    if path.is_dir():
        path = path / "study.toml"
    with naming(path):
        return parse_study(_read(path), path)


def parse_study(text: str, path: Path) -> Study:
    """The study that `text` would be if it were the file `path`."""
    try:
        data = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        data = _with_plain_backslashes(text)
        if not data:
            raise InputError(path, f"It is not valid TOML: {error}.", _remedy(text)) from None
    if _has_control_characters(data):
        data = _with_plain_backslashes(text) or data
    _check_format(data.pop("format", FORMAT), path)
    folder = path.absolute().parent
    try:
        study = Study.parse(in_si(data), path)
    except InputError as error:
        error.source = path  # and not the model whose value it is
        raise
    return map_paths(study, lambda written: _locate(written, folder))


def save_study(study: Study, path: Path, original: Path | None = None) -> None:
    """Write the study whole or not at all, keeping the comments of `original` (or of `path`)."""
    try:
        template = _read(original or path)
    except (OSError, InputError):
        template = ""
    write_text(path, study_text(study, path.absolute().parent, template))


def study_text(study: Study, folder: Path, template: str = "") -> str:
    """The study as a file in `folder`, laid out like `template` where that still fits."""
    relative = map_paths(study, lambda path: _relative(path, folder))
    data = {"format": FORMAT, **_plain(relative)}
    with suppress(InputError, ValueError):
        typed = tomllib.loads(template)
        data = as_typed(data, typed, _plain(parse_study(template, folder / "study.toml")))
    try:
        document = tomlkit.parse(template)
        _update(document, data)
        text = tomlkit.dumps(document)
        if tomllib.loads(text) == data:
            return text
    except (TOMLKitError, ValueError):
        pass  # the values matter more than the layout
    document = tomlkit.document()
    _update(document, data)
    return tomlkit.dumps(document)


def map_paths(study: Study, change: Callable[[Path], Path]) -> Study:
    """The study with `change` applied to every path in it, a model's file parameters too."""

    def visit(value: Any, key: str = "") -> Any:
        if isinstance(value, Settings):
            return value.model_copy(update={k: visit(v, k) for k, v in value.given().items()})
        if isinstance(value, tuple):
            return tuple(visit(item) for item in value)
        if key == "values" and isinstance(value, dict):
            return {
                name: change(Path(item)).as_posix() if _is_file(name, item) else item
                for name, item in value.items()
            }
        return change(value) if isinstance(value, Path) else value

    return visit(study)


def study_paths(study: Study) -> list[Path]:
    paths: list[Path] = []

    def note(path: Path) -> Path:
        paths.append(path)
        return path

    map_paths(study, note)
    return paths


def common_folder(study: Study) -> Path:
    try:
        return Path(os.path.commonpath([path.parent for path in study_paths(study)]))
    except ValueError:  # no files, or files on several drives
        return Path.cwd()


def _is_file(name: str, value: object) -> bool:
    return isinstance(value, str) and any(
        parameter.file and parameter.name == name
        for model in models().loaded.values()
        for declarer in (model, *model.analyses)
        for parameter in declarer.parameters  # type: ignore[attr-defined]
    )


def _read(path: Path) -> str:
    if path.stat().st_size > _LARGEST_FILE:
        raise InputError(path, "It is too large to be a study.", "Choose a study's .toml file.")
    return decode(path.read_bytes(), path).replace("\r\n", "\n").replace("\r", "\n")


def _remedy(text: str) -> str:
    """What to do about a file that is not TOML."""
    if found := _UNQUOTED.search(text):
        return f'Put a decimal comma or a unit between quotes: {found[1]} = "{found[2].strip()}".'
    return "Mend that line, or choose a study's .toml file."


def _with_plain_backslashes(text: str) -> dict[str, Any]:
    """The data if a lone backslash is itself, as in a Windows path typed between double quotes."""
    doubled = "\\\\".join(part.replace("\\", "\\\\") for part in text.split("\\\\"))
    try:
        return tomllib.loads(doubled)
    except (tomllib.TOMLDecodeError, RecursionError):
        return {}


def _has_control_characters(value: Any, key: str = "") -> bool:
    """Whether a path such as "data\\run1\\frames" was read as a return and a form feed."""
    if isinstance(value, dict):
        return any(_has_control_characters(item, name) for name, item in value.items())
    if isinstance(value, list):
        return any(_has_control_characters(item, key) for item in value)
    return key not in ("title", "name") and isinstance(value, str) and min(value or " ") < " "


def _check_format(version: object, path: Path) -> None:
    if isinstance(version, str) and version.isdecimal() and len(version) < 10:
        version = int(version)
    if isinstance(version, int) and version > FORMAT:
        cause = f"It is in format {version}, from a newer Thermovision; this one reads {FORMAT}."
        raise InputError(path, cause, "Update Thermovision. The file has not been changed.")
    if version != FORMAT:
        raise InputError(path, f"There is no study format {version!r}.", "Write format = 1.")


def _locate(written: Path, folder: Path) -> Path:
    return Path(os.path.normpath(folder / str(written).replace("\\", "/")))


def _relative(path: Path, folder: Path) -> Path:
    try:
        return Path(os.path.relpath(path, folder))
    except ValueError:  # on another drive
        return path


def _plain(value: Any) -> Any:
    if isinstance(value, Settings):
        return {
            key: _plain(item)
            for key, item in value.given().items()
            if item is not None and not (key in ("camera", "contact", "model") and _empty(item))
        }
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return value.as_posix() if isinstance(value, Path) else value


def _empty(value: Any) -> bool:
    return isinstance(value, Settings) and not value.given()


def _update(table: MutableMapping[str, Any], data: dict[str, Any], top: bool = True) -> None:
    """Make `table` equal `data`, touching only what differs."""
    for key in [key for key in table if key not in data]:
        del table[key]
    for key, value in sorted(data.items(), key=lambda item: item[0] not in ("format", "name")):
        old = table.get(key)
        if key in _TABLE_LISTS and value:
            tables = _matched(old if isinstance(old, AoT) else [], value)
            if not isinstance(old, AoT) or list(map(id, old)) != list(map(id, tables)):
                table[key] = AoT(tables)
        elif isinstance(value, dict) and isinstance(old, dict):
            _update(old, value, top=False)
        elif isinstance(value, dict) and top:
            _update(section := tomlkit.table(), value, top=False)
            table[key] = section
        elif old != value:
            table[key] = _inline(value)


def _matched(old: list[Any], entries: list[dict[str, Any]]) -> list[Any]:
    """A table for each entry: a specimen keeps its own, and its comments, when others go."""
    spare = list(old)
    wanted = {entry.get("name") for entry in entries}
    tables = []
    for entry in entries:
        named = [i for i, table in enumerate(spare) if table.get("name") == entry.get("name")]
        renamed = [i for i, table in enumerate(spare) if table.get("name") not in wanted]
        table = spare.pop((named or renamed)[0]) if named or renamed else tomlkit.table()
        _update(table, entry, top=False)
        tables.append(table)
    return tables


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(_inline(item) for item in value)
        return array.multiline(len(value) > 1 and isinstance(value[0], dict))
    return value
