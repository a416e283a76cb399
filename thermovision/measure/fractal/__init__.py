"""Box counting and its kin."""

from thermovision.measure.fractal.settings import FractalSettings

__all__ = ["FractalSettings"]
