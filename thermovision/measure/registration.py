"""Undoing camera shake: each frame is shifted back on to a reference frame."""

import cv2
import numpy as np

from thermovision.core.arrays import Image
from thermovision.core.sequence import Frame

_LEAST_CORRELATION = 0.6
_STOP = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 30, 1e-5)


class Registration:
    """Finds a shift roughly by phase correlation, then finely by the enhanced correlation
    coefficient (Evangelidis and Psarakis 2008), which ignores a change of level or contrast."""

    def __init__(self, reference: Image) -> None:
        self._reference = _features(reference)

    def shift(self, temperature: Image) -> tuple[float, float]:
        """How far the scene has moved in x and y; NaN where it no longer looks the same."""
        features = _features(temperature)
        best, shift = _LEAST_CORRELATION, (np.nan, np.nan)
        for x, y in ((0.0, 0.0), self._rough_shift(features)):
            try:
                match, warp = cv2.findTransformECC(
                    self._reference, features, _warp(x, y), cv2.MOTION_TRANSLATION, _STOP
                )
            except cv2.error:  # OpenCV's way to say that it did not converge
                continue
            if match > best:
                best, shift = match, (float(warp[0, 2]), float(warp[1, 2]))
        return shift

    def _rough_shift(self, features: Image) -> tuple[float, float]:
        (x, y), _ = cv2.phaseCorrelate(self._reference, features)
        return x, y


def shift_back(frame: Frame, x: float, y: float) -> Frame:
    """The frame with its scene where it was. What has left the picture is unknown."""
    if not abs(x) + abs(y) > 0.01:
        return frame
    warp, size = _warp(x, y), frame.temperature.shape[::-1]

    def moved(image: np.ndarray, interpolation: int, outside: float) -> np.ndarray:
        flags = interpolation | cv2.WARP_INVERSE_MAP
        return cv2.warpAffine(image, warp, size, flags=flags, borderValue=(outside,))

    temperature = moved(frame.temperature, cv2.INTER_LINEAR, np.nan)
    if frame.clipped is None:
        return Frame(temperature)
    return Frame(temperature, moved(frame.clipped.astype(np.uint8), cv2.INTER_NEAREST, 0) > 0)


def _warp(x: float, y: float) -> Image:
    return np.array([[1, 0, x], [0, 1, y]], np.float32)


def _features(temperature: Image) -> Image:
    """The scene's edges, less its slow warming. Overlays, which stay put, are smoothed over."""
    known = np.isfinite(temperature)
    filled, weight = np.where(known, temperature, np.float32(0)), known.astype(np.float32)

    def blurred(sigma: float) -> Image:
        total, share = (cv2.GaussianBlur(image, (0, 0), sigma) for image in (filled, weight))
        return np.asarray(total / np.where(share > 1e-3, share, np.nan), np.float32)

    return np.nan_to_num(blurred(1.0) - blurred(6.0))
