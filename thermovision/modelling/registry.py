"""The installed models."""

from functools import cache

from thermovision.core.errors import unknown_name
from thermovision.core.plugins import Plugins, discover
from thermovision.modelling.contract import Model


@cache
def models() -> Plugins[Model]:
    return discover("models", Model)


def find_model(name: str) -> Model:
    found = models()
    if name in found.loaded:
        return found.loaded[name]
    error = unknown_name(None, "model", name, found.loaded)
    if found.broken:
        error.remedy += ' Some plugins failed to load: "thermovision models" gives their errors.'
    raise error
