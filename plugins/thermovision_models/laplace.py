"""From a Laplace transform back to time, on the fixed Talbot contour (Abate and Valkó, 2004)."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from thermovision import Floats

Complexes = NDArray[np.complex128]
Transform = Callable[[Complexes], Complexes]


def invert(transform: Transform, time: Floats, nodes: int = 16) -> Floats:
    """The function whose transform is given, at each positive `time`.

    `transform` gets p with the shape of `time` and a last axis of `nodes`, and may put further axes
    in front. Its singularities must lie on the negative real axis, as those of conduction do.
    """
    points, weights = _contour(nodes)
    return (transform(points / time[..., None]) @ weights).real / time


@cache
def _contour(nodes: int) -> tuple[Complexes, Complexes]:
    angle = np.arange(1, nodes) * np.pi / nodes
    cot = 1 / np.tan(angle)
    points = 0.4 * nodes * np.append(1, angle * (cot + 1j))
    slopes = np.append(0.5, 1 + 1j * (angle + (angle * cot - 1) * cot))
    return points, 0.4 * np.exp(points) * slopes
