"""The error of the box-counting dimension on simulated shapes whose dimension theory gives.

The catalogue is what the fit's constants were chosen on. The random shapes are fresh ones.
"""

import math
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.measure import shapes
from thermovision.core.errors import InputError
from thermovision.measure.fractal import FractalSettings, spectrum, split, texture
from thermovision.measure.fractal.scaling import analyse
from thermovision.readers.sequences import open_sequence
from thermovision.readers.settings import CameraSettings

Shape = tuple[str, str, np.ndarray]


def random_shapes(rounds: int) -> Iterator[Shape]:
    """From 100 to 800 pixels across, at any angle, with their finest detail 1 to 6 pixels."""
    rng = np.random.default_rng(2027)
    for _ in range(rounds):
        side, degrees = int(rng.integers(100, 800)), int(rng.integers(180))
        thirds, halves = (int(math.log(side / rng.uniform(1, 2), base)) for base in (3, 2))
        vicsek = (shapes.CROSS, shapes.SALTIRE)[rng.integers(2)]
        turned, upright = f"{side} px at {degrees}°", f"{side} px"
        yield "square", turned, shapes.drawn(side * np.array([0, 1, 1 + 1j, 1j]), degrees, True)
        yield "line", turned, shapes.drawn([0, side], degrees)
        yield "triangle", turned, shapes.drawn(shapes.gasket(side, halves), degrees, True)
        yield "carpet", upright, shapes.resized(shapes.tiled(shapes.CARPET, thirds), side)
        yield "vicsek", upright, shapes.resized(shapes.tiled(vicsek, thirds), side)
        yield "koch", f"{turned}, depth {thirds}", shapes.drawn(shapes.koch(side, thirds), degrees)


def report(title: str, catalogue: Iterable[Shape]) -> None:
    rng, rows = np.random.default_rng(0), []
    for family, name, mask in catalogue:
        image = shapes.placed(mask, *rng.integers(1, 100, 4)).astype(np.float32)
        sliding, plain = (
            analyse(split(image, settings), settings)[1][0]
            for settings in (FractalSettings(), FractalSettings(method="plain"))
        )
        errors = [100 * (found.dimension / shapes.THEORY[family] - 1) for found in (sliding, plain)]
        covered = abs(sliding.dimension - shapes.THEORY[family]) < 2 * sliding.uncertainty
        rows.append((family, name, *errors, covered))
    print(f"{title}: {len(rows)} shapes, {np.mean([row[4] for row in rows]):.0%} within ± (k = 2)")
    for family in shapes.THEORY:
        sliding, plain = np.array([row[2:4] for row in rows if row[0] == family]).T
        print(
            f"  {family:9}{sliding.min():+5.1f} to {sliding.max():+4.1f} %"
            f"    plain method {plain.min():+5.1f} to {plain.max():+5.1f} %"
        )
    for family, name, error, *_ in rows:
        if not abs(error) < 2:
            print(f"  Beyond 2 %: {family}, {name}: {error:+.1f} %")


def steadiness() -> None:
    """A warming spot in noise, whose bright set gains and loses stray pixels in every frame."""
    rng, settings, (y, x) = (
        np.random.default_rng(1),
        FractalSettings(threshold=0.21),
        np.mgrid[:240, :320],
    )
    spot = np.exp(-((x - 150) ** 2 + (y - 120) ** 2) / 900)
    frames = (
        np.float32(rise * spot + rng.normal(0, 0.05, x.shape)) for rise in np.linspace(0.6, 4, 150)
    )
    found = [analyse(split(frame, settings), settings)[1][0].dimension for frame in frames]
    print(f"A noisy warming spot: {min(found):.2f} to {max(found):.2f}, ", end="")
    print(f"by at most {np.abs(np.diff(found)).max():.2f} from one frame to the next")


def real_steadiness(folder: Path) -> None:
    """How often the dimension of real scenes jumps from one threshold to the next."""
    steps, allowed = [], []
    for path in sorted(folder.glob("*.jpg")):
        with suppress(InputError):
            image = open_sequence(path, CameraSettings())[0]
            found = spectrum(image, FractalSettings())
            steps += [np.abs(np.diff(found.dimensions[0]))]
            allowed += [2 * np.hypot(found.uncertainties[0, 1:], found.uncertainties[0, :-1])]
    step, within = np.concatenate(steps), np.concatenate(allowed)
    print(f"{len(steps)} real scenes, {np.isfinite(step).sum()} steps of threshold: ", end="")
    jumps = step > 0.2
    print(f"{jumps.sum()} over 0.2, and {(jumps & (step > within)).sum()} of those beyond their ±")


def surfaces() -> None:
    print("Brownian surfaces, 512 px, mean of 4: theory, grey, Haar, Fourier")
    for hurst in (0.2, 0.5, 0.8):
        images = [shapes.rough_surface(hurst, 512, seed) for seed in range(4)]
        found = [
            np.mean([estimate(image, np.isfinite(image)).dimension().value for image in images])
            for estimate in (texture.differential, texture.haar, texture.fourier)
        ]
        print(" ", *(f"{dimension:.2f}" for dimension in (3 - hurst, *found)))


if __name__ == "__main__":
    report("Catalogue", shapes.catalogue())
    report("Random", random_shapes(30))
    steadiness()
    if samples := os.environ.get("THERMOVISION_SAMPLES"):
        real_steadiness(Path(samples, "cameras", "flir"))
    surfaces()
