"""`vigilance import`, from the command line to the tree."""

import errno
import gzip
import json
import os
import shutil
import signal
from itertools import count
from pathlib import Path

import mne
import numpy as np
import pytest
from mne_bids import BIDSPath, read_raw_bids

from tests.support.bids import validate
from tests.support.exports import MUSE, snapshot, vigilance, write_eyelink, write_muse, write_wav
from vigilance.errors import InputError
from vigilance.importing.batch import import_files, in_order
from vigilance.importing.sources import Source
from vigilance.io.bids_index import find_recordings
from vigilance.io.events import read_events
from vigilance.io.eye_bids import read_eye_files
from vigilance.io.eye_index import find_eye_files
from vigilance.recording import Recording

ONE = ("--subject", "01", "--task", "rest")
STEM = "bids/sub-01/eeg/sub-01_task-rest"
SCREEN = ("--screen", 1024, 768, 0.4, 0.3, 0.6)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_muse("a.csv", seed=1)
    write_muse("b.csv", seed=2)

    def run_import(*arguments, status=0):
        done = vigilance(capsys, "import", "--bids-root", "bids", *arguments)
        assert done.status == status, done.err
        return done.out + done.err

    return run_import


def names():
    return [recording.name for recording in find_recordings(Path("bids"))]


def test_signal_and_markers_arrive_as_recorded(run):
    microvolts = write_muse("a.csv", markers={0.5: 12, 2: 3})
    before = Path("a.csv").read_bytes()
    run("a.csv", *ONE, "--session", "ses-1", "--run", "2", "--line-frequency", "60")
    path = BIDSPath("01", "1", "rest", run="2", root="bids", datatype="eeg")
    raw, codes = read_raw_bids(path, return_event_dict=True, verbose="error")
    assert (raw.ch_names, raw.info["sfreq"], raw.info["line_freq"]) == (MUSE, 256, 60)
    np.testing.assert_allclose(raw.get_data() * 1e6, microvolts, atol=1e-3)
    assert (list(raw.annotations.onset), codes) == ([0.5, 2], {"12": 12, "3": 3})
    assert Path("a.csv").read_bytes() == before


def test_a_plain_table_takes_its_rate_unit_and_names(run):
    millivolts = np.random.default_rng(0).normal(0, 0.02, (400, 3)).round(6)
    np.savetxt("t.txt", millivolts, "%.6f", ",")
    assert "t.txt" in run("t.txt", *ONE, status=1)
    run("t.txt", *ONE, "--sfreq", "200", "--unit", "mV", "--channels", "Fz,-,Cz")
    raw = mne.io.read_raw(f"{STEM}_eeg.vhdr", verbose="error")
    assert (raw.ch_names, raw.info["sfreq"]) == (["Fz", "Cz"], 200)
    np.testing.assert_allclose(raw.get_data(), millivolts.T[[0, 2]] / 1000, atol=1e-9)


def test_names_and_serials_stay_out_and_labels_stay_text(run):
    info = mne.create_info(["Fz", "Cz"], 100, "eeg")
    info["subject_info"] = {"first_name": "SECRET", "his_id": "SECRET"}
    info["device_info"] = {"type": "cap", "serial": "SECRET"}
    info["description"] = "SECRET"
    raw = mne.io.RawArray(np.random.default_rng(0).normal(0, 1e-5, (2, 400)), info, verbose="error")
    raw.set_annotations(mne.Annotations([1, 2, 3.998], 0, ["=SUM(A1)", "two\tcells", "-1"]))
    raw.set_meas_date(1e9).save("SECRET_raw.fif", verbose="error")
    write_eyelink("SECRET.asc")
    run("SECRET_raw.fif", *ONE, "--eye", "SECRET.asc")
    for file in filter(Path.is_file, Path("bids").rglob("*")):
        content = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
        assert b"SECRET" not in content + bytes(file)
        assert b"2001-09" not in content
    events = [event.name for event in read_events(f"{STEM}_events.tsv")[0]]
    assert events == ["'=SUM(A1)", "two cells", "-1"]


