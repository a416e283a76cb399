"""Box counting of the frame in view, and of every frame."""

from thermovision.gui.steps.measure.fractals.panel import FractalPanel

__all__ = ["FractalPanel"]
