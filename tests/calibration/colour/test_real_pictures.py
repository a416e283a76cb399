"""Against the radiometric data of the same files."""

import numpy as np
import pytest
from PIL import Image

from tests.calibration.colour import real
from tests.calibration.colour.painting import colour, jpeg
from thermovision.calibration.colour.bar import find_colorbar
from thermovision.calibration.colour.scales import guess_scale, read_scale
from thermovision.readers.sequences import open_sequence
from thermovision.readers.settings import CameraSettings


def test_real_pictures_beat_nearest_rgb_on_most(samples):
    ratios = [
        min(real.median_errors(samples / "cameras" / name, labels, unit).values()) / nearest
        for name, labels, unit, nearest in real.PICTURES
    ]
    assert max(ratios) <= 1.25
    assert np.median(ratios) < 1


def test_real_labels_are_guessed(samples):
    for name, labels, _, _ in real.PICTURES:
        with Image.open(samples / "cameras" / name) as file:
            assert guess_scale(np.asarray(file)) == labels


def test_repainted_fields_beat_nearest_rgb_and_show_no_bar(samples):
    fields = list(real.fields(samples).values())[1::2]
    for name in ("iron", "inferno", "turbo", "jet"):
        ours, nearest, unknown = np.transpose([real.repainted_errors(f, name) for f in fields])
        assert np.linalg.norm(ours) <= 0.8 * np.linalg.norm(nearest)
        assert unknown.max() < 0.1
        assert not any(find_colorbar(jpeg(colour((f - f.min()) / np.ptp(f), name))) for f in fields)


@pytest.mark.parametrize(("name", "labels"), [picture[:2] for picture in real.PICTURES[:4]])
def test_a_files_stored_scale_is_what_its_labels_print(samples, name, labels):
    sequence = open_sequence(samples / "cameras" / name, CameraSettings(scales="stored"))
    assert sequence.colours.scale(0) == pytest.approx(labels, abs=0.11)


def test_the_stated_uncertainty_holds_on_real_pictures(samples):
    random = np.random.default_rng(0)
    table = np.array([real.curve_errors(path, random) for path in real.flir_pictures(samples)])
    error, stated = table[..., 0], table[..., 1]
    assert ((error < 2 * stated).mean(axis=0) >= 0.85).all()
    assert (np.median(stated, axis=0) < (0.10, 0.05)).all()


def test_a_thermocouple_gives_a_second_region_of_an_equalised_sequence(samples):
    name, boxes = next(iter(real.SEQUENCES.items()))
    true, read, stated = real.second_region(samples / "cameras" / name, *boxes)
    assert np.mean(np.abs(read - true) < 2 * stated) >= 0.85


@pytest.mark.parametrize("name", real.BARS)
def test_hard_bars_and_labels(samples, name):
    (x, y, width, height), printed = real.BARS[name]
    with Image.open(samples / "colour-bars" / name) as file:
        picture = np.asarray(file.convert("RGB"))
    left, top, across, down = find_colorbar(picture)
    ends, wanted = (top, top + down), (y, y + height)
    sides, between = (left, left + across), (x, x + width)
    if width > height:
        ends, wanted, sides, between = sides, between, ends, wanted
    assert ends == pytest.approx(wanted, abs=1)
    assert sides == pytest.approx(between, abs=2)
    assert read_scale(picture) == printed
