"""Box counting of the frame in view, and of every frame."""

from thermovision.gui.panels.fractals.panel import FractalPanel

__all__ = ["FractalPanel"]