def test_repeating_changes_nothing_and_keeps_edits(run):
    run("a.csv", *ONE)
    times = {file: file.stat().st_mtime_ns for file in Path("bids").rglob("*.*")}
    assert "already there" in run("a.csv", *ONE, "--overwrite")
    assert times == {file: file.stat().st_mtime_ns for file in Path("bids").rglob("*.*")}

    channels = Path(f"{STEM}_channels.tsv")
    original = channels.read_text("utf-8")
    channels.write_text(original.replace("good", "bad"), "utf-8")
    edited = snapshot("bids")
    assert "Kept the tree's own sub-01_task-rest_channels.tsv" in run("a.csv", *ONE)
    assert snapshot("bids") == edited
    run("a.csv", *ONE, "--overwrite")
    assert channels.read_text("utf-8") == original


def test_different_data_is_replaced_only_when_told(run):
    run("a.csv", *ONE)
    before = snapshot("bids")
    assert "--overwrite" in run("b.csv", *ONE, status=1)
    assert snapshot("bids") == before
    assert "replaced" in run("b.csv", *ONE, "--overwrite")
    replaced = snapshot("bids")
    shutil.rmtree("bids")
    run("b.csv", *ONE)
    assert before != replaced == snapshot("bids")


def test_one_bad_file_does_not_stop_the_others(run):
    for name in ("p1_eyes_open", "p10_eyes_open", "p2_eyes_open"):
        write_muse(f"exports/día 1/{name}.CSV")
    Path("exports/p3_eyes_open.csv").write_text("no\nrecording\n")
    Path("exports/notes.txt").touch()
    pattern = ("exports", "--pattern", "{subject}_{task}.csv")
    assert "p10_eyes_open.CSV -> sub-p10_task-eyesopen" in run(*pattern, "--dry-run")
    assert not Path("bids").exists()
    said = run(*pattern, status=1)
    assert all(text in said for text in ("[4/4]", "3 imported, 1 failed", "notes.txt"))
    assert "error: exports/p3_eyes_open.csv" in said
    assert names() == [f"sub-p{number}_task-eyesopen" for number in (1, 2, 10)]
    assert not Path("bids/sub-p3").exists()


def test_a_manifest_names_the_files_and_spells_each_task_one_way(run):
    write_wav("b.wav")
    rows = "File;Subject;Task;Audio\na.csv;01;rest;\nb.csv;02;{};b.wav\n"
    Path("m.csv").write_text(rows.format("Rest"))
    assert "'Rest', and another file's is 'rest'" in run("--manifest", "m.csv", status=1)
    Path("m.csv").write_text(rows.format("rest"))
    assert "3 imported" in run("--manifest", "m.csv")
    assert names() == ["sub-01_task-rest", "sub-02_task-rest"]
    assert Path("bids/sourcedata/sub-02/eeg/sub-02_task-rest_audio.wav").is_file()


