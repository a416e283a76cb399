"""A camera's drift, gain, exported curve and clock, on simulated runs and on a real hand."""

import numpy as np
import pytest

from thermovision.pipeline.results import run_study
from thermovision.study.document import Study
from thermovision.study.storage import parse_study

TIME = np.arange(0, 240, 2.0)
RISE = 4 * np.exp(-(((TIME - 90) / 40) ** 2))
RANDOM = np.random.default_rng(3)


def only_run(folder, camera, contact='path = "log.csv"'):
    text = f"[[specimen]]\nname = 'A'\n[[specimen.run]]\ncamera = {{{camera}}}\n"
    text += f"contact = {{{contact}}}\n" * bool(contact)
    results = run_study(parse_study(text, folder / "study.toml"))
    assert not results.errors
    return results.runs[0]


def codes(run):
    return {each.code for each in run.warnings}


def write_table(path, times, values, heading="time (s)"):
    rows = (f"{time},{value:.3f}" for time, value in zip(times, values, strict=True))
    path.write_text("\n".join([f"{heading},T (°C)", *rows]), encoding="utf-8")


def write_run(folder, gain=1.0, drift=0.0):
    y, x = np.mgrid[:48, :64]
    heated = np.hypot(x - 32, y - 24) < 10
    frames = (22 + drift * TIME / TIME[-1])[:, None, None] + gain * RISE[:, None, None] * heated
    np.save(folder / "frames.npy", frames + RANDOM.normal(0, 0.03, frames.shape))
    write_table(folder / "log.csv", TIME, 22 + RISE + RANDOM.normal(0, 0.005, len(TIME)))
    return 'path = "frames.npy", interval = 2, regions = [{name = "spot", circle = [32, 24, 5]}]'


@pytest.mark.parametrize("drift", [0.0, 0.4])
def test_a_background_is_proposed_only_where_the_camera_drifts(tmp_path, drift):
    camera = write_run(tmp_path, drift=drift)
    assert ("camera_drift" in codes(only_run(tmp_path, camera))) == bool(drift)
    mended = only_run(tmp_path, camera + ', background = "auto"')
    assert "camera_drift" not in codes(mended)
    assert mended.camera_series().values == pytest.approx(22 + RISE, abs=0.04)


def test_the_gain_can_come_from_the_thermocouple(tmp_path):
    run = only_run(tmp_path, write_run(tmp_path, gain=0.9) + ", gain_from_contact = true")
    assert "not_independent" in codes(run)
    scaled = run.camera.with_gain(run.agreements[0].gain).measurement.series("spot")
    assert scaled.values == pytest.approx(22 + RISE, abs=0.03)


def test_an_exported_curve_gives_offset_bias_and_gain(tmp_path):
    write_run(tmp_path)
    late = TIME >= 20
    write_table(tmp_path / "export.csv", TIME[late] + 1000, 22.5 + 1.1 * RISE[late])
    run = only_run(tmp_path, 'path = "export.csv", channel = "T"')
    assert run.alignment.offset.value == pytest.approx(20, abs=0.1)
    assert run.agreements[0].gain.value == pytest.approx(1.1, abs=0.005)
    assert run.agreements[0].bias.value == pytest.approx(0.5 + 0.1 * RISE[late].mean(), abs=0.01)


@pytest.mark.parametrize(
    ("hour", "zone", "offset"), [(8, "Z", 30), (10, "+02:00", 30), (10, "Z", 0)]
)
def test_clocks_in_different_zones_give_the_true_offset_or_a_warning(tmp_path, hour, zone, offset):
    def stamps(hour, start, zone):
        return [f"2026-06-01T{hour:02}:{s // 60:02}:{s % 60:02}{zone}" for s in range(start, 200)]

    write_table(tmp_path / "export.csv", stamps(10, 30, "+02:00"), np.full(170, 22), "time")
    rows = (f"{stamp},{index // 100}" for index, stamp in enumerate(stamps(hour, 0, zone)))
    (tmp_path / "log.csv").write_text("\n".join(["time,P (W)", *rows]))
    contact = 'path = "log.csv", heater = {power = "P"}'
    run = only_run(tmp_path, 'path = "export.csv", channel = 2', contact)
    assert ("no_overlap" in codes(run)) == (not offset)
    assert run.alignment.offset.value == (offset or 30 - 7200)


def test_a_region_keeps_its_warnings_whatever_its_name(tmp_path):
    camera = write_run(tmp_path).replace("spot", "surface ring 1").replace("32, 24", "1, 1")
    assert "region_outside" in codes(only_run(tmp_path, camera, ""))


WORKBOOK = 'path = "temp_measured.xlsx", time = 1, time_unit = "min"'


@pytest.mark.parametrize(("sensor", "camera", "bias"), [(4, 5, -1.63), (2, 3, -3.14)])
def test_a_real_hands_exported_curves_give_the_owners_bias(samples, sensor, camera, bias):
    folder = samples / "experiments/hand-rewarming"
    run = only_run(folder, f"{WORKBOOK}, channel = {camera}", f"{WORKBOOK}, channel = {sensor}")
    offset, found = run.alignment.offset, run.agreements[0].bias
    assert abs(offset.value) < 2 * offset.uncertainty
    assert found.value == pytest.approx(bias, abs=0.15)


def test_a_region_follows_a_real_fingertip(samples):
    camera = (
        'path = "frames", interval = 60, offset = 0, palette = "grey", scale = [18.4, 34.4], '
        'regions = [{name = "tip", circle = [196, 132, 3], follow = true}]'
    )
    run = only_run(samples / "experiments/hand-rewarming", camera, f"{WORKBOOK}, channel = 4")
    assert run.agreements[0].bias.value == pytest.approx(-1.63, abs=0.4)


def test_frames_that_are_unknown_around_the_specimen_are_fitted(tmp_path):
    time = np.arange(0, 300, 5.0)
    frames = np.full((len(time), 20, 20), np.nan, np.float32)
    frames[:, 7:13, 7:13] = 20 + 30 * np.exp(-time / 80)[:, None, None]
    np.save(tmp_path / "masked.npy", frames)
    run = {"camera": {"path": tmp_path / "masked.npy", "interval": 5}}
    study = {"model": {"name": "lumped.cooling"}, "specimen": [{"name": "A", "run": [run]}]}
    (result,) = run_study(Study.parse(study)).runs
    assert result.fits["camera"].values["time_constant"] == pytest.approx(80, rel=0.01)
