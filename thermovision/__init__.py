"""Thermovision: from thermographs and a thermocouple log to thermal properties.

The names in `__all__` are the whole public API. Every module beneath is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from thermovision.core.version import __version__

if TYPE_CHECKING:
    from thermovision.core.arrays import Floats as Floats
    from thermovision.core.errors import InputError as InputError
    from thermovision.core.findings import Findings as Findings
    from thermovision.core.findings import Plot as Plot
    from thermovision.core.findings import Table as Table
    from thermovision.core.findings import Trace as Trace
    from thermovision.core.quantity import Quantity as Quantity
    from thermovision.core.sequence import Frame as Frame
    from thermovision.core.series import Series as Series
    from thermovision.modelling.contract import Analysis as Analysis
    from thermovision.modelling.contract import Case as Case
    from thermovision.modelling.contract import Derived as Derived
    from thermovision.modelling.contract import Model as Model
    from thermovision.modelling.contract import Parameter as Parameter
    from thermovision.modelling.contract import Signal as Signal
    from thermovision.modelling.contract import Values as Values
    from thermovision.readers.contract import Reader as Reader
    from thermovision.readers.contract import Recording as Recording

# Imported on first use, so that `thermovision --help` loads no numerical library.
_HOMES = {
    "core.arrays": ["Floats"],
    "core.errors": ["InputError"],
    "core.findings": ["Findings", "Plot", "Table", "Trace"],
    "core.quantity": ["Quantity"],
    "core.sequence": ["Frame"],
    "core.series": ["Series"],
    "modelling.contract": ["Analysis", "Case", "Derived", "Model", "Parameter", "Signal", "Values"],
    "readers.contract": ["Reader", "Recording"],
}

__all__ = ["__version__"]
__all__ += sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
