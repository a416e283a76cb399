"""One design for all of a study's analyses: the values that they have in common.

Analyses share a parameter that their models declare alike and that has a default, since a default
is what would otherwise stand in unnoticed. They also share what several analyses of one model
declare, such as its weather file. The study's own model is part of the same design.
"""

from typing import Any

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.findings import label
from thermovision.modelling.contract import Parameter
from thermovision.modelling.registry import models
from thermovision.study.document import Request, Study


def request_values(study: Study, request: Request) -> dict[str, Any]:
    """The values that an analysis runs with: its own, over those that `[model]` gives it."""
    given = study.model.values
    return {n: given[n] for n in _shared_with_model(study, request) if n in given} | request.values


def add_request(study: Study, model: str, name: str) -> Study:
    """The study with one more analysis, of the design that the others have."""
    request = Request(model=model, name=name)
    values = {
        key: value
        for other in reversed(study.analysis)
        for key, value in other.values.items()
        if key in _shared(request, other)
    }
    return study.changed(analysis=(*study.analysis, request.changed(values=values or None)))


def change_value(study: Study, index: int, name: str, value: object) -> Study:
    """The study in which analysis `index` has `value`, as has all that shares the parameter."""
    edited = study.analysis[index]
    if name in _shared_with_model(study, edited):  # kept there alone, so that edits there count
        values = _with(study.model.values, name, value)
        study, value = study.changed(model=study.model.changed(values=values)), None
    requests = tuple(
        each.changed(values=_with(each.values, name, value))
        if number == index or name in _shared(edited, each)
        else each
        for number, each in enumerate(study.analysis)
    )
    return study.changed(analysis=requests)


def share_design(study: Study, index: int) -> Study:
    """The study in which everything has the design of analysis `index`."""
    request = study.analysis[index]
    values = request_values(study, request)
    for name in _shareable(request):
        if name in values or any(name in each.values for each in study.analysis):
            study = change_value(study, index, name, values.get(name))
    return study


def design_warning(study: Study, request: Request) -> Diagnostic | None:
    """A warning if another analysis, or the study's model, has other values for what they share."""
    ours, declared = request_values(study, request), _shareable(request)
    rivals = [(request_values(study, each), _shared(request, each)) for each in study.analysis]
    rivals.append((study.model.values, _shared_with_model(study, request)))
    differing = [
        parameter.quantity.label
        for name, parameter in declared.items()
        if any(
            name in shared
            and theirs.get(name, parameter.default) != ours.get(name, parameter.default)
            for theirs, shared in rivals
        )
    ]
    if not differing:
        return None
    text = (
        f"Another part of the study uses a different design. It differs in: {', '.join(differing)}."
    )
    return Diagnostic(text, "different_designs", subject=label(request.name), setting="analysis")


def _shareable(request: Request) -> dict[str, Parameter]:
    model = models().loaded.get(request.model)
    if model is None:
        return {}
    own = [p for each in model.analyses if each.name == request.name for p in each.parameters]
    others = [p for each in model.analyses if each.name != request.name for p in each.parameters]
    with_default = [each for each in model.parameters if each.default is not None]
    return {each.name: each for each in (*with_default, *(p for p in own if p in others))}


def _shared(request: Request, other: Request) -> set[str]:
    theirs = _shareable(other)
    return {name for name, each in _shareable(request).items() if theirs.get(name) == each}


def _shared_with_model(study: Study, request: Request) -> set[str]:
    model = models().loaded.get(study.model.name or "")
    theirs = model.parameters if model else ()
    return {name for name, each in _shareable(request).items() if each in theirs}


def _with(values: dict[str, Any], name: str, value: object) -> dict[str, Any] | None:
    return {key: each for key, each in (values | {name: value}).items() if each is not None} or None
