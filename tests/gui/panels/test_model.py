import math

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from scipy.special import erfc

from tests.gui.driving import answering, choose, drag, fill_in, pick_from_menu, pick_model, press
from thermovision.core.findings import Plot, Table
from thermovision.gui.steps.fit.panel import ModelPanel
from thermovision.gui.steps.fit.schematics import schematic_of
from thermovision.modelling.registry import models
from thermovision.study.document import Study

CONDUCTIVITY, SPECIFIC_HEAT, DENSITY, DISTANCE, RADIUS, WATTS = 0.25, 1500, 1000, 0.004, 0.02, 0.5
RIG = {"density": DENSITY, "distance": DISTANCE, "radius": RADIUS}


def plane_step(time, flux):
    """A plane source in an unbounded medium (Carslaw and Jaeger)."""
    depth = np.sqrt(CONDUCTIVITY / (DENSITY * SPECIFIC_HEAT) * np.maximum(time, 1e-9))
    z = DISTANCE / (2 * depth)
    return flux * depth / CONDUCTIVITY * (np.exp(-(z**2)) / math.sqrt(math.pi) - z * erfc(z))


@pytest.fixture
def contact(tmp_path):
    time = np.arange(0.0, 300)
    noise = np.random.default_rng(1).normal(0, 0.002, time.size)
    celsius = 21 + plane_step(time - 20, WATTS / (math.pi * RADIUS**2)) + noise
    rows = np.column_stack([time, celsius, WATTS * (time >= 20)])
    np.savetxt(
        tmp_path / "log.csv",
        rows,
        "%.5f",
        ",",
        header="t (s),T (°C),P (W)",
        comments="",
        encoding="utf-8",
    )
    return {"path": tmp_path / "log.csv", "heater": {"power": "P"}}


def table(view, heading):
    return next(b for b in view.blocks if isinstance(b, Table) and heading in b.headings)


def test_the_form_leads_from_nothing_to_a_fit(bench, contact):
    panel = bench.run(ModelPanel, contact=contact)
    pick_model(panel, "step.plane")
    bench.settle()
    assert panel.missing.label.text() == "Still needed: density, sensor distance and radius."
    assert panel.form.rows["distance"].value.is_needed
    assert panel.curve.figure.title.startswith("Preview")
    for name, text in (("Density", "1000"), ("Radius", "2 cm"), ("Sensor distance", "4,0")):
        fill_in(panel, name, text)
    assert panel.sketch.marked == "distance"
    fill_in(panel, "Tolerance of sensor distance", "1 %")
    assert not panel.results.cover.is_lifted
    bench.settle()
    power = panel.form.rows["power"]
    assert (power.name.text(), power.value.isEnabled()) == ("Heater power (logged)", False)
    assert float(power.value.placeholderText()) == pytest.approx(WATTS / math.pi / RADIUS**2, 1e-4)
    results = {name: value for name, value, _ in table(panel.results.view, "Value").rows}
    assert results["Thermal conductivity"].value == pytest.approx(CONDUCTIVITY, rel=0.005)
    assert "Sensor distance" in [row[1] for row in table(panel.results.view, "Source").rows]
    assert bench.session.model.free is None


def test_freeing_fixing_and_the_window_are_undoable(bench, contact):
    panel = bench.run(ModelPanel, contact=contact, model={"name": "step.plane", "values": RIG})
    before = bench.session.study
    fill_in(panel, "Specific heat capacity", "1500")
    assert "specific_heat" in bench.session.model.free, "a value alone is only a start"
    press(panel, "Fit specific heat capacity")
    bench.settle()
    assert bench.session.run.main_fit.free == ("conductivity",)
    drag(panel.curve.box, (299, 23), (200, 23))
    assert bench.session.model.window == pytest.approx((0, 200), abs=3)
    for _ in range(3):
        bench.undo()
    assert bench.session.study == before
    assert panel.form.rows["specific_heat"].fit.isChecked()


def test_another_model_keeps_the_values_that_it_shares(bench, contact):
    model = {"name": "step.plane", "values": RIG, "tolerances": {"radius": 1e-4}}
    panel = bench.run(ModelPanel, contact=contact, model=model)
    pick_model(panel, "step.point")
    bench.settle()
    assert bench.session.model.values == {"density": DENSITY, "distance": DISTANCE}
    assert not bench.session.model.tolerances


def test_a_power_is_not_carried_over_into_another_unit(bench):
    model = {"name": "step.plane", "values": {"power": 400, "density": DENSITY}}
    panel = bench.show(ModelPanel, Study.parse({"model": model}))
    pick_model(panel, "step.line")
    assert bench.session.model.values == {"density": DENSITY}


def test_the_true_model_wins_a_comparison(bench, contact):
    panel = bench.run(ModelPanel, contact=contact, model={"name": "step.plane", "values": RIG})
    panel.tabs.setCurrentIndex(2)
    bench.settle()
    next(each for each in panel.comparison.menu.actions() if each.data() == "step.line").trigger()
    bench.settle()
    assert "The data support step.plane best." in panel.comparison.view.blocks


