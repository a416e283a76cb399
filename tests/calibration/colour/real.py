"""Errors on real thermographs, for the tests and for benchmarks/colour_accuracy.py."""

import numpy as np
from PIL import Image, ImageOps
from scipy.spatial import cKDTree

from tests.calibration.colour.painting import calibrated, colour, jpeg
from thermovision.calibration.palettes import palette
from thermovision.readers.sequences import open_sequence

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