def test_two_files_of_one_name_are_refused_or_numbered(run):
    assert "would both be sub-01_task-rest" in run("a.csv", "b.csv", *ONE, status=1)
    run("a.csv", "b.csv", *ONE, "--number-runs")
    assert names() == ["sub-01_task-rest_run-1", "sub-01_task-rest_run-2"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("missing.csv", *ONE), "no such file"),
        (("a.csv", "--subject", "01"), "--task"),
        (("a.csv", "--subject", "../up", "--task", "rest"), "not a BIDS label"),
        (("a.csv", *ONE, "--run", "first"), "whole number"),
        ((".",), "--pattern"),
        (("--audio", "a.csv", *ONE), "Import the EEG first"),
    ],
)
def test_a_refusal_leaves_nothing(run, arguments, expected):
    before = snapshot(".")
    assert expected in run(*arguments, status=1)
    assert snapshot(".") == before


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("--subject", "1", "--task", "rest"), "nearly '1'"),
        (("--subject", "01", "--task", "Rest"), "nearly 'Rest'"),
        ((*ONE, "--session", "1"), "no mix"),
        ((*ONE, "--run", "2"), "inherit"),
    ],
)
def test_a_name_that_would_confuse_the_tree_is_refused(run, arguments, expected):
    run("a.csv", *ONE)
    assert expected in run("b.csv", *arguments, status=1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_participants_table_gains_a_row_and_nothing_else(run, encoding):
    run("a.csv", *ONE)
    text = "city\tparticipant_id\r\nZürich\tsub-01"
    Path("bids/participants.tsv").write_bytes(text.encode(encoding))
    run("b.csv", "--subject", "02", "--task", "rest")
    expected = f"{text}\r\nn/a\tsub-02\r\n".encode(encoding)
    assert Path("bids/participants.tsv").read_bytes() == expected


def test_a_real_tree_only_grows(run, mirror):
    shutil.copytree(mirror / "bids/tiny", "bids", copy_function=shutil.copyfile)
    for folder in (Path("bids"), *Path("bids").rglob("*/")):
        folder.chmod(0o755)
    before = {file: file.read_bytes() for file in Path("bids").rglob("*") if file.is_file()}
    for subject, session in (("01", "eeg"), ("01", "later"), ("02", "eeg")):
        run("a.csv", "--subject", subject, "--session", session, "--task", "drive")
    assert all(file.read_bytes().startswith(content) for file, content in before.items())
    grown = {file.name for file, content in before.items() if file.read_bytes() != content}
    assert grown == {"participants.tsv", "sub-01_sessions.tsv", "sub-01_ses-eeg_scans.tsv"}
    validate("bids")


def test_a_recording_in_another_format_is_different_data(run):
    Path(STEM).parent.mkdir(parents=True)
    raw = mne.io.RawArray(np.sin(np.arange(300))[None] * 1e-5, mne.create_info(["Cz"], 100, "eeg"))
    raw.export(f"{STEM}_eeg.edf", verbose="error")
    scans = Path("bids/sub-01/sub-01_scans.tsv")
    scans.write_text("filename\tnote\neeg/sub-01_task-rest_eeg.edf\tmine\n")
    assert "_eeg.edf already holds" in run("a.csv", *ONE, status=1)
    assert "tree's own file" in run(f"{STEM}_eeg.edf", *ONE, "--overwrite", status=1)
    run("a.csv", *ONE, "--overwrite")
    assert [recording.file.suffix for recording in find_recordings(Path("bids"))] == [".vhdr"]
    assert scans.read_text() == "filename\tnote\neeg/sub-01_task-rest_eeg.vhdr\tmine\n"


def failing_at(step, failure):
    """`Path.replace`, but its call number `step` fails."""
    calls, replace = count(), Path.replace
    return lambda path, target: failure() if next(calls) == step else replace(path, target)


def full_disk():
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def test_a_full_disk_at_any_step_leaves_the_tree_as_it_was(run, monkeypatch):
    run("a.csv", *ONE)
    before = snapshot("bids")
    for step in count():
        with monkeypatch.context() as patch:
            patch.setattr(Path, "replace", failing_at(step, full_disk))
            source = in_order([Source(Path("b.csv"), Recording("sub-02_task-rest"))])
            try:
                list(import_files(source, [], Path("bids")))
                break
            except InputError as error:
                assert "Free some space" in str(error)
        assert snapshot("bids") == before
    assert step > 10
    assert len(names()) == 2


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_kill_at_any_step_leaves_no_mixed_recording(run):
    write_muse("b.csv", seconds=4, seed=2, markers={1: 5})
    trees = []
    for file in ("b.csv", "a.csv"):
        run(file, *ONE, "--overwrite")
        trees.append(snapshot("bids"))
    shutil.copytree("bids", "old")
    for step in count():
        if not (child := os.fork()):
            try:
                Path.replace = failing_at(step, lambda: os.kill(os.getpid(), signal.SIGKILL))
                run("b.csv", *ONE, "--overwrite")
            finally:
                os._exit(0)
        if os.waitpid(child, 0)[1] == 0:
            break
        visible = {name: digest for name, digest in snapshot("bids").items() if name[0] != "."}
        assert visible in trees or not Path(f"{STEM}_eeg.vhdr").exists()
        run("b.csv", *ONE, "--overwrite")
        assert snapshot("bids") == trees[0]
        shutil.rmtree("bids")
        shutil.copytree("old", "bids")
    assert step > 10


def test_a_tree_with_every_attachment_is_valid_and_repeatable(run):
    write_eyelink("eye.asc")
    write_wav("speech.WAV")
    Path("clip.mp4").write_bytes(b"\0\0\0\x18ftypmp42" + bytes(40))
    Path("ratings.csv").write_text("Stage;Rating;Name\n1;2,5;SECRET\n2;7;SECRET\n")
    Path("form.csv").write_text("Participant;Name;Mood before;Mood after\n1;SECRET;7,5;4\n")
    media = ("--eye", "eye.asc", "--audio", "speech.WAV", "--video", "clip.mp4")
    commands = [
        ("a.csv", *ONE, *media, *SCREEN, "--questionnaire", "form.csv"),
        ("--behaviour", "ratings.csv", "--subject", "01", "--task", "rating"),
        ("b.csv", "eye.asc", "--subject", "02", "--task", "rest"),
    ]
    for command in commands:
        run(*command)
    validate("bids")
    first = find_recordings(Path("bids"))[0]
    track = read_eye_files(find_eye_files(Path("bids"), first))
    assert (track.eyes["left"].x[0], track.screen.distance) == (512, 0.6)
    copies = Path("bids/sourcedata/sub-01/eeg")
    assert (copies / "sub-01_task-rest_audio.wav").read_bytes() == Path("speech.WAV").read_bytes()
    assert (copies / "sub-01_task-rest_video.mp4").read_bytes() == Path("clip.mp4").read_bytes()
    ratings = Path("bids/sub-01/beh/sub-01_task-rating_beh.tsv").read_text()
    assert ratings == "stage\trating\n1\t2.5\n2\t7\n"
    mood = Path("bids/phenotype/vas.tsv").read_text()
    assert mood == "participant_id\tmood_before\tmood_after\nsub-01\t7.5\t4\n"

    before = snapshot("bids")
    for command in commands:
        said = run(*command)
        assert "imported" not in said
        assert "Kept" not in said
    write_eyelink("eye.asc", x=100.0)
    assert "different data" in run("--eye", "eye.asc", *ONE, *SCREEN, status=1)
    assert "WAV or FLAC" in run("--audio", "a.csv", *ONE, status=1)
    assert snapshot("bids") == before


def test_nothing_is_attached_to_a_recording_whose_eeg_failed(run):
    run("a.csv", *ONE)
    write_wav("speech.wav")
    assert "not attached" in run("b.csv", *ONE, "--audio", "speech.wav", status=1)
    assert not Path("bids/sourcedata").exists()


def test_frames_are_numbered_in_their_order(run):
    Path("frames").mkdir()
    for number in (1, 2, 10):
        Path(f"frames/SECRET{number}.png").write_text(str(number))
    assert "--frame-rate" in run("a.csv", *ONE, "--video", "frames", status=1)
    run("--video", "frames", *ONE, "--frame-rate", "120")
    video = Path("bids/sourcedata/sub-01/eeg/sub-01_task-rest_video")
    frames = {file.name: file.read_text() for file in video.iterdir()}
    assert frames == {"0000001.png": "1", "0000002.png": "2", "0000003.png": "10"}
    assert json.loads(video.with_suffix(".json").read_text()) == {"FrameRate": 120}


def test_questionnaires_gain_people_and_keep_ratings(run):
    run("a.csv", *ONE)
    run("b.csv", "--subject", "02", "--task", "rest")
    table, header = Path("bids/phenotype/vas.tsv"), "participant_id,mood_before,mood_after\n"

    def add(rows, *options, status=0):
        Path("VAS.csv").write_text(header + rows)
        return run("--questionnaire", "VAS.csv", *options, status=status)

    assert "nobody" in add("02,5,4\nnobody,1,1\n")
    add("01,7,6\n")
    assert "different data" in add("01,7,1\n", status=1)
    assert "line 2" in add("01,70,1\n", status=1)
    assert table.read_text().splitlines()[1:] == ["sub-01\t7\t6", "sub-02\t5\t4"]
    add("01,7,1\n", "--overwrite")
    assert table.read_text().splitlines()[1:] == ["sub-01\t7\t1", "sub-02\t5\t4"]

    own = "participant_id\tmood_before\tmood_after\tremark\nsub-01\t7\t1\tmine\n"
    table.write_text(own)
    assert "table of your own" in add("02,5,4\n", status=1)
    assert table.read_text() == own
