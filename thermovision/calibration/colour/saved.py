"""A calibration as a JSON file, to be used again on other sequences."""

import json
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from thermovision.calibration.colour.bar import Bar
from thermovision.calibration.colour.settings import Box, Contrast, Curve, End, Unit
from thermovision.core.arrays import Rgb
from thermovision.core.errors import InputError, naming
from thermovision.core.files import write_text
from thermovision.core.settings import Settings

FORMAT = 1
_KIND = "thermovision calibration"
_Level = Annotated[float, Field(ge=0, le=255)]


class SavedCalibration(Settings):
    """The fields that `ColourSettings` has too mean the same, and give way to those."""

    scale: tuple[float, float] | None = None  # None if it changed from frame to frame
    scale_unit: Unit = "C"
    curve: Curve | None = None
    knots: tuple[tuple[float, float], ...] = ()
    contrast: Contrast | None = None
    curve_uncertainty: Annotated[float, Field(ge=0)] | None = None  # of the knots, over the span
    size: tuple[int, int]  # width and height of the pictures that the boxes are for
    colorbar: Box | None = None
    hot_end: End | None = None
    overlays: tuple[Box, ...] = ()
    palette_name: str = ""
    noise: Annotated[float, Field(ge=0, le=5)] = 0.0
    colours: tuple[tuple[_Level, _Level, _Level], ...]

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        rising = all(a[0] < b[0] and a[1] <= b[1] for a, b in pairwise(self.knots))
        if len(set(self.colours)) < 2 or len(self.knots) == 1 or not rising:
            raise ValueError("Its colours or its curve are damaged, so calibrate again")
        return self

    def shows_bar(self, picture: Rgb) -> bool:
        """Whether the picture has these colours in this box."""
        x, y, width, height = self.colorbar or (0, 0, 0, 0)
        rows, columns = picture.shape[:2]
        if not self.colorbar or x + width > columns or y + height > rows:
            return False
        line = Bar(self.colorbar).line(picture)[:: -1 if self.hot_end in ("top", "left") else 1]
        chosen = np.linspace(0, len(self.colours) - 1, len(line)).round().astype(int)
        return bool(np.abs(line - np.array(self.colours)[chosen]).mean() < 25)

    def save(self, path: Path) -> None:
        entries = {"kind": _KIND, "format": FORMAT, **self.model_dump(exclude_none=True)}
        lines = (f'  "{key}": {json.dumps(value)}' for key, value in entries.items())
        write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")

    @classmethod
    def load(cls, path: Path) -> Self:
        with naming(path):
            content = path.read_bytes()
        try:
            entries = json.loads(content)
        except (ValueError, RecursionError):
            entries = None
        if not isinstance(entries, dict) or entries.pop("kind", None) != _KIND:
            remedy = (
                "Save one from a calibrated recording "
                "(`thermovision calibrate SEQUENCE --scale LOW HIGH -o FILE`)."
            )
            raise InputError(path, "This is not a saved calibration.", remedy)
        if (found := entries.pop("format", None)) != FORMAT:
            cause = f"It is in calibration format {found}, and this version reads format {FORMAT}."
            raise InputError(path, cause, "Update Thermovision, or calibrate again.")
        return cls.parse(entries, path)
