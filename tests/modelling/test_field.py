"""The whole picture, on simulated recordings of the plate (which test_plate.py checks)."""

import json
import tracemalloc
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import thermovision
from thermovision import Frame, InputError, Sequence
from thermovision.modelling.registry import find_model
from thermovision.modelling.values import known_values
from thermovision.pipeline.field import sequence_blocks

pytestmark = pytest.mark.filterwarnings("ignore::thermovision.DataWarning")

KNOWN = {
    "length": 0.09,
    "width": 0.06,
    "thickness": 0.003,
    "heater_radius": 0.005,
    "density": 1500.0,
    "specific_heat": 1000.0,
    "power": 0.5,
    "start": 10.0,
}
TRUE = {
    "conductivity": 0.6,
    "in_plane_conductivity": 4.0,
    "back_loss": 12.0,
    "heater_x": 0.015,
    "heater_y": -0.008,
}
PIXEL = (0.0016, 0.0015)  # so that the picture is a little larger than the plate
TIME = np.arange(0, 200, 4.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Frames(Sequence):
    make: object

    def frame(self, index, radiometry=None):
        return self.make(index)


def sequence(make, shape, times):
    return Frames(
        path=Path("simulated"), shape=shape, times=times, time_source="", files=(), make=make
    )


def simulated(shape=(48, 64), pixel=PIXEL, **changes):
    """With noise, a fixed pattern, and surroundings that do not warm."""
    model, random = find_model("step.plate"), np.random.default_rng(0)
    y, x = (np.indices(shape).T - (np.array(shape) - 1) / 2).T
    values = known_values(model, KNOWN | TRUE | changes)
    rise = np.nan_to_num(model.field(TIME, x.ravel() * pixel[0], y.ravel() * pixel[1], **values))
    pattern, noise = random.normal(22, 0.3, x.size), random.normal(0, 0.05, rise.shape)
    return (rise + pattern + noise).reshape(-1, *shape).astype(np.float32)


def fit(frames, values=KNOWN, clipped=None, **settings):
    found = sequence(lambda index: Frame(frames[index], clipped), frames.shape[1:], TIME)
    settings = {"pixel_size": PIXEL, "free": list(TRUE)} | settings
    return thermovision.fit_field("step.plate", found, values, **settings)


def assert_within_its_interval(result):
    for name, truth in TRUE.items():
        found = result.parameters[name]
        assert abs(found.value - truth) < 3.5 * found.uncertainty < 0.05 * abs(truth), name


def test_blocks_give_the_plates_values_and_leave_only_noise():
    frames, clipped = simulated(), np.zeros((48, 64), bool)
    frames[:, 20, :] = np.nan  # a crosshair
    frames[:, 30, 30], clipped[30, 30] = 25.0, True
    result = fit(frames, clipped=clipped)
    assert_within_its_interval(result)
    assert result.warnings == ()
    field = result.field
    assert field.block == 2
    assert field.rms == pytest.approx(0.05 / 2, rel=0.03)
    assert np.nanstd(field.residual) == pytest.approx(field.rms, rel=1e-3)
    assert np.isnan(field.measured[:, [0, 10]]).all()  # beyond the plate, and the crosshair
    assert np.isnan(field.measured[:, 15, 15]).all()
    assert np.nanmean(field.measured[:3]) == pytest.approx(0, abs=0.005)


def test_a_region_a_window_and_the_initial_level_narrow_the_fit():
    values = KNOWN | {"baseline": "initial"}
    result = fit(simulated(), values, region="rect:28,8,26,24", window=(20, 150))
    assert result.field.block == 1
    assert result.warnings == ()
    assert result.field.time[[0, -1]].tolist() == [20, 148]
    assert {name: result.values[name] for name in TRUE} == pytest.approx(TRUE, rel=0.03)


def test_a_heater_that_is_larger_than_stated_shows_as_a_misfit_that_the_interval_covers():
    result = fit(simulated(heater_radius=0.007))
    assert "misfit" in [each.code for each in result.warnings]
    found = result.parameters["in_plane_conductivity"]
    scatter = dict(result.budgets["in_plane_conductivity"])["scatter"]
    assert 4 * scatter < abs(found.value - 4.0) < 3 * found.uncertainty


def test_a_long_full_size_recording_becomes_small_block_means():
    """A field that is linear in x, y and time has its means at the blocks' own centres."""
    shape, times = (512, 640), np.arange(400) / 4
    y, x = np.indices(shape, np.float32)
    plane = 20 + 0.01 * (x - 319.5) + 0.02 * (y - 255.5)
    frames = sequence(lambda index: Frame(plane + np.float32(0.1 * times[index])), shape, times)
    tracemalloc.start()
    blocks, _ = sequence_blocks(frames, 1e-3, None, 0.0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    expected = 20 + 10 * blocks.x + 20 * blocks.y[:, None] + 0.1 * blocks.time[:, None, None]
    assert np.abs(blocks.temperature - expected).max() < 1e-3
    assert blocks.temperature.size <= 150_000
    assert peak < 0.25 * 400 * plane.nbytes


def test_a_model_of_one_curve_and_a_picture_off_the_plate_are_refused():
    frames = simulated((4, 4))
    found = sequence(lambda index: Frame(frames[index]), (4, 4), TIME)
    with pytest.raises(InputError, match="cannot be fitted to a whole picture"):
        thermovision.fit_field("step.hot_wire", found, {"power": 1}, pixel_size=1e-3)
    with pytest.raises(InputError, match="No known pixel lies on the specimen"):
        thermovision.fit_field("step.plate", found, KNOWN, pixel_size=1.0)


@pytest.fixture(scope="module")
def driven_run(tmp_path_factory):
    """A recording, and a log of the heater's temperature that began 7 s before it."""
    folder = tmp_path_factory.mktemp("plate")
    np.save(folder / "frames.npy", simulated((12, 16), (0.005, 0.0045)))
    time = np.arange(0, 210, 0.25)
    values = KNOWN | TRUE | {"sensor": "heater", "start": 17.0, "contact_resistance": 5e-4}
    heater = 22.4 + thermovision.simulate("step.plate", time, values)["rise"].values
    np.savetxt(
        folder / "log.csv",
        np.c_[time, heater, 0.5 * (time >= 17)],
        "%.3f",
        ",",
        header="Time (s),Heater (°C),Power (W)",
        comments="",
        encoding="utf-8",
    )
    known = {name: x for name, x in KNOWN.items() if name not in ("power", "start")}
    return folder, known | {"contact_resistance": 5e-4}


def test_the_command_fits_a_recording_and_saves_its_pictures(run, driven_run):
    folder, values = driven_run
    words = [word for name, x in values.items() for word in ("--set", f"{name}={x}")]
    words += ["--log", folder / "log.csv", "--heater-temperature", 2, "--offset", 7]
    words += ["--pixel-size", "5 mm", "--pixel-size", "4,5 mm", "--free", ",".join(TRUE), "--json"]
    words += ["-o", folder / "field.npz", "--plot", folder / "field.svg"]
    result = run(
        "fit-field",
        "step.plate",
        folder / "frames.npy",
        "--interval",
        4,
        "--time-axis",
        "first",
        *words,
    )
    found = json.loads(result.stdout)["parameters"]
    assert {name: found[name]["value"] for name in TRUE} == pytest.approx(TRUE, rel=0.02)
    assert np.load(folder / "field.npz")["residual"].std() == pytest.approx(0.05, rel=0.05)
    assert "Measured − fitted" in (folder / "field.svg").read_text("utf-8")


def write_study(folder, values, contact, camera="", free=tuple(TRUE)):
    (folder / "study.toml").write_text(
        f"""format = 1
        [model]
        name = "step.plate"
        values = {{ {", ".join(f"{name} = {x!r}" for name, x in values.items())} }}
        free = {list(free)}
        [[specimen]]
        name = "Plate"
        [[specimen.run]]
        contact = {{ path = "log.csv", {contact} }}
        [specimen.run.camera]
        path = "frames.npy"
        time_axis = "first"
        interval = 4
        pixel_size = [0.005, 0.0045]
        field = true
        {camera}"""
    )
    return folder / "study.toml"


def by_camera(study, names):
    found = thermovision.run_study(study).to_json()["specimens"][0]["camera"]
    return {name: found[name]["value"] for name in names}


def test_a_study_with_no_offset_fits_the_delay_of_the_heaters_log(driven_run):
    study, expected = (
        write_study(*driven_run, "heater.temperature = 2"),
        TRUE | {"heater_delay": -7},
    )
    assert by_camera(study, expected) == pytest.approx(expected, rel=0.03)


def test_with_a_logged_power_the_heaters_curve_gives_the_contact_resistance(driven_run):
    folder, values = driven_run
    expected, heater = (
        TRUE | {"contact_resistance": 5e-4},
        "heater = { temperature = 2, power = 3 }",
    )
    study = write_study(
        folder,
        values | {"baseline": "initial", "contact_resistance": 1e-4},
        heater,
        "offset = 7",
        expected,
    )
    assert by_camera(study, expected) == pytest.approx(expected, rel=0.03)
