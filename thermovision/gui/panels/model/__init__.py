"""Choosing a model, giving it the rig's values, and what its fit finds."""

from thermovision.gui.panels.model.panel import ModelPanel

__all__ = ["ModelPanel"]
