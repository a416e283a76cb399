import numpy as np
import pytest

from tests.gui.driving import answering, choose, click, fill_in, press, until
from thermovision.gui.steps.measure.maps import MapsPanel
from thermovision.study.example.laminate import BUBBLE, write_recording_example
from thermovision.study.storage import load_study


@pytest.fixture(scope="module")
def camera(tmp_path_factory):
    path = write_recording_example(tmp_path_factory.mktemp("recording"))
    return load_study(path).setup(0, 0).camera.changed(maps=None)


@pytest.fixture
def panel(bench, camera):
    return bench.run(MapsPanel, camera=camera)


def test_a_map_shows_its_contrast_and_a_pixels_history(bench, panel):
    choose(panel, "Method", "Pulse phase")
    bench.settle()
    phase = panel.result.maps["phase"].image
    assert bench.session.frame_cache.still.image == pytest.approx(phase)
    y, x = np.indices(phase.shape)
    defect, plain = bench.session.camera.regions
    (across, down, radius), (left, top, width, height) = defect.circle, map(int, plain.rect)
    bubble = phase[np.hypot(x - across, y - down) <= radius]
    sound = phase[top : top + height, left : left + width]
    ratio = abs(bubble.mean() - sound.mean()) / sound.std(ddof=1)
    assert panel.ratio.text() == f"Contrast-to-noise ratio: {ratio:.1f}"

    click(panel.still.viewer.canvas.box, 100, 80)
    bench.settle()
    measured, fitted = panel.history.figure.traces
    assert measured.y == pytest.approx(np.load(bench.session.camera.path)[:, 80, 100])
    assert fitted.y.mean() == pytest.approx(measured.y[10:].mean(), abs=1e-3)


def test_a_map_is_kept_with_its_values_and_saved(bench, panel, tmp_path):
    choose(panel, "Method", "Thickness")
    bench.settle()
    assert panel._picture.message.text() == "Type the thermal diffusivity."
    fill_in(panel, "Thermal diffusivity", "0.16")
    bench.settle()
    press(panel, "Include in the study and its report")
    bench.settle()
    (request,) = bench.session.camera.maps
    assert (request.method, request.values) == ("thickness", {"diffusivity": 1.6e-7})
    assert bench.session.frame_cache.still.unit == "mm"
    with answering(tmp_path / "thickness.npz"):
        press(panel, "Save the numbers…")
    until((tmp_path / "thickness.npz").exists)
    with np.load(tmp_path / "thickness.npz") as saved:
        assert saved["thickness"][BUBBLE[1], BUBBLE[0]] == pytest.approx(4.5e-4, rel=0.15)
    bench.undo()
    assert not bench.session.camera.maps
    assert not panel.shown.fields["keep"].isChecked()
