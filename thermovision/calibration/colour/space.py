"""The space in which colours are compared."""

import cv2
import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float32]  # ... × 3: luma, then the two chromas

# JPEG and video keep luma sharp and smear chroma, so a level of chroma counts for less.
CHROMA_WEIGHT = 0.25
_YCC = np.array([[0.299, 0.587, 0.114], [0.5, -0.4187, -0.0813], [-0.1687, -0.3313, 0.5]])
TO_SPACE = (_YCC * [[1], [CHROMA_WEIGHT], [CHROMA_WEIGHT]]).astype(np.float32)


def to_space(colours: np.ndarray, chroma: float = 1.0) -> Points:
    """RGB colours (... × 3) as points whose distances are in levels of luma.

    Chroma counts `chroma` times as much as usual.
    """
    matrix = TO_SPACE * np.array([[1], [chroma], [chroma]], np.float32)
    column = np.asarray(colours, np.float32).reshape(1, -1, 3)
    return np.asarray(cv2.transform(column, matrix), np.float32).reshape(colours.shape)


def distance(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    difference = a - b
    return np.sqrt(np.einsum("...i,...i", difference, difference))


def steps(points: np.ndarray) -> np.ndarray:
    """The distance from each point to the next."""
    return distance(points[1:], points[:-1])
