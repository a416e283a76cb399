"""A small heater on a plate."""

from thermovision import Model

MODELS: tuple[Model, ...] = ()
