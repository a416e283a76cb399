"""Expected values are the temperatures that each simulated picture was painted from."""

from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np
import pytest
from scipy.constants import c, h, k
from scipy.spatial import cKDTree

from tests.calibration.colour.painting import (
    BLACK,
    SCENE,
    WHITE,
    calibrated,
    hill,
    jpeg,
    paint,
    read,
    scene_error,
    unnamed,
    write,
)  # fmt: skip
from thermovision.calibration.palettes import palette
from thermovision.core.errors import InputError, Question

STEP = 15 / 255  # K between the colours of the usual scale
REGION = np.s_[95:146, 105:156]


def warned(calibration, words):
    return any(words in warning for warning in calibration.warnings)


@pytest.mark.parametrize("colours", ["iron", "grey", "rainbow", "jet", "turbo", unnamed()])
def test_a_picture_comes_back_within_a_step_and_its_stated_uncertainty(colours):
    picture = paint(hill(), colours=colours)
    exact = read(picture, scale=(20, 35)).temperature
    assert scene_error(exact, hill()) < 1.2 * STEP
    calibration = calibrated(jpeg(picture), scale=(20, 35))
    error = (calibration.frame(jpeg(picture), 0).temperature - hill())[SCENE]
    assert abs(error[REGION].mean()) < STEP / 2
    assert error.std() < 2 * calibration.findings.quantities["pixel_uncertainty"].value
    assert not calibration.warnings


def test_a_named_palette_is_recognised_only_where_the_bar_is_all_of_it():
    def name(colours):
        return calibrated(
            jpeg(paint(hill(), colours=colours)), scale=(20, 35)
        ).basis.mapping.bar_colours.name

    assert name("inferno") == "inferno"
    assert name(palette("inferno")[8:]) == ""


def test_no_scale_is_a_question_and_so_is_no_bar():
    for settings, picture, asked in (
        ({}, paint(hill()), "scale"),
        ({"scale": (20, 35)}, paint(hill(), bar=None), "colorbar"),
    ):
        with pytest.raises(Question, match="frames") as question:
            calibrated(picture, **settings)
        assert question.value.setting == asked


def test_a_palette_serves_for_a_bar_and_a_wrong_one_is_noticed():
    picture = paint(hill(), bar=None)
    frame = read(picture, scale=(68, 95), scale_unit="F", palette="inferno")
    assert np.abs(frame.temperature - hill()).max() < STEP
    assert warned(calibrated(picture, scale=(20, 35), palette="jet"), "not in the palette")
    assert warned(calibrated(paint(hill()), scale=(20, 35), palette="iron"), "differs from")


def test_the_bar_and_its_labels_are_not_scene():
    temperature = read(jpeg(paint(hill())), scale=(20, 35)).temperature
    assert np.nanmax(temperature) < 30.3
    assert np.nanmin(temperature) > 21.3


@pytest.mark.parametrize("name", ["iron", "grey", "jet"])
@pytest.mark.parametrize("ink", [WHITE, BLACK, (0, 255, 0)])
@pytest.mark.parametrize("save", [np.asarray, jpeg])
def test_a_crosshair_changes_neither_mean_nor_maximum(name, ink, save):
    picture = paint(np.full((240, 320), 24.5), colours=name)
    cv2.drawMarker(picture, (130, 120), ink, cv2.MARKER_CROSS, 15)
    region = read(save(picture), scale=(20, 35)).temperature[REGION]
    assert np.nanmean(region) == pytest.approx(24.5, abs=STEP)
    assert np.nanmax(region) < 24.5 + (0.5 if save is jpeg else STEP)
    assert 0.01 < np.isnan(region).mean() < 0.15


@pytest.mark.parametrize("save", [np.asarray, jpeg])
@pytest.mark.parametrize("name", ["iron", "grey"])
def test_white_text_is_not_the_hottest_value(name, save):
    picture = paint(np.full((240, 320), 24.5), colours=name)
    write(picture, "38.6", 112, 125)
    region = read(save(picture), scale=(20, 35)).temperature[REGION]
    assert np.nanmean(region) == pytest.approx(24.5, abs=STEP)
    assert np.nanmax(region) < 25.2


def test_a_black_and_white_drawing_keeps_its_lines():
    picture = np.zeros((100, 100, 3), np.uint8)
    picture[50, 10:90] = WHITE
    temperature = read(picture, scale=(20, 35), palette="grey").temperature
    assert temperature == pytest.approx(np.where(picture[..., 0], 35, 20), abs=1e-4)


