import pytest

from benchmarks.real_curves import AS_PUBLISHED, measured

# The flash's published values differ by 5 % among themselves, and the rod's is a handbook's.
LIMITS = {"step": 0.01, "pulse": 0.05, "periodic": 0.15}


@pytest.mark.parametrize("curve", AS_PUBLISHED, ids=lambda curve: curve.name)
def test_the_command_line_meets_the_published_value(curve, samples):
    found = measured(curve, samples)["value"]
    assert found == pytest.approx(curve.published, rel=LIMITS[curve.model.partition(".")[0]])
