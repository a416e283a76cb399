import pytest

from tests.gui.driving import choose, fill_in, press
from thermovision.gui.steps.compare.log import LogPanel


@pytest.fixture
def panel(bench, tmp_path):
    """Two heatings of 2 W; the warm sensor reads 0.5 K high, and both are in kelvin."""
    on = [20 <= second % 100 < 30 for second in range(200)]
    rows = (f"{n},{2 * each},{293.65 + each},293.15,6\n" for n, each in enumerate(on))
    (tmp_path / "log.csv").write_text("t (s),P (W),warm,cold,V (l/min)\n" + "".join(rows))
    contact = {"path": tmp_path / "log.csv", "channel": "warm", "heater": {"power": "P"}}
    return bench.run(LogPanel, contact=contact)


def test_channels_get_units_and_are_zeroed_selected_and_averaged(bench, panel):
    press(panel, "Units and corrections")
    for name in ("warm", "cold"):
        choose(panel, "Channel to correct", name)
        choose(panel, "Unit", "K")
        bench.settle()
    press(panel, "Zero the sensors")
    for field, name in (("Sensor 1", "cold (column 4)"), ("Sensor 2", "warm (column 3)")):
        choose(panel, field, name)
        bench.settle()
    press(panel, "Select and average rows")
    choose(panel, "Keep rows where", "P")
    fill_in(panel, "is at least", "1")
    fill_in(panel, "Average over", "5")
    bench.settle()
    assert bench.session.run.contact.temperature.values == pytest.approx([21] * 4)


def test_a_flow_adds_channels_and_the_sun_waits_for_its_whole_place(bench, panel):
    press(panel, "Liquid flow")
    choose(panel, "Flow", "V (column 5)")
    fill_in(panel, "Density", "1050")
    bench.settle()
    assert bench.session.run.contact.log["mass_flow"].values[0] == pytest.approx(0.105)
    press(panel, "Sun angle")
    fill_in(panel, "Latitude (north)", "47")
    fill_in(panel, "Longitude (east)", "15")
    assert bench.session.contact.sun is None
    fill_in(panel, "Tilt", "30")
    bench.settle()
    assert bench.session.contact.sun.latitude == 47
    assert "needs the log's date" in panel.asking.label.text()


def test_a_log_of_two_heatings_becomes_two_runs(bench, panel):
    press(panel, "Make a run of each heating")
    bench.settle()
    assert [setup.contact.heating for setup in bench.session.study.setups()] == [1, 2]
    assert bench.session.run.contact.heater.rectangular
