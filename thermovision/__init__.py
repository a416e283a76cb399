"""Thermovision: from thermographs and a thermocouple log to thermal properties.

The names in `__all__`, which `__init__.pyi` lists, are the whole public API. Every module beneath
is private.
"""

import lazy_loader

# So that `thermovision --help` loads no numerical library.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
