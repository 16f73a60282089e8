import mne
import numpy as np
import pytest

from tests.support.recordings import make_raw, write_bids
from vigilance.errors import InputError
from vigilance.io.bids_index import find_recordings
from vigilance.io.bids_read import read_recording


def marked_raw():
    return make_raw(seconds=6).set_annotations(mne.Annotations([1, 3], [2, 0], ["open", "tone"]))


def snapshot(root):
    return {file: file.read_bytes() for file in root.rglob("*") if file.is_file()}


@pytest.mark.parametrize("kind", ["BrainVision", "EDF", "BDF", "EEGLAB"])
@pytest.mark.parametrize("labels", [{}, {"session": "a", "run": "2"}])
def test_every_format_reads_and_stays_untouched(tmp_path, kind, labels):
    root, written = tmp_path / "données: 1", marked_raw()
    write_bids(root, written.copy(), kind, subject="01", task="rest", **labels)
    before = snapshot(root)
    (recording,) = find_recordings(root)
    raw, _ = read_recording(recording)
    assert labels.items() <= recording.labels.items()
    assert raw.ch_names == written.ch_names
    np.testing.assert_allclose(raw.get_data(), written.get_data(), atol=1e-8)
    assert list(raw.annotations.description) == ["open", "tone"]
    assert list(raw.annotations.onset) == [1, 3]
    assert snapshot(root) == before


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_sidecars_as_a_spreadsheet_saves_them(tmp_path, encoding):
    write_bids(tmp_path, marked_raw(), subject="01", task="rest")
    stem = tmp_path / "sub-01" / "eeg" / "sub-01_task-rest"
    events = "Session 1\r\n\r\nOnset;Duration;Trial_Type\r\n1,5; 2 ;open\r\n;;\r\n"
    rows = (f"{name};eeg;µV;{'Bad' if name == 'Cz' else 'good'}" for name in make_raw().ch_names)
    channels = "\r\n".join(["Name;Type;Units;Status", *rows])
    stem.with_name(f"{stem.name}_events.tsv").write_bytes(events.encode(encoding))
    stem.with_name(f"{stem.name}_channels.tsv").write_bytes(channels.encode(encoding))
    raw, _ = read_recording(find_recordings(tmp_path)[0])
    assert raw.info["bads"] == ["Cz"]
    assert [(a["onset"], a["duration"]) for a in raw.annotations] == [(1.5, 2)]


def test_events_are_inherited_from_the_top(tmp_path):
    write_bids(tmp_path, make_raw(seconds=6), subject="01", task="rest")
    (tmp_path / "task-rest_events.tsv").write_text("onset\tduration\ttrial_type\n2\t1\tgo\n")
    (tmp_path / "task-work_events.tsv").write_text("onset\tduration\ttrial_type\n2\t1\tstop\n")
    raw, _ = read_recording(find_recordings(tmp_path)[0])
    assert list(raw.annotations.description) == ["go"]


def test_a_damaged_file_is_named(tmp_path):
    file = write_bids(tmp_path, make_raw(seconds=6), "EDF", subject="01", task="rest")
    file.write_bytes(file.read_bytes()[:100])
    with pytest.raises(InputError, match=rf"{file.name}: cannot be read"):
        read_recording(find_recordings(tmp_path)[0])


def test_a_folder_without_recordings_says_what_is_expected(tmp_path):
    with pytest.raises(InputError, match="holds no EEG recording such as"):
        find_recordings(tmp_path)


def test_trees_that_other_tools_wrote(mirror):
    trees = [tree for tree in (mirror / "bids").iterdir() if tree.name != "eyetrack-layout"]
    recordings = [recording for tree in trees for recording in find_recordings(tree)]
    assert len(recordings) >= 2
    for recording in recordings:
        assert read_recording(recording)[0].get_data("eeg").std() > 0
    with pytest.raises(InputError, match="cannot be read"):  # its EDF is empty
        read_recording(find_recordings(mirror / "bids" / "eyetrack-layout")[0])
