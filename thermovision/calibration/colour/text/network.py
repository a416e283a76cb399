"""Reading one line of print with a small convolutional network (CTC, Graves et al. 2006).

`tools/train_text_reader.py` makes its weights from simulated print. docs/calibration.md says why
no general text recogniser is used.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

OTHER = "#"  # any letter or sign that is not in the alphabet
ALPHABET = "_0123456789.-°cfk:/% maxinsp" + OTHER  # the first stands for no character
HEIGHT, DIGIT_HEIGHT = 24, 14  # pixels of a line as the network sees it, and of its digits
STRIDE = 2  # columns of the line to one step of the output
_NEAR = 6  # steps from one character to the next
_UNTHREADED = 2**18  # multiplications: OpenBLAS does a product of this size in one thread
WEIGHTS = Path(__file__).with_name("weights.npz")


class Convolution(NamedTuple):
    channels: int
    kernel: tuple[int, int]  # rows, columns
    stride: tuple[int, int]
    padding: tuple[int, int]


LAYERS = (
    Convolution(16, (4, 4), (2, STRIDE), (1, 1)),
    Convolution(32, (4, 3), (2, 1), (1, 1)),
    Convolution(80, (6, 3), (1, 1), (0, 1)),
    Convolution(80, (1, 5), (1, 1), (0, 2)),
    Convolution(64, (1, 5), (1, 1), (0, 2)),
    Convolution(len(ALPHABET), (1, 1), (1, 1), (0, 0)),
)


class Character(NamedTuple):
    text: str  # letters are in lower case, and a decimal comma is a point
    column: float  # of its middle, in the line
    probability: float


def normalised(line: np.ndarray) -> np.ndarray:
    """A grey line of light print, from about −1 to 1."""
    low, high = float(line.min()), float(line.max())
    return (line.astype(np.float32) - (low + high) / 2) / (max(high - low, 40) / 2)


def read_characters(line: np.ndarray) -> list[Character]:
    """The likeliest characters in a grey line of light print that is `HEIGHT` pixels high."""
    probabilities = _probabilities(normalised(line[:, : line.shape[1] // STRIDE * STRIDE]))
    best = probabilities.argmax(axis=1)
    runs = np.split(np.arange(len(best)), np.flatnonzero(np.diff(best)) + 1)
    runs = [run for run in runs if best[run[0]]]
    # What was nearly read, such as a faint point or minus sign, casts doubt on its neighbours.
    unread = probabilities.copy()
    unread[:, [0, ALPHABET.index(" ")]] = 0
    for run in runs:
        unread[max(run[0] - 2, 0) : run[-1] + 3, best[run[0]]] = 0
    doubt = unread.max(axis=1)
    return [
        Character(
            ALPHABET[best[run[0]]],
            STRIDE * (float(run.mean()) + 0.5),
            min(
                float(probabilities[run, best[run[0]]].max()),
                1 - float(doubt[max(run[0] - _NEAR, 0) : run[-1] + _NEAR + 1].max()),
            ),
        )
        for run in runs
    ]


def _probabilities(line: np.ndarray) -> np.ndarray:
    """Steps × alphabet."""
    x = line[..., None]
    for number, (layer, weights) in enumerate(zip(LAYERS, _weights(), strict=True)):
        x = _convolved(np.maximum(x, 0) if number else x, layer, *weights)
    scores = x[0]
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def _convolved(
    x: np.ndarray, layer: Convolution, kernel: np.ndarray, bias: np.ndarray
) -> np.ndarray:
    """Rows × columns × channels, through one layer."""
    (rows, columns, channels), (above, beside) = x.shape, layer.padding
    padded = np.zeros((rows + 2 * above, columns + 2 * beside, channels), np.float32)
    padded[above : above + rows, beside : beside + columns] = x
    windows = sliding_window_view(padded, kernel.shape[:3])[
        :: layer.stride[0], :: layer.stride[1], 0
    ]
    matrix, count = kernel.reshape(-1, len(bias)), windows.shape[0] * windows.shape[1]
    # BLAS would share one large product among threads, which on a busy machine wait for one
    # another a hundred times longer than it takes.
    block = max(_UNTHREADED // matrix.size, 1)
    patches = np.zeros((-(-count // block) * block, len(matrix)), np.float32)
    patches[:count].reshape(windows.shape)[:] = windows
    products = patches.reshape(-1, block, len(matrix)) @ matrix
    return products.reshape(-1, len(bias))[:count].reshape(*windows.shape[:2], -1) + bias


@cache
def _weights() -> list[tuple[np.ndarray, np.ndarray]]:
    """Each layer's kernel (rows × columns × inputs × outputs) and bias."""
    with np.load(WEIGHTS) as stored:
        arrays = [stored[name].astype(np.float32) for name in stored.files]
    return list(zip(arrays[::2], arrays[1::2], strict=True))
