import pytest

from thermovision.core.errors import InputError
from thermovision.core.units import QuantityType
from thermovision.pipeline.results import run_study
from thermovision.study.storage import load_study, save_study


@pytest.mark.parametrize(
    ("unit", "text", "value"),
    [
        ("m", "6.1 mm", 0.0061),
        ("m", "6,1mm", 0.0061),
        ("m", "0.0061", 0.0061),
        ("m", "2 in", 0.0508),
        ("J/(m³·K)", "1.9 MJ/(m3 K)", 1.9e6),
        ("J/(m³·K)", "1,9 J/cm^3K", 1.9e6),
        ("W/(m·K)", "0.2 W/mK", 0.2),
        ("W/(m²·K)", "8 W/(m2 °C)", 8),
        ("m²·K/W", "2 m2 K/kW", 0.002),
        ("°C", "300 K", 26.85),
        ("°C", "212 °F", 100),
        ("K", "9 °F", 5),
        ("s", "1.5 h", 5400),
        ("1/K", "0.44 %/K", 0.0044),
        ("", "45 %", 0.45),
    ],
)
def test_a_typed_unit_is_converted_by_its_definition(unit, text, value):
    assert QuantityType("Any", unit).read(text) == pytest.approx(value, rel=1e-9)


def test_a_tolerance_of_a_temperature_has_no_zero_point():
    assert QuantityType("Air", "°C").read("0.5 K", difference=True) == 0.5


@pytest.mark.parametrize("text", ["6 kg", "6 m**9**9**9", "6 (m", "6 m/", "six", "1,182.5"])
def test_what_is_no_length_is_refused(text):
    with pytest.raises(ValueError, match="Type a number"):
        QuantityType("Gap", "m").read(text)


STUDY = """
[model]
name = "pulse.stack"
values = { distance = "6,1 mm", density = 1182 }
tolerances = { distance = "0.1 mm" }
[[specimen]]
name = "EVA"
film = { thickness = "0.4 mm", heat_capacity = "1.9 MJ/(m3 K)" }
"""


def test_a_study_reads_units_and_keeps_them_as_typed(tmp_path):
    path = tmp_path / "study.toml"
    path.write_text(STUDY)
    study = load_study(path)
    assert (study.model.values["distance"], study.model.tolerances["distance"]) == (0.0061, 1e-4)
    assert study.specimen[0].film.heat_capacity == 1.9e6
    model = study.model.changed(tolerances={"distance": 2e-4})
    save_study(study.changed(model=model), path)
    assert '"6,1 mm"' in path.read_text()
    assert '"0.4 mm"' in path.read_text()
    assert load_study(path).model.tolerances["distance"] == 2e-4


@pytest.mark.parametrize("typed", ["6.1 mm", "23,0"])
def test_an_unquoted_value_is_shown_as_it_should_be(tmp_path, typed):
    (tmp_path / "study.toml").write_text(f"[model.values]\ndistance = {typed}\n")
    with pytest.raises(InputError, match=f'distance = "{typed}"'):
        load_study(tmp_path)


def test_a_film_in_the_wrong_unit_is_named(tmp_path):
    text = '[[specimen]]\nname = "EVA"\nfilm = { thickness = 0.4, heat_capacity = 1900 }'
    (tmp_path / "study.toml").write_text(text)
    thickness, capacity = run_study(load_study(tmp_path)).warnings
    assert (thickness.setting, capacity.setting) == ("film.thickness", "film.heat_capacity")
    assert '"0.4 mm"' in thickness
    assert "1.9 MJ/(m³·K)" in capacity