def test_a_solid_logo_can_be_boxed_out():
    picture = paint(hill(), colours="grey")
    picture[10:30, 10:60] = WHITE
    frame = read(picture, scale=(20, 35), overlays=[(10, 10, 50, 20)])
    assert np.nanmax(frame.temperature) < 30.1
    assert not frame.clipped.any()


@pytest.mark.parametrize("colours", ["grey", "jet", unnamed()])
@pytest.mark.parametrize("save", [np.asarray, jpeg])
def test_both_ends_are_clipped_and_small_hot_spots_are_kept(colours, save):
    field = hill(15, 45)
    field[:, :40] = 27
    field[20:26, 20:26] = field[60, 20] = 50
    frame = read(save(paint(field, colours=colours)), scale=(20, 35))
    assert frame.too_hot[110:130, 120:140].all()
    assert frame.too_cold[:20, 200:240].all()
    assert not (frame.too_hot & frame.too_cold).any()
    assert not frame.clipped[(field > 21) & (field < 34)].any()
    if save is not jpeg:
        assert frame.clipped[20:26, 20:26].all()
        assert frame.clipped[60, 20]


def test_changing_scales_come_from_a_table_and_are_never_assumed_fixed(tmp_path):
    pictures = [jpeg(paint(np.full((240, 320), 30.0), (20, high))) for high in (35, 60)]
    (tmp_path / "scales.csv").write_text("frame;low;high\n0;20;35,0\n1;20;60\n")
    for scales in (tmp_path / "scales.csv", [(0, 20, 35), (1, 20, 60)]):
        calibration = calibrated(*pictures, scales=scales, curve="linear")
        patches = [calibration.frame(pictures[n], n).temperature[100, 100] for n in (0, 1)]
        assert patches == pytest.approx([30, 30], abs=0.16)
        assert not calibration.warnings
    assert warned(calibrated(*pictures, scale=(20, 35)), "labels of the colour bar change")


def test_a_frame_with_new_labels_between_the_sampled_ones_is_unknown():
    pictures = [paint(hill())] * 100
    pictures[1] = paint(hill(), (20, 36))
    calibration = calibrated(*pictures, scale=(20, 35))
    assert np.isnan(calibration.frame(pictures[1], 1).temperature).all()
    assert "labels of the colour bar change" in calibration.frame(pictures[1], 1).fault
    assert np.isfinite(calibration.frame(pictures[2], 2).temperature[SCENE]).all()


def test_a_scene_that_warms_behind_the_labels_is_no_change_of_scale():
    pictures = [jpeg(paint(hill(low, 33)), 70) for low in (20, 25, 30, 34)]
    assert not calibrated(*pictures, scale=(20, 35)).warnings


def test_a_mistyped_scale_is_doubted():
    assert warned(calibrated(paint(hill()), scale=(20, 53)), "seem to read 20 and 35")


@pytest.mark.parametrize("text", ["", "1,20,35", "0,35,20", "0,20,35\n0,20,36", "0,20,35\n1,,"])
def test_a_bad_table_of_scales_is_named(tmp_path, text):
    (tmp_path / "scales.csv").write_text(text)
    with pytest.raises(InputError, match=r"scales\.csv"):
        calibrated(paint(hill()), scales=tmp_path / "scales.csv")


def test_a_bar_that_is_linear_in_radiance():
    def planck(celsius):
        return 1 / np.expm1(h * c / (k * 10e-6 * (celsius + 273.15)))

    def warp(shares):
        return (planck(20 + 180 * shares) - planck(20)) / (planck(200) - planck(20))

    picture = paint(hill(60, 180), (20, 200), warp=warp)
    frame = read(picture, scale=(20, 200), curve="radiance")
    assert scene_error(frame.temperature, hill(60, 180)) < 0.7
    assert warned(calibrated(picture, scale=(20, 200)), "linear in radiance")


@pytest.mark.parametrize("scale", [{"scale": (20, 35)}, {}])
def test_ticks_give_the_right_values_on_a_bar_that_is_not_linear(scale):
    def warp(shares):
        return shares + 0.5 * shares * (1 - shares)

    shares = np.array([0.25, 0.5, 0.75] if scale else [0, 0.33, 0.67, 1])
    ticks = np.column_stack([210 - 179 * warp(shares), 20 + 15 * shares]).tolist()
    frame = read(paint(hill(), warp=warp), ticks=ticks, **scale)
    assert scene_error(frame.temperature, hill()) < 0.12


