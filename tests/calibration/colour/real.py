"""Errors on real thermographs, for the tests and for benchmarks/colour_accuracy.py."""

import json
from functools import cache

import cv2
import numpy as np
from PIL import Image, ImageOps
from scipy.spatial import cKDTree

from tests.calibration.colour.painting import calibrated, colour, jpeg
from thermovision.calibration.colour.boxes import slices
from thermovision.calibration.colour.curve import ScaleCurve
from thermovision.calibration.palettes import palette
from thermovision.core.progress import SILENT
from thermovision.readers.registry import find_reader
from thermovision.readers.sequences import open_sequence
from thermovision.readers.settings import CameraSettings

# File, printed labels, their unit, and the median error in K of nearest RGB with the better curve.
PICTURES = (
    ("flir/b400_facade.jpg", (-3.7, 2.9), "C", 0.07),
    ("flir/e30bx_pv_roof.jpg", (-5.5, 12.6), "C", 0.16),
    ("flir/sc660_iguana.jpg", (24.7, 46.1), "C", 0.10),
    ("flir/e40bx_sunflower.jpg", (4.3, 35.7), "C", 0.27),
    ("flir/infracam_cable_degF.jpg", (90, 161), "F", 0.57),
    ("spot-heating-locked-scale/FLIR2181.jpg", (14.7, 300), "C", 1.6),
    ("spot-heating-auto-scale/30.jpg", (19.8, 106), "C", 6.4),
)

# Model-labelled from the pictures of colour-bars: the bar's box, its labels, and the printed unit.
BARS = {
    "bats.jpg": ((296, 69, 16, 102), (37, 49, "C")),
    "draught.jpg": ((297, 61, 10, 118), (11.8, 17.2, None)),
    "facade.jpg": ((51, 225, 138, 7), (22, 30, "C")),
    "fahrenheit.jpg": ((220, 80, 10, 170), (73.3, 78.3, "F")),
    "fluke_pointer.jpg": ((312, 27, 7, 157), (0, 109, "C")),
    "halo.jpg": ((310, 44, 10, 156), (-32, 0, None)),
    "label_on_scene.jpg": ((306, 69, 8, 102), (28.4, 296, "C")),
    "street.jpg": ((306, 69, 8, 102), (5, 19, None)),
    "tower.jpg": ((330, 45, 15, 270), (9, 25.8, "F")),
    "turbine.jpg": ((306, 69, 8, 102), (-40, -0.2, "C")),
    "unit_banded.bmp": ((225, 58, 10, 195), (21.2, 63.5, "C")),
    "valves.jpg": ((620, 30, 16, 395), (34.1, 186.4, "C")),
    "van.jpg": ((306, 69, 8, 102), (-3, 12, "C")),
    "windmill.jpg": ((612, 138, 16, 204), (46.7, 74.7, None)),
}


def median_errors(path, labels, unit):
    """By curve: against the file's radiometric data, in the middle and inside the scale."""
    truth = open_sequence(path)[0]
    with Image.open(path) as file:
        turned = (file.width > file.height) != (truth.shape[1] > truth.shape[0])
        picture = np.asarray((ImageOps.exif_transpose(file) if turned else file).convert("RGB"))
    rows, columns = (
        np.arange(round(margin * size), round((1 - margin) * size))
        for margin, size in zip((0.13, 0.21) if turned else (0.21, 0.13), truth.shape, strict=True)
    )
    zoom = len(picture) / len(truth)
    pixels = np.ix_(*(((axis + 0.5) * zoom).astype(int) for axis in (rows, columns)))
    truth, errors = truth[np.ix_(rows, columns)], {}
    for curve in ("linear", "radiance"):
        calibration = calibrated(picture, scale=labels, scale_unit=unit, curve=curve)
        low, high = calibration.scale(0)
        error = calibration.frame(picture, 0).temperature[pixels] - truth
        errors[curve] = np.nanmedian(np.abs(error[(truth > low) & (truth < high)]))
    return errors


def fields(samples):
    """Radiometric frames of several cameras, by name."""
    cameras = samples / "cameras"
    names = ("sc660_iguana", "b400_facade", "e40bx_sunflower", "e30bx_pv_roof", "portrait_mug")
    paths = [cameras / "flir" / f"{name}.jpg" for name in names]
    paths += sorted(cameras.glob("fluke/*.is2"))
    return {path.stem: open_sequence(path)[0] for path in paths}


def repainted_errors(field, name):
    """Our rms error and nearest RGB's, as shares of the scale, and our share of unknown pixels."""
    low, high = np.nanpercentile(field, [0.5, 99.5])
    truth = np.nan_to_num((field - low) / (high - low)).clip(0, 1)
    picture = jpeg(colour(truth, name))
    ours = calibrated(picture, scale=(0, 1), palette=name).frame(picture, 0).temperature
    nearest = cKDTree(palette(name)).query(picture)[1] / 255
    ours_rms, nearest_rms = (np.sqrt(np.nanmean((read - truth) ** 2)) for read in (ours, nearest))
    return ours_rms, nearest_rms, np.isnan(ours).mean()


