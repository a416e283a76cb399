from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from thermovision.calibration.heater import HeaterSettings, read_heater
from thermovision.calibration.sensors import SensorSettings, to_temperature
from thermovision.calibration.thermometers import thermocouple_temperature, thermocouple_voltage
from thermovision.core.errors import InputError, Question
from thermovision.core.series import Log, Series


def log_of(**channels):
    time = np.arange(len(next(iter(channels.values()))[0]), dtype=float)
    series = [Series(time, np.array(v, float), name, unit) for name, (v, unit) in channels.items()]
    return Log(Path("log.csv"), time, dict(enumerate(series, 2)))


def convert(values, unit, **settings):
    log = log_of(x=(values, unit), box=([25] * len(values), "°C"))
    return to_temperature(log, "x", SensorSettings(**settings))


@pytest.mark.parametrize("kind", "BEJKNRST")
def test_every_point_of_the_nist_tables(samples, kind):
    text = (samples / f"series/its90/type_{kind.lower()}.tab").read_text(encoding="latin-1")
    points, step = {}, 1
    for first, *cells in filter(None, map(str.split, text.split("*****")[0].splitlines())):
        if first.endswith("C"):
            step = int(cells[1])
        elif first.lstrip("-").isdecimal():
            points |= {int(first) + step * i: float(cell) / 1000 for i, cell in enumerate(cells)}
    assert len(points) > 600
    assert_allclose(thermocouple_voltage(kind, list(points)), list(points.values()), 0, 0.5001e-6)


@pytest.mark.parametrize("kind", "BEJKNRST")
def test_the_inverse_undoes_the_reference_function(kind):
    volts = thermocouple_voltage(kind, [100.3, 399]) - thermocouple_voltage(kind, 23)
    assert_allclose(thermocouple_temperature(kind, volts, 23), [100.3, 399], atol=1e-4)


@pytest.mark.parametrize(
    ("reading", "unit", "settings", "celsius"),
    [
        # NIST: type K gives 4.096 mV at 100 °C and 1.000 mV at 25 °C.
        (3.096e-3, "V", {"sensor": "K", "cold_junction": 25}, 100),
        (3.096, "", {"sensor": "type k", "cold_junction": "box", "channel_unit": "mV"}, 100),
        # The tables of IEC 60751 and DIN 43760.
        (110.5, "Ω", {"sensor": "Pt100"}, 26.97),
        (602.56, "Ω", {"sensor": "Pt1000"}, -100),
        (161.78, "Ω", {"sensor": "Ni100"}, 100),
        (69.52, "Ω", {"sensor": "Ni100"}, -60),
        (289.16, "Ω", {"sensor": "Ni100"}, 250),
        # GOST 6651; the cold end is from an instrument's published table of its range.
        (142.8, "Ω", {"sensor": "Cu100"}, 100),
        (10.264, "Ω", {"sensor": "Cu50"}, -180),
        # 10 kΩ · exp(3950 K · (1/323.15 K − 1/298.15 K))
        (3588.2, "Ω", {"sensor": "NTC", "beta": 3950, "nominal_resistance": 1e4}, 50),
        (1e4, "Ω", {"sensor": "NTC", "steinhart_hart": (1.129148e-3, 2.34125e-4, 8.76741e-8)}, 25),
    ],
)
def test_sensors(reading, unit, settings, celsius):
    series, warnings = convert([reading], unit, **settings)
    assert series.values[0] == pytest.approx(celsius, abs=0.02)
    assert (series.unit, warnings) == ("°C", ())


@pytest.mark.parametrize(
    ("unit", "settings", "missing"),
    [
        ("V", {}, "sensor"),
        ("V", {"sensor": "K"}, "cold_junction"),
        ("", {"sensor": "K", "cold_junction": 23}, "channel_unit"),
        ("Ω", {"sensor": "NTC"}, "beta"),
    ],
)
def test_what_is_missing_is_asked(unit, settings, missing):
    with pytest.raises(Question) as asked:
        convert([1.5], unit, **settings)
    assert asked.value.setting == missing


def test_readings_out_of_range_never_pass():
    series, warnings = convert([100, 5000], "Ω", sensor="Pt100")
    assert_allclose(series.values, [0, np.nan], atol=1e-6)
    assert "outside the range" in warnings[0]
    with pytest.raises(InputError, match="Every reading"):
        convert([1000], "Ω", sensor="Pt100")


@pytest.mark.parametrize(
    "settings",
    [
        {"current": "I", "voltage": "U"},
        {"current": "I", "resistance": 1.5},
        {"voltage": 3, "resistance": 1.5},
    ],
)
def test_a_heater_holds_its_power_until_the_next_row(settings):
    on = np.array([0, 0, 1, 1, 1, 0, 0, 0])
    heater = read_heater(log_of(I=(2 * on, "A"), U=(3 * on, "V")), HeaterSettings(**settings))
    assert (heater.start, heater.duration, heater.power) == (2, 3, 6)
    assert (heater.rectangular, heater.ends) == (True, True)


def test_two_pulses_are_not_one_rectangle():
    log = log_of(P=([0, 0, 0, 5, 5, 0, 0, 5, 5, 5], "W"))
    heater = read_heater(log, HeaterSettings(power="P"))
    assert (heater.duration, heater.rectangular, heater.ends) == (6, False, False)


@pytest.mark.parametrize("watts", [np.zeros(99), np.random.default_rng(0).normal(0, 1e-4, 99)])
def test_a_heater_that_is_never_on(watts):
    with pytest.raises(InputError, match="never on"):
        read_heater(log_of(P=(watts, "W")), HeaterSettings(power="P"))
