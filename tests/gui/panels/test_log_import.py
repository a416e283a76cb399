import pytest

from tests.gui.driving import answering, choose, fill_in, press
from thermovision.core.findings import Table
from thermovision.gui.steps.compare.agreement import AgreementPanel
from thermovision.gui.steps.compare.log import LogPanel
from thermovision.report.blocks import Picture


def test_a_log_is_settled_question_by_question(bench, tmp_path):
    """NIST's table gives type K 4.096 mV at 100 °C; 2 A through 3 Ω is 12 W."""
    log = tmp_path / "log.csv"
    rows = (f"{second},4.096,{2 * (10 <= second < 20)}\n" for second in range(30))
    log.write_text("Time (s),<b>TC (mV),I (A)\n" + "".join(rows))
    panel = bench.run(LogPanel)
    with answering(log):
        press(panel, "Choose the log…")
    bench.settle()
    assert panel.preview.table.rows[0] == ["Time (s)", "<b>TC (mV)", "I (A)"]
    press(panel, "<b>TC")
    bench.settle()
    choose(panel, "Answer: Sensor", "K")
    bench.settle()
    fill_in(panel, "Answer: Cold junction", "0")
    choose(panel, "Current", "I (column 3)")
    fill_in(panel, "Heater resistance", "3")
    bench.settle()
    temperature, heater = (plot.traces[0].y for plot in panel.view.blocks[:2])
    assert temperature == pytest.approx(100, abs=0.02)
    assert heater.max() == 12
    assert not panel.asking.isVisible()
    bench.undo()
    assert "cannot be worked out" in panel.asking.label.text()


def test_an_ambiguous_date_is_asked_about_beside_the_preview(bench, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("Date,T (°C)\n01/02/2024 10:00,20\n01/03/2024 10:00,21\n")
    panel = bench.run(LogPanel, contact={"path": log})
    assert panel.preview.table.rows[1] == ["01/02/2024 10:00", "20"]
    press(panel, "Day, month, year")
    bench.settle()
    assert bench.session.run.contact.log.time[-1] == 29 * 86400


def test_a_missing_log_is_a_message(bench, tmp_path):
    panel = bench.run(LogPanel, contact={"path": tmp_path / "gone.csv"})
    assert "no such file" in panel.asking.label.text()


def test_agreement_shows_the_simulated_bias_and_takes_an_offset(bench, unfitted, truth):
    simulated = truth["specimens"]["Bare PMMA"]["runs"][0]
    panel = bench.show(AgreementPanel, unfitted)
    blocks = panel.page.view.blocks
    numbers = next(block for block in blocks if isinstance(block, Table))
    assert numbers.rows[0][1].value == pytest.approx(simulated["bias"], abs=0.02)
    assert "Peak rise" in [block.title for block in blocks if isinstance(block, Picture)]
    fill_in(panel, "Logger time at first frame", "1 min")
    assert not panel.page.cover.is_lifted
    bench.settle()
    assert bench.session.run.alignment.offset.value == 60
    assert panel.page.cover.is_lifted
    press(panel, "Further sensors")
    bench.settle()
    choose(panel, "centre", "Thermocouple")
    assert bench.session.contact.pairs == {"centre": "Thermocouple"}


def test_the_choice_among_many_channels_is_not_named_after_the_cameras(bench, tmp_path):
    rows = "".join(f"{t}" + "".join(f",{20 + n * t}" for n in range(1, 7)) + "\n" for t in range(9))
    (tmp_path / "log.csv").write_text("Time (s),A,B,C,D,E,F\n" + rows)
    panel = bench.run(LogPanel, contact={"path": tmp_path / "log.csv"})
    choose(panel, "Answer: Channel", "D")
    assert bench.session.contact.channel == "D"