@pytest.mark.parametrize("ticks", [[(5, 30)], [(50, 30), (100, 31), (150, 25)]])
def test_impossible_ticks_are_refused(ticks):
    with pytest.raises(InputError, match="tick"):
        calibrated(paint(hill()), scale=(20, 35), ticks=ticks)


def test_references_correct_an_equalised_picture_and_report_the_mismatch():
    picture, field = paint(hill(), warp=np.sqrt), hill()
    references = [{"x": x, "y": 120, "temperature": field[120, x]} for x in (5, 60, 90, 130)]
    calibration = calibrated(picture, scale=(20, 35), references=references)
    assert warned(calibration, "disagree by up to 3.7")  # 15 (√s − s) peaks at 3.75 K
    temperature = calibration.frame(picture, 0).temperature
    assert scene_error(temperature, field) < 0.15
    assert [plot.title for plot in calibration.findings.plots] == ["Calibration curve", "Residuals"]


def test_a_thermocouples_series_under_a_crosshair_gives_the_scale():
    peaks = np.linspace(23, 33, 21)
    pictures = [paint(hill(22, peak)) for peak in peaks]
    for picture in pictures:
        cv2.drawMarker(picture, (130, 120), (0, 255, 0), cv2.MARKER_CROSS, 9)
    reference = {"x": 130, "y": 120, "series": [(-2, 22), (20, 33)]}
    calibration = calibrated(*pictures, references=[reference])
    assert calibration.scale(0) == pytest.approx((20, 35), abs=0.15)


@pytest.mark.parametrize("place", [{"x": 999}, {"frame": 3}, {"x": 295}, {}])
def test_references_that_cannot_fix_a_scale_are_refused(place):
    with pytest.raises(InputError, match="reference"):
        calibrated(paint(hill()), references=[{"x": 9, "y": 99, "temperature": 22} | place])


def test_a_repeated_colour_is_unknown_and_warned_of():
    colours = np.concatenate([palette("jet")[:200], palette("jet")[144:200][::-1]])
    picture = paint(hill(), colours=colours)
    calibration = calibrated(picture, scale=(20, 35))
    assert warned(calibration, "repeats a colour")
    error = (calibration.frame(picture, 0).temperature - hill())[SCENE]
    assert np.isnan(error[120, 130])
    assert np.nanmax(np.abs(error)) < 2 * STEP


def test_a_box_across_the_scene_is_no_bar():
    with pytest.raises(InputError, match="several temperatures"):
        calibrated(paint(hill(22, 34)), scale=(20, 35), colorbar=(122, 20, 16, 200))


def test_a_bar_that_is_redrawn_for_each_frame_is_read_in_each():
    powers = (1.0, 0.7, 1.4)
    bent = [palette("iron")[np.rint(255 * np.linspace(0, 1, 256) ** p).astype(int)] for p in powers]
    pictures = [paint(hill(), colours=colours) for colours in bent]
    calibration = calibrated(*pictures, scale=(20, 35))
    for picture in pictures:
        temperature = calibration.frame(picture, 0).temperature
        assert scene_error(temperature, hill()) < 0.15


def test_threads_that_fill_one_table_agree():
    pictures = [jpeg(paint(hill(22, high), colours="magma")) for high in range(26, 34)]
    calibration = calibrated(pictures[0], scale=(20, 35))
    with ThreadPoolExecutor(4) as pool:
        frames = list(pool.map(calibration.frame, pictures, [0] * 8))
    for picture, frame in zip(pictures, frames, strict=True):
        np.testing.assert_array_equal(frame.temperature, calibration.frame(picture, 0).temperature)


@pytest.mark.parametrize("name", ["iron", "rainbow"])
def test_a_photos_edges_in_the_luma_do_no_more_harm_than_to_the_nearest_colour(name):
    edges = np.random.default_rng(0).normal(0, 5, (240, 320, 1))
    picture = paint(hill(), colours=name)
    picture[SCENE] = (picture + edges).clip(0, 255)[SCENE]
    picture = jpeg(picture)
    nearest = 20 + STEP * cKDTree(palette(name)).query(picture[REGION])[1]
    ours = read(picture, scale=(20, 35)).temperature[REGION]
    assert np.nanmedian(abs(ours - hill()[REGION])) <= np.median(abs(nearest - hill()[REGION]))
