import numpy as np
import pytest

from thermovision.measure.face import find_face

ROWS, COLUMNS = np.indices((120, 160))
DISTANCE = np.hypot(COLUMNS - 70.3, ROWS - 61.0)


def test_a_disc_is_found_where_it_was_drawn():
    rise = (DISTANCE < 45) * (3 - (DISTANCE / 45) ** 2)
    assert find_face(rise) == pytest.approx((70.3, 61.0, 45), abs=0.4)


@pytest.mark.parametrize(
    "rise",
    [
        np.exp(-((DISTANCE / 25) ** 2)),
        (abs(ROWS - 60) < 30) & (abs(COLUMNS - 70) < 30),
        np.hypot(COLUMNS - 20, ROWS - 61) < 45,
        0 * DISTANCE,
    ],
    ids=["spot", "square", "cut off", "nothing"],
)
def test_other_shapes_are_no_face(rise):
    assert find_face(rise.astype(np.float32)) is None
