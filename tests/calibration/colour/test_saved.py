import json
from pathlib import Path

import pytest

from tests.calibration.colour.painting import (
    calibrated,
    hill,
    jpeg,
    paint,
    read,
    scene_error,
    unnamed,
)
from thermovision.calibration.colour.saved import SavedCalibration
from thermovision.core.errors import InputError

FROZEN = Path(__file__).parents[2] / "frozen" / "calibration-1.json"


def test_a_saved_calibration_reads_other_pictures_with_or_without_a_bar(tmp_path):
    path = tmp_path / "mine.json"
    calibrated(jpeg(paint(hill(), colours=unnamed())), scale=(20, 35)).save(path)
    for bar in ({}, {"bar": None}):
        same = read(paint(hill(24, 33), colours=unnamed(), **bar), calibration=path)
        assert scene_error(same.temperature, hill(24, 33)) < 0.15
    other = paint(hill(), (20, 32), unnamed())
    assert "seem to read 20 and 32" in calibrated(other, calibration=path).warnings[0]
    frame = read(other, calibration=path, scale=(20, 32))
    assert scene_error(frame.temperature, hill()) < 0.15


@pytest.mark.parametrize("frozen", [FROZEN, FROZEN.with_stem("calibration-1-release-1.1")])
def test_format_1_opens_whole(frozen):
    entries = json.loads(frozen.read_text())
    loaded = SavedCalibration.load(frozen).model_dump(mode="json")
    assert {key: loaded.get(key) for key in entries} == entries | {"kind": None, "format": None}
    # Mid-grey is half-way along, which the knots put at 0.25 of 68 to 104 °F.
    picture = paint(hill(27.5, 27.5), colours="grey", labels=False)
    assert read(picture, calibration=frozen).temperature[99, 99] == pytest.approx(25, abs=0.1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2}, "calibration format 2"),
        ({"kind": "study"}, "not a saved calibration"),
        ({"colours": [[1, 2, 3]]}, "damaged"),
        ({"knots": [[0.5, 0], [0.5, 1]]}, "damaged"),
    ],
)
def test_a_newer_or_damaged_file_is_refused_by_name(tmp_path, change, words):
    path = tmp_path / "mine.json"
    path.write_text(json.dumps(json.loads(FROZEN.read_text()) | change))
    with pytest.raises(InputError, match=f"mine.json.*{words}"):
        calibrated(paint(hill()), calibration=path)
