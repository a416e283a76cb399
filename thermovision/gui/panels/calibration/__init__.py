"""From a camera's files to temperatures: colour bars, radiometry and the frames' times."""

from thermovision.gui.panels.calibration.panel import CalibrationPanel
from thermovision.gui.panels.calibration.subject import Subject

__all__ = ["CalibrationPanel", "Subject"]
