"""Decorators for the few loops that are compiled. Importing numba is slow, so import this late."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba import njit

_COMMON = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any]) -> Any:
    """`function` compiled for calls from Python. It releases the GIL.

    Its machine code is kept on disk, unless the folder for that is full or read-only.
    """
    compiled: Any = njit(nogil=True, **_COMMON)(function)
    with suppress(RuntimeError):
        compiled.enable_caching()
        compiled._cache.save_overload = _unless_full(compiled._cache.save_overload)
    return compiled


def _unless_full(save: Callable[..., None]) -> Callable[..., None]:
    def attempt(*arguments: Any) -> None:
        with suppress(OSError):
            save(*arguments)

    return attempt


# Called only from other compiled code. Building no entry from Python halves the time to compile.
helper = njit(no_cpython_wrapper=True, **_COMMON)
# The same for inner loops, which allocate nothing and so need not count references.
inlined = njit(
    no_cpython_wrapper=True,
    _nrt=False,
    forceinline=True,
    fastmath={"contract", "reassoc", "nsz"},
    **_COMMON,
)
