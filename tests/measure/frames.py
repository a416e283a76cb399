"""Simulated sequences held in memory."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from thermovision.core.sequence import Frame, Sequence


@dataclass(frozen=True, eq=False, kw_only=True)
class Stack(Sequence):
    """A region's emissivity divides the values, which is enough to show that it arrives."""

    images: np.ndarray
    clipped: np.ndarray | None = None

    def frame(self, index, radiometry=None):
        image = self.images[index] / np.float32(radiometry.emissivity if radiometry else 1)
        return Frame(image, None if self.clipped is None else self.clipped[index])


def stack(images, interval=1.0, **more):
    images = np.asarray(images, np.float32)
    times = interval * np.arange(len(images))
    return Stack(
        path=Path("simulated"), shape=images.shape[1:], times=times, time_source="simulated",
        files=(), images=images, **more,
    )  # fmt: skip


def scene(levels, noise=0.0, shape=(24, 32)):
    """Frames at `levels` °C with white noise."""
    levels = np.asarray(levels, float)[:, None, None]
    return levels + np.random.default_rng(1).normal(0, noise, (len(levels), *shape))
