"""A surface's emissivity, from its known temperature."""

import math

import numpy as np

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.findings import Findings
from thermovision.core.quantity import Quantity
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Sequence
from thermovision.measure.measurement import MOST_CLIPPED
from thermovision.measure.regions import Region

_DISAGREEMENT = 1.0  # K, standard: most cameras are specified to ±2 K
_LEAST = 0.01
_DOUBTFUL = 0.05  # standard uncertainty of the emissivity


def find_emissivity(
    sequence: Sequence, region: Region, temperature: float, frame: int = 0
) -> Findings:
    """The `emissivity` at which the region's mean in that frame reads `temperature` (°C).

    Its uncertainty is what ±2 K between the camera and the thermometer would make. The reflected
    temperature is taken as it is set, in the region or else in the sequence.
    """
    from scipy.optimize import bisect

    if sequence.radiometry is None:
        cause = "This recording has no radiometry that can be changed."
        raise InputError(sequence.path, cause, "Open the camera's radiometric files.")
    if frame not in range(len(sequence)):
        remedy = f"Choose one from 0 to {len(sequence) - 1}."
        raise InputError(sequence.path, f"There is no frame {frame}.", remedy)
    own = region.radiometry or Radiometry()
    black = sequence.frame(frame, own.changed(emissivity=1.0))
    inside = region.select(sequence[frame]) & np.isfinite(black.temperature)
    if not inside.any() or (
        black.clipped is not None and black.clipped[inside].mean() > MOST_CLIPPED
    ):
        cause = f'The region "{region.name}" is unknown or clipped in frame {frame}.'
        raise InputError(sequence.path, cause, "Choose another frame or region.")

    def reading(emissivity: float) -> float:
        image = sequence.frame(frame, own.changed(emissivity=emissivity)).temperature
        return float(image[inside].mean(dtype=float))

    apparent = reading(1.0)
    outward = math.copysign(1, reading(0.99) - apparent)  # away from the reflected temperature

    def excess(emissivity: float) -> float:
        return float(np.nan_to_num(outward * (reading(emissivity) - temperature), nan=1e9))

    if excess(1.0) > 0 or excess(_LEAST) < 0:
        cause = (
            f'No emissivity makes "{region.name}" read {temperature:g} °C. It reads '
            f"{apparent:.1f} °C with 1, and {'higher' if outward > 0 else 'lower'} with less."
        )
        raise InputError(
            None, cause, "Check the frame, the temperature and the reflected temperature."
        )
    found = float(bisect(excess, _LEAST, 1.0, xtol=2e-5))
    lower, upper = 0.99 * found, min(1.01 * found, 1.0)
    slope = (reading(upper) - reading(lower)) / (upper - lower)
    uncertainty = _DISAGREEMENT / abs(slope) if abs(slope) > 0 else math.inf
    text = (
        "The surface is too close to the reflected temperature for its emissivity to show. Heat it "
        "to at least 20 K above its surroundings."
    )
    return Findings(
        f"Emissivity of {region.name}",
        {"emissivity": Quantity(found, uncertainty)},
        notes=["The ± is for 2 K between the camera and the thermometer."],
        warnings=[Diagnostic(text, "weak_contrast", subject=region.name)]
        * (uncertainty > _DOUBTFUL),
    )
