"""Bars, labels and readings in many makers' manners, all simulated from known values."""

import cv2
import numpy as np
import pytest

from tests.calibration.colour.makers import KINDS, is_whole, made, printed, scene
from tests.calibration.colour.painting import BAR, WHITE, calibrated, colour, hill, jpeg, paint
from thermovision.calibration.colour.bar import find_colorbar
from thermovision.calibration.colour.scales import read_scale

SCALE = 20, 35


def by_code(calibration):
    return {warning.code: warning for warning in calibration.warnings}


def with_spot(field, text, **more):
    picture = paint(field, **more)
    cv2.drawMarker(picture, (160, 120), WHITE, cv2.MARKER_CROSS, 25)
    if text:
        printed(picture, text, (10, 8), 18)
    return picture


def test_most_bars_are_found_whole_and_no_label_or_unit_is_wrong():
    pictures = [made(kind, seed) for kind in KINDS for seed in range(3)]
    assert np.mean([is_whole(find_colorbar(each.picture), each.bar) for each in pictures]) > 0.85
    read = [(each, scale) for each in pictures if (scale := read_scale(each.picture))]
    assert len(read) > 0.8 * len(pictures)
    for each, (low, high, unit) in read:
        assert (low, high) == each.labels
        assert unit in (each.unit, None)


def labelled(high, low, elsewhere=""):
    picture = paint(hill(), labels=False)
    picture[:, 200:286] = picture[:28, 200:] = picture[214:, 200:] = 0
    for text, at in ((high, (304, 10)), (low, (304, 218)), (elsewhere, (270, 100))):
        printed(picture, text, at, 14, "ra", "DejaVuSansMono", "bare")
    return picture


@pytest.mark.parametrize(
    ("texts", "scale"),
    [
        (("35.0", "20.0", "4K"), (20, 35, None)),
        (("35.0", "20.0", "27.5F"), (20, 35, "F")),
        (("308.2 K", "293.2 K"), (293.2, 308.2, "K")),
        (("35.0", "-20.0"), (-20, 35, None)),
        (("35.0", "- 20.0"), None),
    ],
)
def test_a_sign_or_a_unit_is_right_or_not_claimed(texts, scale):
    assert read_scale(labelled(*texts)) == scale


def test_a_scene_with_straight_edges_has_no_bar():
    for seed, name in enumerate(("iron", "grey", "jet")):
        assert find_colorbar(jpeg(colour(scene((240, 320), seed), name))) is None


def test_a_box_that_does_not_reach_a_label_is_a_serious_fault():
    warning = by_code(calibrated(paint(hill()), scale=SCALE, colorbar=(290, 31, 13, 110)))
    assert warning["bar_short_of_labels"].severity == "serious"


def test_labels_in_fahrenheit_that_are_given_as_celsius_are_a_serious_fault():
    picture = paint(hill(), (68, 95))
    printed(picture, "°F", (10, 8))
    assert read_scale(picture) == (68, 95, "F")
    assert by_code(calibrated(picture, scale=(68, 95)))["unit_differs"].severity == "serious"
    assert not calibrated(picture, scale=(68, 95), scale_unit="F").warnings
    assert not calibrated(picture, scale=SCALE).warnings


def test_a_printed_spot_confirms_the_curve_or_contradicts_it():
    field = hill()
    text = f"{field[120, 160]:.1f}°C"
    bare, confirmed = (
        calibrated(jpeg(with_spot(field, each)), scale=SCALE, contrast=None) for each in ("", text)
    )
    assert confirmed.budget.kelvin < 0.7 * bare.budget.kelvin
    assert "readout_contradicts" not in by_code(confirmed)
    bent = jpeg(with_spot(field, text, warp=np.sqrt))
    warning = by_code(calibrated(bent, scale=SCALE, contrast=None))["readout_contradicts"]
    assert warning.severity == "serious"
    fitted = calibrated(bent, scale=SCALE, contrast=None, curve="auto")
    error = abs(fitted.frame(bent, 0).temperature - field)[150, 130]  # as warm as the spot
    assert error < 2 * fitted.uncertainty(bent, 0)[150, 130] < 2.8  # by which the bar is off


def test_a_pointer_on_the_bar_stands_for_the_spot():
    field = hill()
    picture = with_spot(field, "", warp=np.sqrt)
    row = round(BAR[1] + (BAR[3] - 1) * (35 - field[120, 160]) / 15)
    cv2.fillPoly(picture, [np.array([(290, row - 5), (297, row), (290, row + 5)])], WHITE)
    calibration = calibrated(jpeg(picture), scale=SCALE, contrast=None)
    assert calibration.colorbar == pytest.approx(BAR, abs=1)
    assert calibration.basis.points[0].temperature == pytest.approx(field[120, 160], abs=0.15)
    assert "readout_contradicts" in by_code(calibration)


@pytest.mark.parametrize(
    ("text", "contradicts"),
    [("Max 30.0", False), ("Max 27.0", True), ("Bx1 Max 27.0", False), ("Min 24.5", True)],
)
def test_a_printed_extreme_is_a_check_unless_it_may_be_an_areas(text, contradicts):
    picture = paint(hill())
    printed(picture, f"{text} °C", (10, 8))
    calibration = calibrated(jpeg(picture), scale=SCALE, contrast=None)
    assert ("readout_contradicts" in by_code(calibration)) == contradicts


@pytest.mark.parametrize("name", ["iron", "grey"])
def test_a_see_through_plate_and_a_logo_stay_out_of_the_numbers(name):
    picture = paint(np.full((240, 320), 29.0), colours=name)
    picture[170:226, 8:150] //= 2
    for text, at in (("Refl. temp. 20.0", (14, 176)), ("Dist. 1.0", (14, 200))):
        printed(picture, text, at, style="bare")
    printed(picture, "FLIR", (200, 10), 22, font="DejaVuSans-Bold", style="bare")
    temperature = calibrated(jpeg(picture), scale=SCALE).frame(jpeg(picture), 0).temperature
    assert np.nanmax(np.abs(temperature - 29)) < 0.7
    assert np.isfinite(temperature[40:160, :270]).all()


def test_the_photo_round_an_inset_is_unknown():
    tint = (scene((240, 320), 1)[..., None] * (255, 250, 240)).clip(0, 255).astype(np.uint8)
    picture = paint(hill(), colours="iron")
    inside = np.zeros((240, 320), bool)
    inside[50:190, 40:240] = inside[:, 272:] = True
    picture[~inside] = tint[~inside]
    picture[:40, :60] = 255  # white is in the palette
    temperature = calibrated(jpeg(picture), scale=SCALE).frame(jpeg(picture), 0).temperature
    assert np.isnan(temperature[~inside]).all()
    assert temperature[55:185, 45:235] == pytest.approx(hill()[55:185, 45:235], abs=0.5)
