"""Expected temperatures are the scene from which FLIR's formula made the counts."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.readers.opening import GREY, opened, warned
from tests.readers.writers import NOON, fff, flir_counts, flir_jpeg, saved, scene
from thermovision.core.errors import InputError, Question
from thermovision.core.radiometry import Radiometry

COUNTS = flir_counts(scene())


@pytest.mark.parametrize(
    ("coding", "order", "record_order"),
    [
        ("plain", "<", "<"),
        ("plain", ">", ">"),
        ("png", ">", "<"),
        ("png", ">", ">"),
        ("jpeg-ls", "<", "<"),
    ],
)
@pytest.mark.parametrize("wrap", [bytes, flir_jpeg])
def test_every_coding_and_byte_order(tmp_path, coding, order, record_order, wrap):
    block = fff(flir_counts(scene(), 0.8), NOON + 0.25, coding, order, record_order, emissivity=0.8)
    sequence = opened(saved(tmp_path / "no suffix", wrap(block)))
    assert_allclose(sequence[0], scene(), atol=0.005)
    assert sequence.start.isoformat() == "2024-03-05T14:00:00.250000+02:00"
    assert sequence.radiometry.emissivity == 0.8
    assert not sequence.warnings


def test_settings_change_for_the_sequence_and_for_a_region(tmp_path):
    path = saved(tmp_path / "a.fff", fff(flir_counts(scene(), 0.6, 35)))
    assert_allclose(opened(path, emissivity=0.6, reflected_temperature=35)[0], scene(), atol=0.01)
    region = opened(path, reflected_temperature=35).frame(0, Radiometry(emissivity=0.6))
    assert_allclose(region.temperature, scene(), atol=0.01)


def test_times_come_from_the_stamps_and_not_the_rate(tmp_path):
    blocks = (fff(COUNTS, NOON + time) for time in (0, 4, 7.967, 20))
    assert opened(saved(tmp_path / "a.seq", b"".join(blocks))).times.tolist() == [0, 4, 7.967, 20]


def test_a_header_among_the_pixels_is_no_frame(tmp_path):
    counts = COUNTS.copy()
    counts[2:4] = np.frombuffer(fff(COUNTS)[:64], "<u2").reshape(2, 16)
    assert len(opened(saved(tmp_path / "a.seq", fff(counts) + fff(counts, NOON + 1)))) == 2


@pytest.mark.parametrize("coding", ["plain", "png", "jpeg-ls"])
@pytest.mark.parametrize("lost", [30, 600, 1300])
def test_a_cut_off_recording_keeps_its_good_frames(tmp_path, coding, lost):
    data = b"".join(fff(COUNTS, NOON + time, coding) for time in range(3))
    sequence = opened(saved(tmp_path / "a.seq", data[:-lost]))
    assert len(sequence) == 2
    assert "cut off in frame 2" in warned(sequence)


def test_lost_padding_costs_no_frame(tmp_path):
    data = fff(COUNTS, coding="jpeg-ls") + fff(COUNTS, NOON + 1, "jpeg-ls")
    sequence = opened(saved(tmp_path / "a.csq", data[:-4]))
    assert (len(sequence), sequence.warnings) == (2, ())


def test_damage_in_the_middle_is_left_out(tmp_path):
    blocks = [fff(COUNTS, NOON + time) for time in range(4)]
    blocks[1] = b"junk" + blocks[1][4:]
    sequence = opened(saved(tmp_path / "a.seq", b"".join(blocks)))
    assert sequence.times.tolist() == [0, 2, 3]
    assert "before frame 1" in warned(sequence)


def test_an_all_zero_frame_is_unknown_and_odd_text_is_harmless(tmp_path):
    data = fff(0 * COUNTS, model=b"T4\xfe20") + fff(COUNTS, NOON + 1)
    sequence = opened(saved(tmp_path / "a.seq", data))
    assert np.isnan(sequence[0]).all()
    assert_allclose(sequence[1], scene(), atol=0.005)
    assert sequence.info["Camera"] == "T420"


def test_saturated_pixels_are_clipped(tmp_path):
    celsius = scene(145)
    frame = opened(saved(tmp_path / "a.fff", fff(flir_counts(celsius)))).frame(0)
    assert_array_equal(frame.clipped, celsius > 150)


@pytest.mark.parametrize(
    ("stored", "setting"),
    [
        ({"reflected": 571.15}, "reflected_temperature"),
        ({"reflected": -5.0}, "reflected_temperature"),
        ({"transmission": 0.0}, "window_transmission"),
        ({"transmission": 0.2}, "window_transmission"),
        ({"emissivity": 0.0}, "emissivity"),
    ],
)
def test_a_file_s_implausible_setting_is_named(tmp_path, stored, setting):
    assert setting in warned(opened(saved(tmp_path / "a.fff", fff(COUNTS, **stored))))


def test_the_user_s_implausible_setting_is_named(tmp_path):
    path = saved(tmp_path / "a.fff", fff(COUNTS))
    assert "if kelvin was meant, set it to 24.85" in warned(opened(path, reflected_temperature=298))
    with pytest.raises(InputError, match=r"No pixel.*reflected_temperature"):
        opened(path, reflected_temperature=298, emissivity=0.5)
    with pytest.raises(InputError, match="emissivity"):
        opened(path, emissivity=0)


def test_constants_that_give_nothing_are_named(tmp_path):
    with pytest.raises(InputError, match=r"a\.fff.*R1"):
        opened(saved(tmp_path / "a.fff", fff(COUNTS, r1=0)))


def test_a_jpeg_with_no_counts_is_a_picture(tmp_path):
    path = saved(tmp_path / "a.jpg", flir_jpeg(fff(COUNTS, kind=0x22)))
    with pytest.raises(Question) as asked:
        opened(path)
    assert asked.value.setting == "scale"


def test_colours_are_read_only_when_a_scale_is_given(tmp_path):
    path = saved(tmp_path / "a.jpg", flir_jpeg(fff(COUNTS)))
    assert opened(path, palette="grey").shape == (12, 16)
    by_colour = opened(path, **GREY)
    assert by_colour.shape == (24, 32)
    assert "also holds measured temperatures" in warned(by_colour)


def test_an_emissivity_that_changes_in_a_recording_is_named(tmp_path):
    path = saved(tmp_path / "a.seq", fff(COUNTS) + fff(COUNTS, NOON + 1, emissivity=0.5))
    assert "differ in emissivity" in warned(opened(path))
