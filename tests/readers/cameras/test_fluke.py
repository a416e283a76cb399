"""Expected temperatures are the scene from which Fluke's energy curve made the counts."""

import zipfile
from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.readers import writers
from tests.readers.opening import opened, warned
from tests.readers.writers import saved, scene
from thermovision.core.errors import InputError
from thermovision.core.radiometry import Radiometry
from thermovision.readers.cameras.fluke import felics

KINDS = {
    "Ti55": writers.ti55,
    "Ti25": writers.ti25,
    "zip": lambda celsius: writers.zipped(writers.fluke_members(celsius)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind(tmp_path, kind):
    path = saved(tmp_path / "a.is2", KINDS[kind](scene()))
    sequence = opened(path)
    assert_allclose(sequence[0], scene(), atol=0.01)
    assert (sequence.start, sequence.warnings) == (datetime(2024, 3, 5, 12), ())
    black = opened(path, emissivity=1)[0].astype(float)
    assert_allclose(
        np.polyval(writers.FLUKE_CURVE, black), writers.fluke_energy(scene()), atol=0.51
    )


@pytest.mark.parametrize("spread", [1, 4, 40, 256])
def test_felics_undoes_its_encoder(spread):
    plane = np.random.default_rng(spread).integers(0, spread, (20, 30))
    assert_array_equal(felics.decode(writers.felics(plane), 20, 30), plane)


def test_felics_refuses_a_short_stream():
    stream = writers.felics(np.random.default_rng(0).integers(0, 256, (20, 30)))
    with pytest.raises(InputError, match="damaged"):
        felics.decode(stream[:-9], 20, 30)


def test_the_ti55_s_photo(tmp_path):
    photo = opened(saved(tmp_path / "a.is2", writers.ti55(scene()))).photo(0)
    assert_array_equal(photo, np.full((2, 3, 3), (248, 0, 0)))


def test_what_is_unverified_warns(tmp_path):
    path = tmp_path / "a.is2"
    assert "15 and 40 °C" in warned(opened(saved(path, writers.ti55(scene(), inner=5))))
    plain = opened(saved(path, writers.ti55(scene(), compressed=False)))
    assert "unverified" in warned(plain)
    assert_allclose(plain[0], scene(), atol=0.01)
    assert "unverified" in warned(
        opened(saved(path, writers.ti25(scene())), window_transmission=0.9)
    )


def test_a_setting_that_fluke_lacks_is_not_dropped_silently(tmp_path):
    sequence = opened(saved(tmp_path / "a.is2", writers.ti25(scene())), humidity=0.3)
    assert "humidity" in warned(sequence)
    with pytest.raises(InputError, match="object_distance"):
        sequence.frame(0, Radiometry(object_distance=3))


def test_pixels_beyond_the_range_are_clipped_as_smartview_does(tmp_path):
    frame = opened(saved(tmp_path / "a.is2", KINDS["zip"](scene(75)))).frame(0)
    assert_allclose(frame.temperature, np.minimum(scene(75), 80), atol=0.01)
    assert_array_equal(frame.clipped, scene(75) > 80)


def test_the_newest_kind_is_named_with_its_export(tmp_path):
    path = saved(tmp_path / "a.is2", writers.zipped({"CalTempDataRex.gpbenc": b"1"}))
    with pytest.raises(InputError, match=r"newest.*SmartView"):
        opened(path)


def test_a_member_that_unpacks_hugely_is_refused(tmp_path):
    members = writers.fluke_members(scene()) | {"CalibrationData.gpbenc": bytes(2**23)}
    with pytest.raises(InputError, match="too large"):
        opened(saved(tmp_path / "a.is2", writers.zipped(members, zipfile.ZIP_DEFLATED)))


def test_a_region_s_radiometry_is_doubted_like_the_sequence_s(tmp_path):
    sequence = opened(saved(tmp_path / "a.is2", writers.ti25(scene())))
    doubtful = Radiometry(reflected_temperature=298, window_transmission=0.9)
    kelvin, window = sequence.radiometry_warnings(doubtful)
    assert "24.85" in kelvin
    assert "unverified" in window
    assert not sequence.radiometry_warnings(Radiometry(emissivity=0.9))
