import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermovision.core.errors import InputError
from thermovision.measure.regions import Region
from thermovision.study import editing
from thermovision.study.document import Study
from thermovision.study.editing import Reach, change_settings
from thermovision.study.storage import parse_study, study_text

PLACES = [(0, 0), (0, 1), (1, 0), (1, 1)]
STUDY = Study.parse(
    {
        "reference": "bare",
        "camera": {"interval": 5},
        "model": {"values": {"distance": 0.006}},
        "specimen": [
            {"name": "bare", "run": [{}, {"camera": {"interval": 2}}]},
            {"name": "clear", "model": {"values": {"density": 900}}, "run": [{}, {}]},
        ],
    }
)


def intervals(study):
    return [setup.camera.interval for setup in study.setups()]


@pytest.mark.parametrize(
    ("place", "reach", "value", "expected"),
    [
        ((0, 0), Reach.STUDY, 7, [7, 2, 7, 7]),
        ((0, 1), Reach.STUDY, 7, [7, 7, 7, 7]),
        ((1, 0), Reach.SPECIMEN, 7, [5, 2, 7, 7]),
        ((1, 0), Reach.RUN, 7, [5, 2, 7, 5]),
        ((1, 0), Reach.RUN, None, [5, 2, None, 5]),
        ((0, 1), Reach.SPECIMEN, None, [None, None, 5, 5]),
    ],
)
def test_an_edit_reaches_the_runs_that_it_is_for(place, reach, value, expected):
    edited = change_settings(STUDY, place, reach, "camera", {"interval": value})
    assert intervals(edited) == expected


@given(
    st.lists(
        st.tuples(st.sampled_from(PLACES), st.sampled_from(Reach), st.sampled_from([None, 1, 2, 5]))
    )
)
def test_an_edit_always_holds_for_the_run_in_view_and_never_beyond_its_reach(edits):
    study = STUDY
    for place, reach, value in edits:
        before = intervals(study)
        study = change_settings(study, place, reach, "camera", {"interval": value})
        for other, old, new in zip(PLACES, before, intervals(study), strict=True):
            assert new == value or other != place
            assert new == old or other[:reach] == place[:reach]


def test_only_the_values_that_changed_are_shared(tmp_path):
    values = {"distance": 0.007, "density": 900}
    study = change_settings(STUDY, (1, 0), Reach.STUDY, "model", {"values": values})
    assert study.setup(0, 0).model.values == {"distance": 0.007}
    assert study.setup(1, 1).model.values == values
    study = change_settings(study, (1, 0), Reach.RUN, "model", {"values": {"density": 900}})
    assert ["distance" in setup.model.values for setup in study.setups()] == [1, 1, 0, 1]
    assert parse_study(study_text(study, tmp_path), tmp_path / "study.toml") == study


def test_a_path_or_an_offset_is_for_one_run_whatever_the_reach(tmp_path):
    study = change_settings(STUDY, (1, 0), Reach.STUDY, "camera", {"path": tmp_path, "offset": 0})
    assert [setup.camera.offset for setup in study.setups()] == [None, None, 0, None]
    assert [setup.camera.path for setup in study.setups()] == [None, None, tmp_path, None]


def test_sharing_overrides_every_run():
    assert intervals(editing.share_setting(STUDY, (0, 0), "camera", "interval")) == [5] * 4


def test_a_wrong_value_is_refused_by_name():
    with pytest.raises(InputError, match="interval"):
        change_settings(STUDY, (0, 0), Reach.STUDY, "camera", {"interval": -1})


def test_settings_follow_a_region_that_is_renamed_or_removed():
    a, b, c = (Region(name=name, point=(1, 1)) for name in "abc")
    study = STUDY.changed(camera={"regions": (a, b), "region": "b"}, contact={"pairs": {"b": 2}})
    renamed = editing.change_regions(study, (0, 0), Reach.STUDY, (a, c))
    assert (renamed.camera.region, renamed.contact.pairs) == ("c", {"c": 2})
    removed = editing.change_regions(study, (0, 0), Reach.STUDY, (a,))
    assert (removed.camera.region, removed.contact.pairs) == (None, {})


def test_the_reference_follows_its_specimen():
    assert editing.change_part(STUDY, (0,), name="PMMA").reference == "PMMA"
    assert editing.remove(STUDY, (0,)).reference is None
    with pytest.raises(InputError, match="different names"):
        editing.change_part(STUDY, (0,), name="clear")


def test_a_moved_run_keeps_its_own_settings():
    moved = editing.move_run(STUDY, (0, 1), 1)
    assert [len(specimen.run) for specimen in moved.specimen] == [1, 3]
    assert intervals(moved) == [5, 5, 5, 2]
    assert editing.add_specimen(moved, "clear").specimen[2].name == "clear 2"
