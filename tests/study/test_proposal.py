import numpy as np
import pytest
from PIL import Image

from thermovision.core.errors import InputError
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.needs import run_needs
from thermovision.study.document import Study
from thermovision.study.example import Campaign, write_example
from thermovision.study.proposal import adopt, propose

LOG = "Time (s),I (A),U (V),Tc (mV)\n" + "".join(
    f"{t},{int(3 < t < 9)},{2 * int(3 < t < 9)},{0.01 * t}\n" for t in range(20)
)


def lay_out(folder, names):
    """A name that ends in / is a folder of pictures."""
    for name in names.split():
        path = folder / name
        (path if name.endswith("/") else path.parent).mkdir(parents=True, exist_ok=True)
        if name.endswith(".npy"):
            np.save(path, np.full((3, 40, 40), 20, np.float32))
        elif name.endswith(".csv"):
            path.write_text(LOG)
        for picture in [path / "IR1.png", path / "IR2.png"] if name.endswith("/") else []:
            Image.new("RGB", (40, 40)).save(picture)
    return folder


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("frames/ log.csv", "lab:frames:log.csv"),
        ("run1/ run1/a.csv run2/ run2/b.csv", "lab:run1:run1/a.csv lab:run2:run2/b.csv"),
        (
            "ir/eva_1/ ir/eva_10/ ir/pet_1/ logs/eva-01.csv logs/eva-10.csv logs/PET1.csv",
            "eva:ir/eva_1:logs/eva-01.csv eva:ir/eva_10:logs/eva-10.csv pet:ir/pet_1:logs/PET1.csv",
        ),
        ("a/1.npy a/2.npy a/2.csv b/1.npy", "a:a/1.npy:- a:a/2.npy:a/2.csv b:b/1.npy:-"),
        (
            "sample_1.npy sample_2.npy x.csv y.csv",
            "sample_1:sample_1.npy:- sample_2:sample_2.npy:- x:-:x.csv y:-:y.csv",
        ),
        ("eva_1.npy eva_2.npy pet_2.csv pet_1.npy", None),
    ],
)
def test_sequences_are_paired_only_with_logs_named_like_them(tmp_path, names, expected):
    folder = lay_out(tmp_path / "lab", names)
    runs = propose([folder]).runs

    def short(path):
        return path.relative_to(folder).as_posix() if path else "-"

    if expected:
        assert [f"{r.specimen}:{short(r.camera)}:{short(r.log)}" for r in runs] == expected.split()
    else:
        assert not any(run.camera and run.log for run in runs)


def test_picked_frames_are_one_run_without_their_neighbours(tmp_path):
    frames = tuple(sorted(lay_out(tmp_path, "frames/ frames/log.csv").glob("frames/*.png")))
    (run,) = propose(frames).runs
    assert (run.camera, run.log) == (frames, None)


def test_a_folder_with_nothing_to_read_is_named(tmp_path):
    (tmp_path / "notes.txt").write_text("Remember the cold junction.")
    with pytest.raises(InputError, match="No thermograph or log") as refusal:
        propose([tmp_path])
    assert refusal.value.source == tmp_path


def test_two_voltages_that_could_be_the_heaters_are_left_to_the_user(tmp_path):
    (tmp_path / "log.csv").write_text(LOG.replace("(mV)", "(V)"))
    assert adopt(Study(), propose([tmp_path])).setup(0, 0).contact.heater is None


def test_a_campaign_gets_what_its_files_show_and_needs_the_rest(tmp_path):
    write_example(tmp_path, Campaign(repeats=1, frames=8, interval=60)).unlink()
    proposal = propose([tmp_path])
    study = adopt(Study(), proposal)
    assert proposal.left_out == (tmp_path / "panel.jpg",)
    assert (study.reference, study.model.name) == ("Bare PMMA", "pulse.stack")
    assert study.contact.heater.given() == {"current": "Current", "voltage": "Voltage"}
    assert not study.camera.given()
    assert not study.model.values
    needs = run_needs(study, study.setup(1, 0), Cache(disk=False))
    assert [need.topic for need in needs] == ["files", "calibration", "regions", "log", "model"]


def test_a_log_of_automatic_repeats_is_proposed_as_a_run_for_each(tmp_path):
    rows = (f"{second},{2 * (20 <= second % 100 < 30)},20.5\n" for second in range(300))
    (tmp_path / "log.csv").write_text("t (s),P (W),T (C)\n" + "".join(rows))
    study = adopt(Study(), propose([tmp_path]))
    assert [setup.contact.heating for setup in study.setups()] == [1, 2, 3]
