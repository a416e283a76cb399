import io
import math

import pytest

from thermovision.core.delimited import write_rows
from thermovision.core.errors import InputError
from thermovision.core.files import replacing, write_text
from thermovision.core.progress import Cancelled, Progress
from thermovision.core.quantity import Quantity
from thermovision.core.radiometry import Radiometry


@pytest.mark.parametrize(
    ("quantity", "text"),
    [
        (Quantity(0.193217, 0.00062, "W/(m·K)"), "0.1932 ± 0.0012 W/(m·K)"),
        (Quantity(1453.7, 61.0), "1450 ± 120"),
        (Quantity(-0.004, 0.2), "0.00 ± 0.40"),
        (Quantity(-2.5, 0.0499), "−2.50 ± 0.10"),
        (Quantity(1.17647e-3, 4e-6), "(1.1765 ± 0.0080) × 10⁻³"),
        (Quantity(1450.0), "1450"),
        (Quantity(3.0, math.inf), "3 (undetermined)"),
    ],
)
def test_a_value_is_rounded_to_two_digits_of_its_expanded_uncertainty(quantity, text):
    assert str(quantity) == text


def test_json_has_no_infinity():
    assert Quantity(1.0, math.inf, "K").to_json() == {"value": 1, "uncertainty": None, "unit": "K"}


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "report.pdf"
    path.write_text("old")

    def fail():
        with replacing(path) as draft:
            draft.write_text("half")
            raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match=r"report\.pdf: No space left"):
        fail()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_read_only_file_is_not_replaced(tmp_path):
    path = tmp_path / "study.toml"
    path.write_text("old")
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_text(path, "new")
    assert path.read_text() == "old"


def test_text_is_never_a_formula_and_numbers_stay_numbers():
    write_rows(stream := io.StringIO(), [["=1+1", "@x", "a", -1.5, math.nan]])
    assert stream.getvalue() == "'=1+1,'@x,a,-1.5,\n"


def test_a_part_reports_within_its_share_and_hears_the_cancel():
    heard = []
    whole = Progress(lambda fraction, _: heard.append(fraction))
    part = whole.part(0.5, 1).part(0, 0.5)
    part.update(0.5)
    assert heard == [0.625]
    whole.cancel()
    with pytest.raises(Cancelled):
        part.check()


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"emissivity": 0}, '"emissivity" cannot be 0'),
        ({"emisivity": 0.9}, 'Did you mean "emissivity"'),
    ],
)
def test_a_wrong_setting_is_named(values, message):
    with pytest.raises(InputError, match=message):
        Radiometry.parse(values)
