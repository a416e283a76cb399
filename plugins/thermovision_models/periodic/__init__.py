"""Temperature waves: from a point, a line or a plane, and along a rod."""

from thermovision_models.periodic.rods import ANGSTROM, ROD
from thermovision_models.periodic.sources import SOURCES

MODELS = [*SOURCES, ROD, ANGSTROM]
