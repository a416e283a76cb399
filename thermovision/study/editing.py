"""Edits of a study. Each gives a new one, or raises an `InputError` and changes nothing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import count
from typing import Any, Literal, TypeVar, get_args

from thermovision.measure.regions import Region
from thermovision.study.document import Run, Scope, Setup, Specimen, Study

Place = tuple[int, ...]  # () is the study, (1,) its second specimen, (1, 0) that one's first run
TableName = Literal["camera", "contact", "model"]
Holder = TypeVar("Holder", bound=Scope)

# What is read off one run's own files, and so holds for no other run.
OF_ONE_RUN = ("path", "offset", "references", "scales", "heating", "segment")


class Reach(IntEnum):
    """Which runs an edit is for: the depth of the level that it is written at."""

    STUDY = 0
    SPECIMEN = 1
    RUN = 2


@dataclass(frozen=True)
class _Setting:
    """A key of a table, or one entry of a key such as `values`, which merges entry by entry."""

    table: TableName
    key: str
    entry: str | None = None

    def read(self, scope: Any) -> Any:
        value = getattr(scope, self.table).given().get(self.key)
        return value if self.entry is None else (value or {}).get(self.entry)

    def write(self, scope: Holder, value: Any) -> Holder:
        if value is None and self.read(scope) is None:
            return scope
        table = getattr(scope, self.table)
        if self.entry is not None:
            entries = getattr(table, self.key) | {self.entry: value}
            value = {name: each for name, each in entries.items() if each is not None} or None
        table = table.changed(**{self.key: value})
        return scope.changed(**{self.table: table if table.given() else None})


def change_settings(
    study: Study, place: Place, reach: Reach, table: TableName, changes: Mapping[str, Any]
) -> Study:
    """The study in which the run at `place` has `changes`, as have the others within `reach`.

    None takes a setting away. A table of values is given whole, and only the entries that differ
    are written. Another run that overrides a setting keeps its own.
    """
    current = study.setup(*place) if place else study
    for setting, value in _differences(current, table, changes):
        depth = Reach.RUN if setting.key in OF_ONE_RUN else reach
        study = _write(study, place, min(depth, len(place)), setting, value)
    return study


def change_regions(study: Study, place: Place, reach: Reach, regions: Sequence[Region]) -> Study:
    """`change_settings` for regions. What names one follows it when it is renamed or removed."""
    setup = study.setup(*place)
    old, new = ([region.name for region in each] for each in (setup.camera.regions, regions))
    names = dict(zip(old, new, strict=True)) if len(old) == len(new) else {n: n for n in new}
    camera = {key: names.get(getattr(setup.camera, key)) for key in ("region", "relative_to")}
    pairs = {names[name]: sensor for name, sensor in setup.contact.pairs.items() if name in names}
    study = change_settings(study, place, reach, "camera", camera | {"regions": regions or None})
    return change_settings(study, place, reach, "contact", {"pairs": pairs})


def change_tolerance(study: Study, specimen: int, name: str, tolerance: object) -> Study:
    """The study in which a specimen, and each of its runs, has this tolerance of `name`."""
    setting = _Setting("model", "tolerances", name)
    runs = range(len(study.specimen[specimen].run))
    routes: list[Place] = [(specimen, run) for run in runs]
    for route in routes or [(specimen,)]:
        study = _write(study, route, Reach.SPECIMEN, setting, tolerance)
    return study


def share_setting(study: Study, place: Place, table: TableName, key: str) -> Study:
    """The study in which every run has the `key` of the run at `place`, whatever it had."""
    setting = _Setting(table, key)
    value = setting.read(study.setup(*place))
    for setup in list(study.setups()):
        study = _write(study, setup.place, Reach.STUDY, setting, value)
    return study


@dataclass(frozen=True)
class Shortfall:
    """The runs within an edit's reach that it did not bring to the new value."""

    runs: tuple[Setup, ...]
    completed: Study | None  # with them changed too; None if the setting is always one run's


