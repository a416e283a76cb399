"""Figures, read back from their files: each format must show the same thing."""

from io import BytesIO
from xml.etree import ElementTree

import numpy as np
import pytest
import typst
from PIL import Image

from thermovision.core.findings import Plot, Surface, Trace
from thermovision.core.picture import Orientation, Picture
from thermovision.core.scales import Scale, round_ticks
from thermovision.report.drawing import rendering
from thermovision.report.drawing.marks import Dots, Fill, Text, text_width
from thermovision.report.painting import TOO_COLD, TOO_HOT, painted, rgb
from thermovision.report.plots import FigureStyle, draw, render, save_plots

TIME = np.linspace(0, 110, 56)


def pixels_of(path):
    """An SVG or PDF file is drawn by Typst, which shares no code with ours or matplotlib."""
    if path.suffix != ".png":
        page = path.with_name("page.typ")
        page.write_text(f'#set page(width: auto, height: auto, margin: 0pt)\n#image("{path.name}")')
        path = BytesIO(typst.compile(str(page), format="png", ppi=100, ignore_system_fonts=True))
    return np.asarray(Image.open(path).convert("RGB"), int)


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf"])
def test_every_format_has_the_hot_corner_where_the_turn_puts_it(tmp_path, suffix):
    image = np.zeros((20, 30), np.float32)
    image[:10, :10] = 1  # top left, and so top right after a quarter turn
    picture = Picture(
        "", image, "K", palette="coolwarm", levels=(0, 1), orientation=Orientation(90)
    )
    save_plots([picture], tmp_path / f"a{suffix}", FigureStyle(dpi=100))
    red, _, blue = np.moveaxis(pixels_of(tmp_path / f"a{suffix}"), 2, 0)
    is_hot = red > blue
    assert [is_hot[y, x] for y in (40, 340) for x in (40, 220)] == [False, True, False, False]
    bar = np.flatnonzero(blue[340] > red[340] + 50)[-1] - 4  # the colour bar is furthest right
    assert is_hot[40, bar]


@pytest.mark.parametrize(
    ("law", "axes"),
    [
        (np.sqrt, {"root_x": True}),
        (np.log, {"log_x": True}),
        (np.square, {"log_x": True, "log_y": True}),
    ],
)
def test_a_law_is_straight_on_its_own_axes(law, axes):
    trace = Trace("", TIME[6:], law(TIME[6:] - 10), "points")
    drawing = draw([Plot("", "t", "y", [trace], x_origin=10, **axes)], FigureStyle())
    (dots,) = (mark for mark in drawing.marks if isinstance(mark, Dots))
    assert np.corrcoef(dots.points.T)[0, 1] == pytest.approx(-1, abs=1e-9)


def test_a_tick_stands_under_the_point_that_has_its_value():
    plot = Plot(
        "", "t", "y", [Trace("", np.array([0.0, 36, 100]), np.full(3, -5.0), "points")], root_x=True
    )
    marks = draw([plot], FigureStyle()).marks
    (dots,) = (mark for mark in marks if isinstance(mark, Dots))
    ticks = {mark.text: mark.x for mark in marks if isinstance(mark, Text)}
    assert [ticks[text] for text in ("0", "36", "100")] == pytest.approx(dots.points[:, 0])


def test_ticks_are_round():
    assert [text for _, text in round_ticks(21.87, 22.61, 5)] == ["22.0", "22.2", "22.4", "22.6"]
    assert [text for _, text in Scale("log").ticks(0, 1.4, 6)] == ["1", "2", "5", "10", "20"]


@pytest.mark.parametrize("font_size", [6, 12])
def test_long_texts_stay_on_the_sheet(font_size):
    long = "A very long name of a film, " * 8
    bars = Trace(long, np.arange(2.0), np.array([1e-7, 3e-7]), "bars", np.array([1e-8, np.inf]))
    plot = Plot(long, "", long, [bars, Trace("b", bars.x, bars.y)], categories=[long, "b"])
    drawing = draw([plot], FigureStyle(font_size=font_size, title=True))
    for mark in (each for each in drawing.marks if isinstance(each, Text) and not each.upward):
        width = text_width(mark.text, mark.size, mark.bold)
        left = mark.x - width * ("start", "middle", "end").index(mark.anchor) / 2
        assert -0.01 <= left <= left + width <= drawing.width + 0.01
        assert 0 < mark.y < drawing.height


@pytest.mark.parametrize("fill", [np.nan, 0, np.inf])
def test_figures_with_nothing_to_show_are_still_files(fill):
    values = np.full(3, fill, float)
    traces = [Trace(style, TIME[:3], values, style, values) for style in ("line", "points", "bars")]
    image = np.full((1, 3), fill, np.float32)
    for figure in (
        Plot("", "", "", traces, log_x=True, log_y=True),
        Plot("", "", "", [], log_x=True, surface=Surface("", TIME[:3], TIME[:1], image, (0, 1))),
        Picture("\x00<b>", image, "", markers=True, pixel_size=1e-5),
    ):
        svg = render(figure, "svg")
        assert ElementTree.fromstring(svg).tag.endswith("svg")
        assert b"nan " not in svg


def test_the_two_clipped_ends_differ_and_leave_the_picture_visible():
    image = np.tile(np.clip(np.linspace(10, 40, 90, dtype=np.float32), 20, 30), (60, 1))
    pixels = painted(Picture("", image, "", clipped=(image == 20) | (image == 30)), (20, 30))
    for colour, side in ((TOO_COLD, 0), (TOO_HOT, 2)):
        shares = [
            (third == rgb(colour)).all(axis=2).mean() for third in np.split(pixels, 3, axis=1)
        ]
        assert 0.1 < shares.pop(side) < 0.25
        assert shares == [0, 0]


def test_chinese_names_come_out_or_are_warned_of(tmp_path):
    def saved(name):
        warnings = save_plots([Plot(name, "x", "y", [])], tmp_path / "a.png")
        return pixels_of(tmp_path / "a.png"), [each.code for each in warnings]

    assert saved("\U00018b00")[1] == ["missing_font"]  # Khitan
    if not rendering._family_with("样"):
        pytest.skip("No Chinese font is installed.")
    (one, warnings), (other, _) = saved("样品"), saved("薄膜")
    assert not warnings
    assert (one != other).any()  # two boxes would look alike


def test_the_heater_is_shaded_from_on_to_off():
    points = Trace("", np.array([20.0, 60, 110]), np.ones(3), "points")
    heating = Trace("", TIME, 1.0 * ((TIME >= 20) & (TIME < 60)))
    marks = draw([Plot("", "t", "y", [points], heating=heating)], FigureStyle()).marks
    (dots,), (shade,) = (
        [each for each in marks if isinstance(each, kind)] for kind in (Dots, Fill)
    )
    assert (shade.box.left, shade.box.right) == pytest.approx(dots.points[:2, 0])
