"""Steady conduction: with a measured power, against a reference, and along two rods."""

from thermovision_models.steady.bodies import BODIES
from thermovision_models.steady.rods import RODS

MODELS = [*BODIES, RODS]