def shortfall(before: Study, after: Study, place: Place, reach: Reach) -> Shortfall | None:
    """What an edit of the run at `place` left out, or None if it reached every run."""
    if not place or [s.place for s in before.setups()] != [s.place for s in after.setups()]:
        return None
    old, new = before.setup(*place), after.setup(*place)
    within = [setup for setup in after.setups() if setup.place[:reach] == place[:reach]]
    missed: dict[Place, Setup] = {}
    completed = after
    for table in get_args(TableName):
        changes = dict.fromkeys(getattr(old, table).given()) | getattr(new, table).given()
        for setting, value in _differences(old, table, changes):
            for setup in (each for each in within if setting.read(each) != value):
                missed[setup.place] = setup
                if setting.key not in OF_ONE_RUN:
                    completed = _write(completed, setup.place, reach, setting, value)
    if not missed:
        return None
    return Shortfall(tuple(missed.values()), None if completed is after else completed)


def part(study: Study, place: Place) -> Any:
    """The study, specimen or run at `place`."""
    return part(_children(study)[place[0]], place[1:]) if place else study


def change_part(study: Study, place: Place, **changes: Any) -> Study:
    """Change a specimen's or run's own fields. The reference follows its specimen's name."""
    old = part(study, place)
    new = old.changed(**changes)
    if len(place) == 1 and study.reference == old.name:
        study = _replace(study.changed(reference=None), place, new)
        return study.changed(reference=None if new.film else new.name)
    return _replace(study, place, new)


def add_specimen(study: Study, name: str = "Specimen", runs: Iterable[Run] = ()) -> Study:
    name = unused_name(name, [specimen.name for specimen in study.specimen])
    specimen = Specimen(name=name).changed(run=tuple(runs) or None)
    return study.changed(specimen=(*study.specimen, specimen))


def add_run(study: Study, specimen: int, run: Run) -> Study:
    return change_part(study, (specimen,), run=(*study.specimen[specimen].run, run))


def remove(study: Study, place: Place) -> Study:
    if len(place) == 1 and study.reference == part(study, place).name:
        study = study.changed(reference=None)
    holder = part(study, place[:-1])
    kept = [child for index, child in enumerate(_children(holder)) if index != place[-1]]
    return _replace(study, place[:-1], _with_children(holder, kept))


def move_run(study: Study, place: Place, specimen: int) -> Study:
    """The run becomes the last of another specimen, and inherits from that one."""
    return add_run(remove(study, place), specimen, part(study, place))


def unused_name(name: str, taken: Iterable[str]) -> str:
    names = set(taken)
    numbered = (name if number == 1 else f"{name} {number}" for number in count(1))
    return next(candidate for candidate in numbered if candidate not in names)


def _differences(
    current: Any, table: TableName, changes: Mapping[str, Any]
) -> Iterator[tuple[_Setting, Any]]:
    old = getattr(current, table)
    new = old.changed(**changes)
    for key in changes:
        before, after = getattr(old, key), getattr(new, key)
        if isinstance(after, dict):
            for entry in before | after:
                if before.get(entry) != after.get(entry):
                    yield _Setting(table, key, entry), after.get(entry)
        elif before != after:
            yield _Setting(table, key), new.given().get(key)


def _write(scope: Holder, route: Place, depth: int, setting: _Setting, value: Any) -> Holder:
    """Write `depth` levels down `route`, and clear the levels beneath, which would hide it."""
    children = _children(scope)
    if depth <= 0:
        scope = setting.write(scope, value if depth == 0 else None)
    elif value is None and (inherited := setting.read(scope)) is not None:
        # A level cannot say "none", so the default moves down to those that keep it.
        scope = setting.write(scope, None)
        children = [
            setting.write(child, inherited) if setting.read(child) is None else child
            for child in children
        ]
    if not route:
        return scope
    children[route[0]] = _write(children[route[0]], route[1:], depth - 1, setting, value)
    return _with_children(scope, children)


def _replace(scope: Holder, route: Place, new: Any) -> Holder:
    if not route:
        return new
    children = _children(scope)
    children[route[0]] = _replace(children[route[0]], route[1:], new)
    return _with_children(scope, children)


def _children(scope: Scope) -> list[Any]:
    return list(scope.specimen if isinstance(scope, Study) else getattr(scope, "run", ()))


def _with_children(scope: Holder, children: list[Any]) -> Holder:
    key = "specimen" if isinstance(scope, Study) else "run"
    return scope.changed(**{key: tuple(children) or None})
