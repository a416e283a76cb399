"""Calling a plugin's code: its warnings are collected, and its failures name it."""

import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.progress import Cancelled
from thermovision.modelling.contract import Model, Parameter, Signal, Values
from thermovision.modelling.values import Inputs, missing_values


class _Listener:
    """Gives each thread its own warnings.

    `warnings.catch_warnings` changes the whole process, so overlapping threads would undo each
    other's. Here the first to come opens one for all, and the last to go closes it.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._heard: dict[int, list[list[str]]] = {}  # by thread, the innermost call last
        self._catcher = ExitStack()

    @contextmanager
    def listening(self) -> Iterator[list[str]]:
        thread = threading.get_ident()
        heard: list[str] = []
        with self._lock:
            if not self._heard:
                self._open()
            self._heard.setdefault(thread, []).append(heard)
        try:
            yield heard
        finally:
            with self._lock:
                self._heard[thread].pop()
                if not self._heard[thread]:
                    del self._heard[thread]
                if not self._heard:
                    self._catcher.close()

    def _open(self) -> None:
        self._catcher.enter_context(warnings.catch_warnings(action="always", category=UserWarning))
        show_as_usual = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any) -> None:
            calls = self._heard.get(threading.get_ident())
            if calls and issubclass(category, UserWarning):
                said = message.args[0] if isinstance(message, Warning) and message.args else message
                calls[-1].append(said if isinstance(said, Diagnostic) else str(message))
            else:
                show_as_usual(message, category, *place)

        warnings.showwarning = show  # type: ignore[assignment]


listening = _Listener().listening


@contextmanager
def calling(model: Model, extra: Sequence[Parameter] = ()) -> Iterator[list[str]]:
    """Around any code of `model`. Gives the list that its warnings go to."""
    try:
        with listening() as heard, np.errstate(all="ignore"):
            yield heard
    except InputError as error:
        error.source = error.source or model.name
        raise
    except Cancelled:
        raise
    except (Exception, SystemExit) as error:
        declared: list[Parameter | Signal] = [*model.parameters, *extra, *model.inputs]
        absent = [each for each in declared if _is_lookup_of(each.name, error)]
        if absent:
            raise missing_values(model, absent) from error
        if isinstance(error, ZeroDivisionError):
            remedy = "Check for a value of 0 among those given to it."
            raise InputError(
                model.name, "The model divides by zero (ZeroDivisionError).", remedy
            ) from error
        cause = f"The model failed ({type(error).__name__}: {error})."
        remedy = "Check the values given to it; if they are sound, tell the model's author."
        raise InputError(model.name, cause, remedy) from error


def _is_lookup_of(name: str, error: BaseException) -> bool:
    return isinstance(error, KeyError) and error.args == (name,)


def evaluate(
    model: Model, time: Floats, values: Values, inputs: Inputs
) -> tuple[dict[str, Floats], tuple[str, ...]]:
    """Every output at `time`, and the model's warnings. `values` and `inputs` are complete."""
    with calling(model) as heard:
        result = model.function(time, **values, **inputs)
        named = result if isinstance(result, Mapping) else {model.outputs[0].name: result}
        outputs = {}
        for signal in model.outputs:
            if signal.name not in named:
                raise ValueError(f'it did not return its output "{signal.name}"')
            output = outputs[signal.name] = np.asarray(named[signal.name], dtype=float)
            if output.shape != time.shape:
                raise ValueError(f'"{signal.name}" has shape {output.shape}, not {time.shape}')
    return outputs, tuple(dict.fromkeys(heard))
