"""Against the radiometric data of the same files."""

import numpy as np
import pytest
from PIL import Image

from tests.calibration.colour import real
from tests.calibration.colour.painting import colour, jpeg
from thermovision.calibration.colour.bar import find_colorbar
from thermovision.calibration.colour.scales import guess_scale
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
