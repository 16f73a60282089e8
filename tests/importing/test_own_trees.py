"""What `import` writes suits BIDS and our other commands."""

import json

from tests.support.exports import vigilance, write_eyelink, write_muse
from vigilance.io.eye_bids import read_eye_files
from vigilance.io.eye_index import find_eye_files
from vigilance.recording import Recording


def imported(capsys, root, *arguments, task="rest"):
    done = vigilance(
        capsys, "import", *arguments, "--bids-root", root, "--subject", "01", "--task", task
    )
    assert done.status == 0, done.err


def test_configure_warns_of_nothing_of_ours_and_of_nothing_twice(tmp_path, capsys):
    root = tmp_path / "bids"
    for seed, task in enumerate(("rest", "work")):
        write_muse(tmp_path / "a.csv", seconds=90, seed=seed)
        imported(capsys, root, tmp_path / "a.csv", task=task)
    done = vigilance(capsys, "configure", root)
    assert done.status == 0 and "warning" not in (done.out + done.err).lower()
    (root / "participants.tsv").write_text("participant_id\nsub-09\n")
    assert vigilance(capsys, "configure", root).err.count("its IDs differ") == 1


def test_eye_tracking_raises_the_version_and_replaces_an_eye_of_another_label(tmp_path, capsys):
    root, eye = tmp_path / "bids", tmp_path / "eye.asc"
    write_muse(tmp_path / "a.csv")
    write_eyelink(eye)
    imported(capsys, root, tmp_path / "a.csv", "--eye", eye)
    file = root / "dataset_description.json"
    assert json.loads(file.read_text())["BIDSVersion"] == "1.11.0"

    file.write_text(json.dumps({"Name": "Müde", "BIDSVersion": "1.9.0"}))
    for own in root.glob("*/eeg/*recording-eye1*"):
        own.rename(own.with_name(own.name.replace("eye1", "left")))
    write_eyelink(eye, x=100.0)
    imported(capsys, root, "--eye", eye, "--overwrite")
    assert json.loads(file.read_text("utf-8")) == {"Name": "Müde", "BIDSVersion": "1.11.0"}
    assert not list(root.glob("*/eeg/*recording-left*"))
    track = read_eye_files(find_eye_files(root, Recording("sub-01_task-rest")))
    assert track.eyes["left"].x[0] == 100
