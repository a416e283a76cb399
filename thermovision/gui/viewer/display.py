"""How frames are painted: the choices, and the form that holds them."""

from dataclasses import dataclass

from thermovision.calibration.palettes import PALETTES
from thermovision.core.findings import label
from thermovision.gui.viewer.levels import Levels
from thermovision.gui.widgets.fields import CheckField, ChoiceField, NumberField, NumbersField
from thermovision.gui.widgets.forms import Form

_PALETTE_NAMES = {name: label(name) for name in PALETTES} | {"grey_r": "Grey, black hot"}


@dataclass(frozen=True)
class Display:
    """It changes only what is seen, never what is measured."""

    palette: str = "iron"
    levels: Levels | None = None  # automatic if None
    each_frame: bool = False  # whether automatic levels follow the frame, and not the whole run
    isotherm: Levels | None = None
    baseline: int | None = None  # the frame that is subtracted
    mark_clipped: bool = True


class DisplayForm(Form):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumWidth(320)
        self.put("palette", ChoiceField(_PALETTE_NAMES))
        self.put("levels", NumbersField(("low", "high")), tip="Automatic while empty.")
        self.put("each_frame", CheckField(), "Automatic levels follow each frame")
        tip = "Pixels from one temperature to the other are painted green."
        self.put("isotherm", NumbersField(("from", "to"), "°C"), tip=tip)
        frame = NumberField(placeholder="None", bounds=(0, float("inf")), whole=True)
        self.put("baseline", frame, "Subtract frame", "Shows the rise since that frame, from 0.")
        tip = "Clipped pixels are at an end of the scale. Unknown ones are always grey."
        self.put("mark_clipped", CheckField(), "Paint clipped pixels cyan", tip)