def flir_pictures(samples):
    """Paths of the FLIR pictures that show a bar: every still, and two frames of each sequence."""
    cameras = samples / "cameras"
    manifest = json.loads((samples / "colour-bars" / "manifest.json").read_text("utf-8"))
    paths = [samples / "colour-bars" / e["file"] for e in manifest["pictures"] if "truth" in e]
    paths += sorted(set(cameras.glob("flir/*.jpg")) - {cameras / "flir/portrait_mug.jpg"})
    paths += [cameras / "spot-heating-auto-scale" / f"{n}.jpg" for n in (0, 30)]
    return paths + [cameras / "spot-heating-locked-scale" / f"FLIR{n}.jpg" for n in (2181, 2201)]


@cache
def picture_and_truth(path):
    """The colours alone, the file's radiometric °C at the same size, and its stored scale."""
    truth = open_sequence(path)[0]
    with Image.open(path) as file:
        turned = (file.width > file.height) != (truth.shape[1] > truth.shape[0])
        picture = np.asarray((ImageOps.exif_transpose(file) if turned else file).convert("RGB"))
    scale = find_reader(path).read(path, CameraSettings(), SILENT).scale()
    return picture, cv2.resize(truth, picture.shape[1::-1]), scale


def against_nearest_colour(path):
    """Our median error, and that of the nearest colour on the bar, as shares of the span.

    Each has the better of the two curves, and both are taken over the pixels that we know.
    """
    picture, truth, scale = picture_and_truth(path)
    calibration = calibrated(picture, scale=scale)
    ours = calibration.basis.mapping.positions(picture).temperature
    usable = np.isfinite(ours) & (truth > scale[0]) & (truth < scale[1])
    line = calibration.basis.legend.line(picture)
    nearest = cKDTree(line).query(picture[usable])[1] / (len(line) - 1)
    curves = ScaleCurve("linear"), ScaleCurve("radiance")
    return [
        min(np.median(abs(c.temperature(at, np.array(scale)) - truth[usable])) for c in curves)
        / np.ptp(scale)
        for at in (ours[usable], nearest)
    ]


def curve_error(calibration, picture, truth):
    """The curve's rms error and the stated uncertainty over the span; then the same of the gain.

    Equal quantiles are compared, since picture and data do not quite lie on one another.
    """
    frame = calibration.frame(picture, 0)
    low, high = calibration.scale(0)
    usable = np.isfinite(frame.temperature) & ~frame.clipped & (truth > low) & (truth < high)
    shares = np.linspace(0.02, 0.98, 49)
    read, true = (np.quantile(each[usable], shares) for each in (frame.temperature, truth))
    span = high - low
    error, gain = np.sqrt(np.mean((read - true) ** 2)), np.polyfit(read, true, 1)[0] - 1
    return error / span, calibration.budget.kelvin / span, abs(gain), calibration.gain_uncertainty


def reference_pixel(calibration, picture, truth, random):
    """A pixel at random among the smoothest fifth of those that are known and within the scale."""
    frame = calibration.frame(picture, 0)
    roughness = cv2.morphologyEx(truth, cv2.MORPH_GRADIENT, np.ones((9, 9)))
    low, high = calibration.scale(0)
    usable = np.isfinite(frame.temperature + roughness) & ~frame.clipped
    usable &= (truth > low) & (truth < high)
    y, x = random.choice(np.argwhere(usable & (roughness <= np.quantile(roughness[usable], 0.2))))
    return {"x": int(x), "y": int(y), "temperature": float(truth[y, x])}


# Two squares of each sequence (x, y, width, height), 25 to 65 pixels from the hottest spot.
SEQUENCES = {
    "spot-heating-auto-scale": ((204, 304, 16, 16), (219, 304, 16, 16)),
    "spot-heating-locked-scale": ((379, 264, 16, 16), (399, 264, 16, 16)),
}


def second_region(folder, sensed, tested):
    """A sequence read by colour, with one box's radiometric curve for a thermocouple.

    Returns the other box's true °C, the °C that are read, and their stated uncertainty.
    """
    paths = open_sequence(folder, timed=False).files
    pictures, truths, scales = zip(*map(picture_and_truth, paths), strict=True)
    series = [(index, float(truth[slices(sensed)].mean())) for index, truth in enumerate(truths)]
    reference = {"x": sensed[0], "y": sensed[1], "series": series, "area": [sensed]}
    table = [(index, *scale) for index, scale in enumerate(scales)]
    settings = {"scales": table, "references": [reference], "curve": "auto", "contrast": None}
    calibration, box = calibrated(*pictures, **settings), slices(tested)
    rows = [
        (
            truth[box],
            calibration.frame(picture, n).temperature[box],
            calibration.uncertainty(picture, n)[box],
        )
        for n, (picture, truth) in enumerate(zip(pictures, truths, strict=True))
    ]
    return np.nanmean(rows, axis=(2, 3)).T


def curve_errors(path, random, draws=1):
    """`curve_error` with two labels alone, and then with each of `draws` reference pixels."""
    picture, truth, scale = picture_and_truth(path)
    alone = calibrated(picture, scale=scale, contrast=None)
    references = [reference_pixel(alone, picture, truth, random) for _ in range(draws)]
    with_one = [calibrated(picture, scale=scale, contrast=None, references=[r]) for r in references]
    return [curve_error(each, picture, truth) for each in (alone, *with_one)]
