"""The form that holds how pictures are shown."""

from typing import Any

from thermovision.calibration.palettes import PALETTES
from thermovision.core.findings import label
from thermovision.core.units import QuantityType
from thermovision.gui.widgets.fields import CheckField, ChoiceField, NumbersField
from thermovision.gui.widgets.forms import Form

_PALETTE_NAMES = {name: label(name) for name in PALETTES} | {"grey_r": "Grey, black hot"}
_ROTATIONS = {0: "None", 90: "90° clockwise", 180: "180°", 270: "90° anticlockwise"}


class DisplayForm(Form):
    """Its keys are those of `Display`."""

    def __init__(self, for_frames: bool) -> None:
        super().__init__()
        self.setMinimumWidth(340)
        self.put("palette", ChoiceField(_PALETTE_NAMES))
        if for_frames:
            self.put("unit", ChoiceField({"C": "°C", "K": "K", "F": "°F"}))
        tip = "The values at the ends of the colour bar. Automatic while empty."
        self.put("levels", NumbersField(("low", "high")), tip=tip)
        if for_frames:
            self.put("each_frame", CheckField(), "Automatic levels follow each frame")
        tip = "Pixels from one value to the other are painted green."
        self.put("isotherm", NumbersField(("from", "to")), "" if for_frames else "Highlight", tip)
        self.put("markers", CheckField(), "Mark the maximum and the minimum")
        if for_frames:
            tip = "They are at an end of the scale: red if too hot, cyan if too cold."
            self.put("mark_clipped", CheckField(), "Mark clipped pixels", tip)
        self.put("rotation", ChoiceField(_ROTATIONS))
        self.put("flip_horizontal", CheckField(), "Flip left to right")
        self.put("flip_vertical", CheckField(), "Flip top to bottom")

    def show_display(self, values: dict[str, Any], quantity: QuantityType) -> None:
        """Levels and isotherm are in the quantity's unit, and are shown in its display unit."""
        for key in ("levels", "isotherm"):
            for field in self.fields[key].fields:
                field.set_unit(quantity.unit, quantity.display_unit)
        self.show_values(values)