def test_a_model_is_simulated_with_no_run(bench):
    values = {"conductivity": CONDUCTIVITY, "specific_heat": SPECIFIC_HEAT, "density": DENSITY}
    model = {"name": "step.plane", "values": values | {"distance": DISTANCE, "power": 400}}
    panel = bench.show(ModelPanel, Study.parse({"model": model}))
    panel.tabs.setCurrentIndex(1)
    bench.settle()
    fill_in(panel, "Simulate until", "5 min")
    bench.settle()
    time, rise = np.transpose(table(panel.simulation.view, "Rise (K)").rows)
    assert time[-1] == 300
    assert rise == pytest.approx(plane_step(time, 400), abs=1e-6)
    assert "Sensitivities" in [b.title for b in panel.simulation.view.blocks if isinstance(b, Plot)]


def test_tab_follows_the_form(bench, contact):
    panel = bench.run(ModelPanel, contact=contact, model={"name": "step.plane", "values": RIG})
    panel.choice.setFocus()
    names = []
    for _ in range(6):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        names.append(QApplication.focusWidget().accessibleName())
    assert names == [
        "Fill in a common material",
        "Material",
        "Thermal conductivity",
        "Fit thermal conductivity",
        "Specific heat capacity",
        "Fit specific heat capacity",
    ]


def test_every_model_has_a_form_and_a_curve(bench):
    panel = bench.show(ModelPanel, Study())
    for name, model in models().loaded.items():
        bench.session.open(Study.parse({"model": {"name": name}}))
        bench.settle()
        needs_input = any(each.default is None and not each.optional for each in model.inputs)
        assert panel.curve.isVisible() != needs_input, name
        needed = {each.name for each in model.parameters if each.default is None}
        assert needed <= panel.form.rows.keys()
        assert bool(panel.sketch.lengths) == (schematic_of(model) is not None), name


def test_the_picker_finds_a_model_by_its_plain_name_and_sketches_it(bench):
    panel = bench.show(ModelPanel, Study())

    def look(picker):
        QTest.keyClicks(picker.search, "no such thing")
        QTest.keyClick(picker.search, Qt.Key.Key_Return)
        assert picker.isVisible()
        picker.search.setText("angstrom method")
        item = picker.tree.currentItem()
        assert (item.parent().text(0), item.text(0)) == ("Periodic heating", "Ångström's method")
        assert [each.name for each in picker.sketch.lengths] == ["distance"]
        press(picker, "Use this model")

    with answering(look):
        press(panel, "Choose a model…")
    assert bench.session.model.name == "periodic.angstrom"


def test_a_material_fills_in_what_is_known_and_leaves_the_rest_to_the_fit(bench, contact):
    panel = bench.run(ModelPanel, contact=contact, model={"name": "step.plane", "values": RIG})
    pick_from_menu(panel, "Fill in a common material", "Polymers", "PMMA")
    bench.settle()
    assert bench.session.model.values["density"] == 1180
    assert bench.session.model.tolerances == {"density": "5 %"}
    found = bench.session.run.main_fit.parameters
    assert found["conductivity"].value == pytest.approx(CONDUCTIVITY, rel=0.005)
    assert found["specific_heat"].value == pytest.approx(SPECIFIC_HEAT * DENSITY / 1180, rel=0.005)


def test_assumed_tolerances_show_faintly_and_a_baseline_can_be_fixed(bench, contact):
    panel = bench.run(ModelPanel, contact=contact, model={"name": "step.plane", "values": RIG})
    tolerance = panel.form.rows["density"].tolerance
    assert float(tolerance.placeholderText()) > 0
    choose(panel, "Unstated tolerances", "Exact")
    assert (bench.session.model.assume, tolerance.placeholderText()) == ("exact", "")
    press(panel, "Fit options")
    choose(panel, "Baseline", "Fixed value")
    fill_in(panel, "Baseline value", "21")
    bench.settle()
    assert bench.session.model.values["baseline"] == 21
    assert bench.session.run.main_fit.values["conductivity"] == pytest.approx(CONDUCTIVITY, 0.005)


def test_a_handbook_conductivity_never_replaces_the_diffusivity_that_is_sought(bench):
    panel = bench.show(ModelPanel, Study.parse({"model": {"name": "pulse.flash"}}))
    pick_from_menu(panel, "Fill in a common material", "Metals", "Copper")
    assert bench.session.model.values == {"density": 8900, "specific_heat": 380}


def test_a_start_that_the_log_missed_can_be_typed(bench, tmp_path):
    """A borehole, logged from its tenth hour: 50 W/m into 2 W/(m·K) give q / (4πk) · ln t."""
    time = np.arange(36000.0, 300000, 600)
    noise = np.random.default_rng(1).normal(0, 0.005, time.size)
    rows = np.c_[time, 50 / (4 * math.pi * 2) * np.log(time) + noise, np.full(time.size, 5000)]
    np.savetxt(tmp_path / "log.csv", rows, "%.4f", ",", header="t (s),T (degC),P (W)", comments="")
    contact = {"path": tmp_path / "log.csv", "heater": {"power": "P"}}
    panel = bench.run(ModelPanel, contact=contact)
    pick_model(panel, "borehole")
    fill_in(panel, "Length", "100 m")
    bench.settle()
    assert panel.form.rows["start"].value.is_needed
    fill_in(panel, "Start time", "0")
    bench.settle()
    assert panel.form.rows["start"].value.text() == "0"
    assert bench.session.run.main_fit.values["conductivity"] == pytest.approx(2, rel=0.01)
