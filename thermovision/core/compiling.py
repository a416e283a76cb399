"""Decorators for the few loops that are compiled. Importing numba is slow, so import this late."""

from numba import njit

_COMMON = {"error_model": "numpy", "no_cfunc_wrapper": True}

# Called from Python. It releases the GIL, and its machine code is kept on disk.
kernel = njit(cache=True, nogil=True, **_COMMON)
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
