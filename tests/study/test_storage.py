import tomllib
from pathlib import Path

import pytest

from thermovision.core.errors import InputError
from thermovision.study.storage import load_study, save_study, study_text

STUDY = """\
# Kept from the lab book.
format = 1
title = "Fólie"
reference = "Bare"

[camera]
scale = [22.0, 28.0]  # read off the screen

[model]
name = "pulse.stack"
values = { distance = 0.0061, density = 1182.0 }

[[specimen]]
name = "Bare"

[[specimen.run]]
camera.path = "bare/run1/frames"
contact.path = "bare/run1/log.csv"

[[specimen]]
name = "Černá"  # the dull one
film = { thickness = 0.0005, heat_capacity = 2e6 }
model.values.distance = 0.007

[[specimen.run]]
camera = { path = "black/frames", scale = [20, 30] }
"""


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "study.toml"
    path.write_text(STUDY, encoding="utf-8")
    return path


def test_a_run_inherits_what_it_does_not_override(path):
    bare, black = load_study(path).setups()
    assert (bare.camera.scale, black.camera.scale) == ((22, 28), (20, 30))
    assert black.model.values == {"distance": 0.007, "density": 1182.0}
    assert bare.contact.path == path.parent / "bare" / "run1" / "log.csv"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
@pytest.mark.parametrize(
    "written", [r'"bare\run1\frames"', r'"bare\\run1\\frames"', r"'bare\run1\frames'"]
)
def test_a_file_saved_on_windows_opens_the_same(path, encoding, written):
    expected = load_study(path).specimen[0]
    text = STUDY.replace('"bare/run1/frames"', written).replace("\n", "\r\n")
    path.write_bytes(text.encode(encoding))
    assert load_study(path).specimen[0] == expected


def test_saving_an_unchanged_study_changes_no_byte(path):
    save_study(load_study(path), path)
    assert path.read_text(encoding="utf-8") == STUDY


def test_comments_survive_edits(path):
    study = load_study(path)
    black = study.specimen[1]
    run = black.run[0].changed(exclude=True, contact={"path": path.parent / "black.csv"})
    edited = study.changed(
        reference=None,
        specimen=[black.changed(run=[run, run]), {"name": "New"}],
        camera=study.camera.changed(regions=[{"name": "=a", "circle": [1, 2, 3]}]),
        cell={"irradiance": 800},
    )
    save_study(edited, path)
    assert load_study(path) == edited
    text = path.read_text(encoding="utf-8")
    assert all(said in text for said in ("lab book", "off the screen", "the dull one"))


def test_a_copy_elsewhere_finds_the_same_files(path):
    copy = path.parent / "copies" / "other.toml"
    copy.parent.mkdir()
    save_study(load_study(path), copy, original=path)
    assert "../bare/run1/frames" in copy.read_text(encoding="utf-8")
    assert load_study(copy) == load_study(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2\nfuture = 1", "format 2, from a newer Thermovision"),
        ('title = "Fólie"', "title = Fólie", "not valid TOML.*line 3"),
        ("[22.0, 28.0]", "[28.0, 22.0]", r"camera\.scale"),
        ("thickness = 0.0005", "thickness = -1", r"specimen\.2\.film\.thickness"),
        ("scale = [22", "scael = [22", r"camera\.scael"),
        ('reference = "Bare"', 'reference = "Nobody"', "Nobody"),
        ('name = "Černá"', 'name = "Bare"', "different names"),
    ],
)
def test_a_mistake_is_named_with_its_file(path, old, new, message):
    path.write_text(STUDY.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=rf"study\.toml: .*{message}"):
        load_study(path)


def test_the_frozen_file_of_format_1_opens_whole():
    frozen = Path(__file__).parents[1] / "frozen" / "study-1.toml"
    study = load_study(frozen)
    assert study.specimen[1].film.sides == 2
    assert study.setup(1, 1).camera.offset == 31.5
    assert study.analysis[0].values["weather"] == (frozen.parent / "year.epw").as_posix()
    # Written afresh, with no template to fall back on, every key must come back.
    text = frozen.read_text(encoding="utf-8")
    assert tomllib.loads(study_text(study, frozen.parent)) == tomllib.loads(text)


def test_the_frozen_file_of_release_1_1_opens_whole():
    frozen = Path(__file__).parents[1] / "frozen" / "study-1-release-1.1.toml"
    study = load_study(frozen)
    assert study.setup(1, 1).camera.channel == "Box 1"
    text = frozen.read_text(encoding="utf-8")
    assert tomllib.loads(study_text(study, frozen.parent)) == tomllib.loads(text)
