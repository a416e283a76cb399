"""Simulated cameras that equalise in ways of their own. The truth is the painted field."""

import numpy as np
import pytest
from scipy.stats import rankdata

from tests.calibration.colour.painting import SCENE, calibrated, hill, jpeg, paint
from thermovision.calibration.colour.calibrate import calibrate
from thermovision.calibration.colour.equalising import GRID, position_density, signal_shares
from thermovision.calibration.colour.settings import ColourSettings

SCALE = 20, 35


def by_rank(strength):
    """A blend of the straight bar and plain histogram equalisation, with no plateau."""
    return lambda x: (1 - strength) * x + strength * rankdata(x).reshape(x.shape) / x.size


def room(peak):
    """A warm spot in a room whose temperature rises gently from left to right."""
    return hill(0, peak - 23) + np.linspace(21.5, 24.5, 320)


def codes(calibration):
    return {warning.code for warning in calibration.warnings}


def errors(calibration, picture, field, index=0):
    """Each pixel's error, and its stated uncertainty."""
    error = calibration.frame(picture, index).temperature - field
    return np.abs(error[SCENE]), calibration.uncertainty(picture, index)[SCENE]


def test_plateau_equalisation_is_inverted_from_the_pictures_own_colours():
    signal = np.random.default_rng(0).beta(3, 6, 200_000)
    density, edges = np.histogram(signal, 400, (0, 1), density=True)
    capped = np.minimum(density, 2.0)
    place = np.append(0, np.cumsum(0.5 + 0.5 * capped / capped.mean())) / 400
    shown = position_density(np.interp(signal, edges, place))
    (found,) = signal_shares(shown, np.array([0.5]), np.array([2.0]))
    assert found == pytest.approx(np.interp(GRID, place, edges), abs=0.01)


@pytest.mark.parametrize("warp", [by_rank(0.2), by_rank(0.35), lambda x: x**0.75])
def test_the_uncertainty_allows_for_a_camera_that_equalises(warp):
    field = room(33)
    picture = jpeg(paint(field, warp=warp))
    calibration = calibrated(picture, scale=SCALE, contrast=None)
    error, stated = errors(calibration, picture, field)
    assert np.nanmean(error < 2 * stated) > 0.85
    assert "contrast_unknown" in codes(calibration)
    assert calibration.gain_uncertainty > 0.1


def test_it_narrows_on_the_users_word_or_on_known_temperatures_and_no_temperature_moves():
    field = room(33)
    picture = jpeg(paint(field))
    known = [{"x": x, "y": 120, "temperature": field[120, x]} for x in (5, 50, 75, 95, 130)]
    unknown, said, shown = (
        calibrated(picture, scale=SCALE, **more)
        for more in ({"contrast": None}, {}, {"contrast": None, "references": known})
    )
    assert unknown.gain_uncertainty > 0.1
    assert said.gain_uncertainty < 0.02
    assert shown.gain_uncertainty < 0.05
    assert not said.warnings
    np.testing.assert_array_equal(*(each.frame(picture, 0).temperature for each in (unknown, said)))


def test_known_temperatures_overrule_a_wrong_word():
    field = room(33)
    known = [{"x": x, "y": 120, "temperature": field[120, x]} for x in (5, 75)]
    calibration = calibrated(paint(field, warp=by_rank(0.4)), scale=SCALE, references=known)
    assert "contrast_contradicted" in codes(calibration)


def test_a_curve_that_moves_is_told_from_the_background_and_followed():
    fields = [room(peak) for peak in np.linspace(23, 34, 8)]
    steady = calibrated(*(jpeg(paint(each)) for each in fields), scale=SCALE, contrast=None)
    assert "curve_moves" not in codes(steady)
    pictures = [jpeg(paint(each, warp=by_rank(0.5))) for each in fields]
    by_bar = calibrated(*pictures, scale=SCALE, contrast=None)
    assert by_bar.warnings[0].code == "curve_moves"
    series = [(index, each[120, 130]) for index, each in enumerate(fields)]
    sensor = {"x": 130, "y": 120, "series": series}
    fitted = calibrated(*pictures, scale=SCALE, contrast=None, curve="auto", references=[sensor])
    (before, _), (after, stated) = (errors(c, pictures[6], fields[6], 6) for c in (by_bar, fitted))
    assert np.nanmean(after) < np.nanmean(before) / 3
    assert np.nanmean(after < 2 * stated) > 0.85


def test_a_whole_scene_that_warms_is_no_moving_curve():
    pictures = [jpeg(paint(room(28) + rise)) for rise in np.linspace(0, 5, 6)]
    assert "curve_moves" not in codes(calibrated(*pictures, scale=SCALE, contrast=None))


@pytest.mark.parametrize("kind", ["linear", "radiance"])
def test_known_temperatures_choose_between_temperature_and_radiance(kind):
    def planck(celsius):
        return 1 / np.expm1(1438.8 / (celsius + 273.15))

    def warp(shares):
        return (planck(20 + 280 * shares) - planck(20)) / (planck(300) - planck(20))

    field = hill(40, 280)
    picture = paint(field, (20, 300), **({"warp": warp} if kind == "radiance" else {}))
    known = [{"x": 80, "y": 120, "temperature": field[120, 80]}]
    calibration = calibrated(picture, scale=(20, 300), curve="auto", references=known)
    assert calibration.basis.curve.kind == kind
    assert np.nanmax(errors(calibration, picture, field)[0]) < 2.5


def test_a_saved_curve_keeps_its_uncertainty_and_what_is_known_of_the_contrast(tmp_path):
    picture, path = jpeg(paint(room(33))), tmp_path / "rig.json"
    calibrated(picture, scale=SCALE).save(path)
    settings = ColourSettings(calibration=path)
    assert calibrate([picture], np.zeros(1), settings, path).gain_uncertainty < 0.02
    known = [{"x": 130, "y": 120, "temperature": 32.0}]
    first = calibrated(picture, scale=SCALE, contrast=None, curve="auto", references=known)
    first.save(path)
    again = calibrate([picture], np.zeros(1), settings, path)
    np.testing.assert_allclose(
        *(c.frame(picture, 0).temperature for c in (first, again)), atol=0.01
    )
    assert again.budget.kelvin >= first.budget.kelvin
