import pytest

from thermovision.core.errors import InputError
from thermovision.study.document import Study
from thermovision.study.relocation import missing_paths, relocate

LOGS = ("bare/1/log.csv", "bare/2/log.csv", "clear/1/log.csv")


@pytest.fixture
def study(tmp_path):
    """Its data went from `old` to `new`."""
    for log in LOGS:
        (tmp_path / "new" / log).parent.mkdir(parents=True)
        (tmp_path / "new" / log).touch()
    runs = [{"contact": {"path": tmp_path / "old" / log}} for log in LOGS]
    return Study.parse({"specimen": [{"name": "all", "run": runs}]})


def test_each_file_keeps_its_route(study, tmp_path):
    found = relocate(study, tmp_path / "new")
    assert [s.contact.path for s in found.setups()] == [tmp_path / "new" / log for log in LOGS]


def test_a_part_can_be_found_at_a_time(study, tmp_path):
    assert missing_paths(relocate(study, tmp_path / "new/bare")) == [tmp_path / "old" / LOGS[2]]


def test_a_file_that_could_be_any_runs_is_not_guessed(study, tmp_path):
    with pytest.raises(InputError, match="several runs"):
        relocate(study, tmp_path / "new/bare/1")


def test_a_wrong_folder_is_refused(study, tmp_path):
    with pytest.raises(InputError, match="not in it"):
        relocate(study, tmp_path / "elsewhere")
