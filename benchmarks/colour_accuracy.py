"""How well colours come back as temperatures: simulated runs, repainted fields, real pictures."""

import os
import sys
from collections import Counter
from itertools import product
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.calibration.colour import makers, real
from tests.calibration.colour.painting import calibrated, hill, jpeg, paint, read, unnamed
from thermovision.calibration.colour.bar import find_colorbar
from thermovision.calibration.colour.scales import read_scale


def region_means() -> None:
    print("Simulated: a disc's mean over a 2.7 K rise on a 6 K scale, JPEG 85, under a crosshair")
    y, x = np.indices((240, 320))
    disc = np.hypot(x - 130, y - 120) <= 14
    noise = np.random.default_rng(1)
    fields = [hill(23, 23 + rise) + noise.normal(0, 0.04, x.shape) for rise in np.arange(28) / 10]
    truth = np.array([field[disc].mean() for field in fields])
    for name in ("unnamed", "iron", "rainbow", "grey", "inferno", "turbo", "jet"):
        pictures = [paint(f, (22, 28), unnamed() if name == "unnamed" else name) for f in fields]
        for picture in pictures:
            cv2.drawMarker(picture, (130, 120), (60, 255, 60), cv2.MARKER_CROSS, 12)
        pictures = [jpeg(picture, 85) for picture in pictures]
        calibration = calibrated(*pictures, scale=(22, 28))
        found = np.array([calibration.frame(picture, 0).temperature for picture in pictures])
        error = np.nanmean((found - fields)[:, disc], axis=1)
        gain, rms = np.polyfit(truth, error, 1)[0], np.sqrt(np.mean(error**2))
        print(f"  {name:8} gain error {gain:+.2%}, rms error {1000 * rms:.0f} mK")


def repainted(samples: Path) -> None:
    fields = real.fields(samples).values()
    print(f"{len(fields)} real fields repainted, JPEG 90: rms error over nearest RGB's")
    for name in ("iron", "inferno", "turbo", "jet"):
        ours, nearest, unknown = np.transpose([real.repainted_errors(f, name) for f in fields])
        print(
            f"  {name:8} {np.linalg.norm(ours) / np.linalg.norm(nearest):.2f} "
            f"(worst field {max(ours / nearest):.2f}), "
            f"unknown {unknown.mean():.1%} (worst field {unknown.max():.1%})"
        )


def nearest_colour(samples: Path) -> None:
    print("Real FLIR pictures that the nearest colour on the bar reads to 1.5 % of the span: ours")
    for path in real.flir_pictures(samples):
        ours, nearest = real.against_nearest_colour(path)
        if nearest < 0.015:
            print(
                f"  {path.name:24} median error {ours:.2%}, {ours / nearest:.2f} of the nearest's"
            )


def stated_uncertainty(samples: Path, draws: int = 5) -> None:
    paths, random = real.flir_pictures(samples), np.random.default_rng(0)
    print(f"{len(paths)} real FLIR pictures: the curve's rms error against the stated uncertainty")
    table = np.array([real.curve_errors(path, random, draws) for path in paths])
    titles = "two labels", *["one reference"] * draws
    for title, rows in zip(titles, table.swapaxes(0, 1), strict=True):
        error, stated, gain_error, stated_gain = rows.T
        print(
            f"  {title:14} within twice it: {np.sum(error < 2 * stated)}; median stated "
            f"{np.median(stated):.1%} of the span; mean error {error.mean():.1%}. The gain's "
            f"within twice: {np.sum(gain_error < 2 * stated_gain)}; median stated "
            f"{np.median(stated_gain):.0%}"
        )


def real_bars(samples: Path) -> None:
    whole = right = 0
    for name, (bar, printed) in real.BARS.items():
        picture = np.asarray(Image.open(samples / "colour-bars" / name).convert("RGB"))
        whole += makers.is_whole(find_colorbar(picture), bar)
        right += read_scale(picture) == printed
    print(f"{len(real.BARS)} real pictures: {whole} whole bars, {right} right labels and units")


def sequences(samples: Path) -> None:
    print("Real sequences, with one region's radiometric curve for a thermocouple: another region")
    for name, boxes in real.SEQUENCES.items():
        true, found, stated = real.second_region(samples / "cameras" / name, *boxes)
        error, stated_rms = (np.sqrt(np.mean(each**2)) for each in (found - true, stated))
        print(
            f"  {name:26} rise {np.ptp(true):.0f} K, rms error {error:.2f} K, stated "
            f"{stated_rms:.2f} K; {np.mean(np.abs(found - true) < 2 * stated):.0%} within twice it"
        )


def other_makers(each: int = 12) -> None:
    counts: Counter[str] = Counter()
    for kind, seed in product(makers.KINDS, range(1000, 1000 + each)):
        made = makers.made(kind, seed)
        bar, scale = find_colorbar(made.picture), read_scale(made.picture)
        counts["whole bars"] += bool(makers.is_whole(bar, made.bar))
        is_right = scale and scale[:2] == made.labels and scale.unit in (made.unit, None)
        counts[
            "no labels" if scale is None else "right labels" if is_right else "wrong labels"
        ] += 1
        counts["printed units missed"] += bool(scale and made.unit and not scale.unit)
    print(f"Simulated, {each * len(makers.KINDS)} pictures of many kinds: {dict(counts)}")


def own_palettes(samples: Path) -> None:
    print("Our palettes in place of the bar of a FLIR picture: difference, as a share of the scale")
    for name, file in (("iron", "b400_facade.jpg"), ("rainbow", "e30bx_pv_roof.jpg")):
        picture = np.asarray(Image.open(samples / "cameras" / "flir" / file))
        by_bar, ours = (read(picture, scale=(0, 1), palette=p).temperature for p in (None, name))
        inside = (by_bar > 0.05) & (by_bar < 0.95)
        median, most = np.nanpercentile(np.abs(ours - by_bar)[inside], [50, 95])
        print(f"  {name:8} median {median:.1%}, 95th percentile {most:.1%}")


if __name__ == "__main__":
    region_means()
    other_makers()
    if folder := os.environ.get("THERMOVISION_SAMPLES"):
        repainted(Path(folder))
        nearest_colour(Path(folder))
        stated_uncertainty(Path(folder))
        real_bars(Path(folder))
        sequences(Path(folder))
        own_palettes(Path(folder))
