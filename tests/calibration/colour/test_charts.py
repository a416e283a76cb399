"""Charts that matplotlib draws from a known field, with a margin, axes and ticks."""

from itertools import product

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from tests.calibration.colour.painting import calibrated, colour, hill, jpeg, paint, write
from thermovision.calibration.colour.bar import find_colorbar
from thermovision.calibration.colour.scales import guess_scale

SCALE = 18.5, 33.5


def chart(colours, orientation):
    """The picture, and the row and column of the hill's top, which is at 30 °C."""
    figure = Figure()
    canvas, axes = FigureCanvasAgg(figure), figure.subplots()
    figure.colorbar(axes.imshow(hill(), colours, clim=SCALE), orientation=orientation)
    canvas.draw()
    picture = np.asarray(canvas.buffer_rgba())[..., :3].copy()
    x, y = axes.transData.transform((130, 120)).astype(int)
    return picture, (len(picture) - y, x)


@pytest.mark.parametrize(
    ("colours", "orientation"),
    list(product(("viridis", "gray_r"), ("vertical", "horizontal"))),
)
def test_a_chart_is_read_without_false_alarms(colours, orientation):
    picture, top = chart(colours, orientation)
    calibration = calibrated(jpeg(picture), scale=SCALE)
    assert calibration.frame(jpeg(picture), 0).temperature[top] == pytest.approx(30, abs=0.15)
    assert not calibration.warnings


def test_a_charts_outermost_ticks_are_not_its_scale():
    picture, _ = chart("inferno", "vertical")
    assert guess_scale(picture) == pytest.approx(SCALE, abs=0.15)
    assert "seem to read" in calibrated(picture, scale=(20, 32)).warnings[0]


def test_a_named_palette_gives_the_end_that_fades_into_its_background():
    field = hill()
    field[:, 260:] = 35
    picture = paint(field, colours="afmhot", frame=None, labels=False)
    _, top, _, height = find_colorbar(jpeg(picture, 75))
    assert (top, top + height) == pytest.approx((31, 211), abs=2)


def test_a_bar_whose_cold_end_runs_into_a_black_margin_and_its_label():
    picture = paint(hill(), bar=None)
    picture[200:] = 0
    picture[210:226, 90:260] = colour(np.linspace(0, 1, 170), "inferno")
    write(picture, "20.0", 50, 223)
    assert find_colorbar(jpeg(picture)) == pytest.approx((90, 210, 170, 16), abs=2)
