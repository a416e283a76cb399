import numpy as np
import pytest
from pvlib.iotools import read_tmy3

from tests.plugins.collector.running import TMY2, TMY3, column, logged, numbers, outputs
from thermovision import InputError, Quantity
from thermovision.core.progress import Cancelled, Progress
from thermovision.modelling.analysis import analyse
from thermovision_models.collector.pvt import PVT
from thermovision_models.collector.weather import year_from


@pytest.fixture(scope="module")
def epw_lines():
    """Greensboro's year in the other format."""
    table, site = read_tmy3(TMY3)
    place = ",".join(str(site[key]) for key in ("latitude", "longitude", "TZ", "altitude"))
    lines = [f"LOCATION,Nové Město,,,,0,{place}", *["HEADING"] * 7]
    for row in table.itertuples(index=False):
        month, day, year = row[0].split("/")
        lines.append(
            f"{year},{month},{day},{row[1][:2]},0,?,{row.temp_air},0,0,0,0,0,0,{row.ghi},{row.dni},"
            f"{row.dhi},0,0,0,0,0,{row.wind_speed}" + ",0" * 13
        )
    return lines


def written(folder, lines, encoding="utf-8"):
    path = folder / "weather.epw"
    path.write_text("\n".join(lines), encoding=encoding)
    return path


def sun(path, tilt=45, azimuth=180):
    return year_from({"weather": path, "tilt": tilt, "azimuth": azimuth, "albedo": 0.2}).exposure


def yearly(name="yearly_yield", films=None, **values):
    return analyse(PVT, name, {"weather": str(TMY3)} | values, films=films or {})


def test_a_level_plane_gets_the_files_own_global_irradiance():
    # Half an hour's error in the sun's place would make this about 10 W/m².
    miami = [float(line[17:21]) for line in TMY2.read_text().splitlines()[1:]]
    for path, ghi in (TMY3, read_tmy3(TMY3)[0].ghi.to_numpy()), (TMY2, miami):
        assert np.mean(np.abs(sun(path, tilt=0).irradiance - ghi)) < 6


def test_tmy2_counts_in_tenths():
    assert sun(TMY2).air_temperature.mean() == pytest.approx(24.5, abs=1)  # Miami


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1250"])
def test_epw_and_tmy3_of_one_year_agree(tmp_path, epw_lines, encoding):
    epw = sun(written(tmp_path, epw_lines, encoding), azimuth=90)
    assert epw.irradiance == pytest.approx(sun(TMY3, azimuth=90).irradiance)


def test_an_east_wall_has_its_sun_in_the_morning():
    by_hour = sun(TMY3, tilt=90, azimuth=90).irradiance.reshape(365, 24).sum(axis=0)
    assert by_hour[:12].sum() > 2 * by_hour[12:].sum()


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda lines: [], "not a whole EPW"),
        (lambda lines: lines[:8], "EPW|rows are not"),
        (lambda lines: ["time,irradiance", "0,1"], "not a whole EPW"),
        (lambda lines: ["Dear reader"] * 9, "not a whole EPW"),
        (lambda lines: lines[:4000], "3992 rows are not"),
        (lambda lines: lines[:8] + lines[:7:-1], "in order"),
        (lambda lines: [x.replace(",?,1", ",?,991") for x in lines], "air temperature is missing"),
    ],
)
def test_a_bad_weather_file_is_named(tmp_path, epw_lines, spoil, words):
    with pytest.raises(InputError, match=words) as raised:
        yearly(weather=written(tmp_path, spoil(epw_lines)))
    assert "weather.epw" in str(raised.value)


def test_an_absent_weather_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.epw: The weather file cannot be opened"):
        yearly(weather=tmp_path / "absent.epw")


def test_a_few_missing_hours_and_a_wrong_time_zone_are_warned_of(tmp_path, epw_lines):
    lines = [epw_lines[0].replace(",-5.0,", ",0,"), *epw_lines[1:]]
    lines[20] = lines[20].replace(",?,", ",?,99")
    said = " ".join(yearly(weather=written(tmp_path, lines)).warnings)
    assert "air temperature is missing or impossible in 1 of its hours" in said
    assert "sunshine at night" in said


def test_the_year_is_the_sum_of_its_useful_hours():
    time = 3600.0 * np.arange(8760)
    heat = outputs(PVT, time, logged(time, **vars(sun(TMY3))), capacity=0)["heat"]
    findings = yearly()
    assert numbers(findings)["heat"] == pytest.approx(heat[heat > 0].sum() / 1000)
    january = heat[: 31 * 24].clip(0).sum() / 1000
    assert column(findings.tables[0], "Heat (kWh)")[0] == pytest.approx(january)


def test_a_sweep_gives_each_values_year():
    table = yearly("sweep", vary="inlet_temperature", low=20, high=60, steps=2).tables[0]
    alone = [numbers(yearly(inlet_temperature=each))["heat"] for each in (20, 60)]
    assert column(table, "Heat (kWh)") == pytest.approx(alone)
    gases = yearly("sweep", vary="gas").tables[0]
    assert [row[0] for row in sorted(gases.rows, key=lambda row: row[1])] == [
        "air",
        "argon",
        "krypton",
    ]
    with pytest.raises(InputError, match="tilt cannot go from 0 to 120"):
        yearly("sweep", vary="tilt", low=0, high=120)


def test_a_film_costs_the_difference_of_two_years():
    films = {"EVA": Quantity(2e-3, 2e-4), "none to speak of": Quantity(-1e-4, 2e-4)}
    eva, slight = column(yearly("film_cost", films).tables[0], "Heat lost (kWh)")
    bare, filmed = (numbers(yearly(film_resistance=r))["heat"] for r in (0, 2e-3))
    assert eva.value == pytest.approx(bare - filmed)
    assert eva.uncertainty == pytest.approx(eva.value / 10, rel=0.03)
    assert slight.value == pytest.approx(-eva.value / 20, rel=0.03)
    with pytest.raises(InputError, match="No film"):
        yearly("film_cost")


def test_design_variants_keep_the_ratios_of_pokornys_tables(samples):
    table_4_1 = {"transmittance": 0.92, "cell_efficiency": 0.14, "flow": 50 * 1.65 / 3600}
    table_4_1 |= {"edge_area": 0.02, "edge_insulation": 0.02}
    table_4_1["weather"] = samples / "series/collector/Ostrava_TMYx.epw"
    published = {
        ("back_insulation", 0.01): 275,
        ("gas", "air"): 309,
        ("back_insulation", 0.02): 313,
        ("gap", 0.008): 320,
        ("gap", 0.024): 333,
        ("back_insulation", 0.06): 358,
    }
    ours = np.array([numbers(yearly(**table_4_1, **dict([v])))["heat"] for v in published])
    assert np.all(np.diff(ours) > 0)
    assert ours / ours[4] == pytest.approx(np.array(list(published.values())) / 333, rel=0.05)


def test_a_sweep_can_be_cancelled():
    progress = Progress(lambda done, _text: done > 0 and progress.cancel())
    with pytest.raises(Cancelled):
        analyse(PVT, "sweep", {"weather": TMY3, "low": 0, "high": 90}, progress=progress)
