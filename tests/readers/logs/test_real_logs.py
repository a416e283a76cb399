"""Real loggers' files, against the cells that stand in them."""

import json

import pytest

from thermovision.readers.logs.reading import is_log, read_log


def test_every_logger_gives_its_recorded_values(samples):
    entries = json.loads((samples / "series/manifest.json").read_text(encoding="utf-8"))
    loggers = [entry for entry in entries if entry["file"].startswith("loggers/")]
    assert loggers
    for entry in loggers:
        path, facts = samples / "series" / entry["file"], entry["facts"]
        log = read_log(path)
        values = log[facts.get("first_channel_column", 0) + 1].known().values
        if "degF" in facts["units"]:
            values = values * 1.8 + 32
        ends = [float(str(facts[key]).replace(",", ".")) for key in ("first_value", "last_value")]
        assert is_log(path)
        assert len(log.time) == facts["data_rows"], path
        assert len(values) == facts.get("rows_with_first_channel", len(log.time)), path
        assert list(values[[0, -1]]) == pytest.approx(ends), path


@pytest.mark.parametrize(
    ("name", "last_time", "column", "first_value"),
    [
        ("series/loggers/hobo_ampm.csv", 3 * 86400, 3, 21.855),
        ("series/loggers/hobo_yymmdd.txt", 43673, 3, 18.771),
        ("series/loggers/benchlink_utf16_b.csv", 103.984, 3, 59.854),
        ("series/loggers/arduino_rod.csv", 6045, 14, 23.85),
        ("series/curves/needle_salt.csv", 900, 5, 21.663),
        ("series/curves/needle_sugar.csv", 900, 5, 20.987),
        ("series/curves/borehole_linz.csv", 315240, 2, 21.86363519),
        ("series/curves/two_mugs.txt", 6718.5, 3, 20.8),
        ("series/curves/angstrom_copper.txt", 3276.19, 1, 91.712),
        ("series/curves/flash_molybdenum.csv", 0.399867, 2, -19700.7),
        ("series/collector/day_type1.txt", 18909241.2, 2, 743.4343815),
        ("film-campaign/specimen1/run1/log.csv", 699, 4, -1.46303e-8),
    ],
)
def test_times_and_columns(samples, name, last_time, column, first_value):
    log = read_log(samples / name)
    assert log.time[-1] == pytest.approx(last_time, abs=1e-6)
    assert log[column].known().values[0] == pytest.approx(first_value)
