import numpy as np
import pytest

from thermovision.core.findings import Findings
from thermovision.core.picture import Orientation
from thermovision.core.quantity import Quantity

PIXELS = np.arange(6).reshape(2, 3)


def test_a_quarter_turn_is_clockwise():
    assert Orientation(90).turned(PIXELS).tolist() == [[3, 0], [4, 1], [5, 2]]


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
@pytest.mark.parametrize("flips", [(False, False), (True, False), (False, True), (True, True)])
def test_points_turn_with_their_pixels(rotation, flips):
    orientation = Orientation(rotation, *flips)
    points = np.argwhere(PIXELS >= 0)[:, ::-1]
    x, y = orientation.places(points, PIXELS.shape).astype(int).T
    assert orientation.turned(PIXELS)[y, x].tolist() == PIXELS.ravel().tolist()


def test_findings_show_plain_labels_and_keep_their_keys():
    quantities = {"eta0": Quantity(0.7), "tube_pitch": Quantity(0.1)}
    findings = Findings("Collector", quantities, labels={"eta0": "η₀"})
    assert [row[0] for row in findings.all_tables()[0].rows] == ["η₀", "Tube pitch"]
    assert list(findings.to_json()["quantities"]) == ["eta0", "tube_pitch"]
