"""Names for the kinds of array that pass between layers."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Image = NDArray[np.float32]  # rows × columns
Rgb = NDArray[np.uint8]  # rows × columns × 3, red first

ZERO_CELSIUS = 273.15
