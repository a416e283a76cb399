"""Principal components of the pixels' standardised histories (Rajic 2002)."""

import numpy as np

from thermovision import Histories, InputError, Map, MapMethod, MapResult, Parameter, Series
from thermovision_models.maps.window import END, START, frames_after, group_frames

_GROUPS = 48  # in equal steps of √t, since a response changes fastest at first


def principal_components(
    histories: Histories, start: float | None, end: float, components: float
) -> MapResult:
    """Each pixel's weight in the leading departures from the mean history."""
    start = histories.start() if start is None else start
    used = frames_after(histories.time, start, end)
    found = histories.average(group_frames(np.sqrt(histories.time - start), used, _GROUPS))
    curves = found.temperatures.reshape(len(found.time), -1)
    shares = (found.counts / found.counts.sum()).astype(np.float32)
    weights = np.sqrt(shares)[:, None]
    level = shares @ curves
    curves -= level
    curves *= weights
    size = np.sqrt(np.einsum("tp,tp->p", curves, curves))
    known = size > 2 * histories.noise * np.sqrt(len(shares) / found.counts.sum())
    if known.sum() < 2:
        raise InputError(None, "No pixel changes by more than its noise.", "Heat more strongly.")
    curves /= size
    curves[:, ~known] = 0
    usual = curves.sum(axis=1, keepdims=True) / np.float32(known.sum())
    curves -= usual
    curves[:, ~known] = 0
    variances, shapes = (each[..., ::-1] for each in np.linalg.eigh(curves @ curves.T))
    shapes = shapes[:, : round(components)]
    scores = shapes.T @ curves
    signs = np.where(np.sum(scores**3, axis=1) < 0, np.float32(-1), 1)  # odd pixels come out high
    shapes, scores = shapes * signs, np.where(known, scores * signs[:, None], np.nan)

    def fitted(x: int, y: int) -> Series:
        pixel = y * histories.shape[1] + x
        shape = (usual[:, 0] + shapes @ scores[:, pixel]) / weights[:, 0]
        return Series(found.time, level[pixel] + size[pixel] * shape)

    maps = {
        f"component_{number}": Map(
            f"Component {number} ({100 * variance / variances.sum():.2g} % of the variance)",
            "",
            score.reshape(histories.shape),
        )
        for number, (score, variance) in enumerate(zip(scores, variances, strict=False), start=1)
    }
    return MapResult(maps, {"start": start}, fitted)


PCA = MapMethod(
    "pca",
    "Principal components",
    "The main ways in which the pixels' histories differ in shape. It needs no model.",
    principal_components,
    [START, END, Parameter("components", "", "How many", 4, bounds=(1, 12), label="Components")],
    optional=["start"],
)
