"""Whatever was released stays: every name in frozen/interface.json must still exist.

This is a promise about names, so here the expected values are our own, as released.
"""

import inspect
import json
import typing
from pathlib import Path

import pytest

import thermovision
from thermovision.cli.main import COMMANDS, cli
from thermovision.core.settings import Settings
from thermovision.study.document import Study

RELEASED = json.loads((Path(__file__).parent / "frozen" / "interface.json").read_bytes())


def python_names():
    """Each public name, with its arguments in their order."""
    for name in thermovision.__all__:
        yield name
        found = getattr(thermovision, name)
        is_built_by_users = name not in ("Fit", "Log", "Measurement", "Report", "Sequence")
        if getattr(found, "__module__", "").startswith("thermovision") and is_built_by_users:
            parameters = {} if name == "DataWarning" else inspect.signature(found).parameters
            for place, each in enumerate(parameters.values()):
                is_placed = each.kind is each.POSITIONAL_OR_KEYWORD
                yield f"{name}({place if is_placed else '*'}: {each.name})"


def flags():
    for name in COMMANDS:
        yield name
        options = (
            option for parameter in cli.get_command(None, name).params for option in parameter.opts
        )
        yield from (f"{name} {option}" for option in options if option.startswith("-"))


def study_keys(kind=Study):
    if inspect.isclass(kind) and issubclass(kind, Settings):
        for key, field in kind.model_fields.items():
            yield f"{kind.__name__.lower()}.{key}"
            yield from study_keys(field.annotation)
    for argument in typing.get_args(kind):
        yield from study_keys(argument)


def model_names():
    for name, model in thermovision.models().items():
        parts = model.parameters, model.inputs, model.outputs, model.derived, model.analyses
        yield from (f"{name} {each.name}" for part in parts for each in part)
        for analysis in model.analyses:
            yield from (f"{name} {analysis.name} {each.name}" for each in analysis.parameters)


def json_keys(value, path):
    if isinstance(value, dict) and value.keys() != {"value", "uncertainty", "unit"}:
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from json_keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from json_keys(item, path)


def output_names(run, example, results):
    folder = example.parent / "Bare PMMA" / "run 1"
    frames, scale = folder / "frames", ("--scale", 22, 28, "--interval", 12)
    fitting = "lumped.cooling", folder / "log.csv", "--channel", 4, "--sensor", "K"
    commands = {
        "info": (frames, *scale),
        "fractal": (frames / "IR020.jpg", *scale[:3]),
        "fit": (*fitting, "--cold-junction", 23, "--window", 250, 500),
    }
    for command, words in commands.items():
        yield from json_keys(json.loads(run(command, *words, "--json").stdout), command)
    yield from json_keys(thermovision.Report(results).to_json(), "report")
    header = run("measure", frames, *scale, "--fractal").stdout.splitlines()[0]
    yield from (f"measure {column}" for column in header.split(","))


@pytest.fixture(scope="module")
def present(run, example, example_results):
    return {
        "python": python_names(),
        "flags": flags(),
        "study": study_keys(),
        "models": model_names(),
        "outputs": output_names(run, example, example_results),
    }


@pytest.mark.parametrize("kind", RELEASED)
def test_no_released_name_has_gone(present, kind):
    assert RELEASED[kind]
    assert set(RELEASED[kind]) - set(present[kind]) == set()
