"""Each format's ways of marking a break, and slips in its files, by both routes."""

import json

import mne
import numpy as np
import pytest
from scipy.io import loadmat, savemat

from tests.support import breaks as make
from tests.support.breaks import CUT, NAMES, SFREQ, SIGNAL, add_sidecar, signal_file
from tests.support.device_files import microvolts, spans, warned
from tests.support.recordings import study_settings
from vigilance.errors import InputError
from vigilance.io.bids_index import find_recordings
from vigilance.io.bids_read import duration_of, read_recording, read_stored_values
from vigilance.io.devices.read import read_device_file
from vigilance.io.events import Event
from vigilance.io.gaps import GAP, annotated, as_break, pieces
from vigilance.preprocessing.channels import apply_corrections
from vigilance.preprocessing.preprocess import examine

START = "New Segment,,1,1,0,20200101100000000000"
RESUMED = f"New Segment,,{CUT + 1},1,0,20200101100103000000"
WHOLE, HALVES = [(0, 800)], [(0, CUT), (CUT, 800)]
CHANNELS = dict(zip(NAMES, SIGNAL, strict=True))
CUTS = {
    "new segment": (".vhdr", lambda file: make.brainvision(file, START, RESUMED)),
    "the only segment": (
        ".vhdr",
        lambda file: make.brainvision(file, f"New Segment,,{CUT + 1},1,0"),
    ),
    "dc correction": (
        ".vhdr",
        lambda file: make.brainvision(file, f"DC Correction,,{CUT + 1},1,0"),
    ),
    "comment": (".vhdr", lambda file: make.brainvision(file, f"Comment,boundary,{CUT + 1},90,0")),
    "eeglab": (".set", make.eeglab),
    "erplab": (".set", lambda file: make.eeglab(file, "-99")),
    "biosemi": (".bdf", make.biosemi),
    "overlap": (".edf", lambda f: make.edf(f, reserved="EDF+D", notes=make.record_times(-0.5))),
    "fif": (".fif", make.joined_fif),
    "gdf": (".gdf", make.gdf),
}


def in_tree(root):
    return read_recording(find_recordings(root)[0])


@pytest.mark.parametrize("kind", CUTS)
def test_a_cut_lies_between_two_samples_and_costs_none(tmp_path, kind):
    ending, write = CUTS[kind]
    file = write(signal_file(tmp_path, ending))
    reading = read_device_file(file)
    assert (spans(reading, GAP), reading.events) == ([(CUT, 0)], {})
    raws = [reading.raw]
    if ending not in (".fif", ".gdf"):
        raws.append(in_tree(tmp_path)[0].pick("eeg"))
        add_sidecar(file, "events.tsv", "onset,duration,trial_type", "0,8,rest")
        raws.append(in_tree(tmp_path)[0].pick("eeg"))
    for raw in raws:
        assert (pieces(raw), annotated(raw, "bad").any()) == (HALVES, False)
        np.testing.assert_allclose(raw.get_data() * 1e6, SIGNAL, atol=1e-3)


def test_a_dated_pause_is_told_with_its_length(tmp_path):
    assert warned(
        read_device_file(make.brainvision(tmp_path / "a.vhdr", START, RESUMED)), "60 s at 3 s"
    )


@pytest.mark.parametrize("pause", [0.01, 2.5])
@pytest.mark.parametrize("reserved", ["EDF+D", "BDF+D", "EDF+C"])
def test_a_pause_between_records_is_a_gap_of_its_length(tmp_path, reserved, pause):
    file = signal_file(tmp_path, f".{reserved[:3].lower()}")
    make.edf(file, CHANNELS | {"Pupil": SIGNAL[0]}, reserved, make.record_times(pause))
    add_sidecar(file, "channels.tsv", "name,type", *(f"{n},EEG" for n in NAMES), "Pupil,PUPIL")
    (recording,), resumed = find_recordings(tmp_path), CUT + round(pause * SFREQ)
    for raw in read_device_file(file).raw, read_recording(recording)[0]:
        assert pieces(raw) == [(0, CUT), (resumed, resumed + 500)]
        np.testing.assert_allclose(raw.get_data(NAMES)[:, resumed:] * 1e6, SIGNAL[:, CUT:])
    assert duration_of(recording) == pytest.approx(8 + pause)
    pupil = read_stored_values(recording, ["Pupil"])[0]["Pupil"]
    np.testing.assert_equal(pupil, np.insert(SIGNAL[0], CUT, [np.nan] * (resumed - CUT)))


@pytest.mark.parametrize("label", ["Packet", "Ch4"])
@pytest.mark.parametrize("pause", [0, 2])
def test_markers_stay_with_their_samples_where_a_counter_skips(tmp_path, label, pause):
    counter = np.arange(800) + 40 * (np.arange(800) >= 500)
    notes, file = make.record_times(pause), signal_file(tmp_path, ".edf")
    notes[6] += f"+{6 + pause}\x14go\x14\0".encode()
    make.edf(file, CHANNELS | {label: counter % 256}, "EDF+D", notes)
    raws = [read_device_file(file).raw, in_tree(tmp_path)[0]]
    assert duration_of(find_recordings(tmp_path)[0]) == pytest.approx(8.4 + pause)
    add_sidecar(file, "events.tsv", "onset,duration,trial_type", f"{6 + pause},0,go")
    for raw in *raws, in_tree(tmp_path)[0]:
        assert [stop - start for start, stop in pieces(raw)][-1] == 300
        (onset,) = raw.annotations.onset[raw.annotations.description == "go"]
        at_marker = raw.get_data(NAMES)[:, round(onset * SFREQ)]
        np.testing.assert_allclose(at_marker * 1e6, SIGNAL[:, 600])


def test_biosemis_pause_counts_whatever_the_table_calls_its_status(tmp_path):
    file = make.biosemi(signal_file(tmp_path, ".bdf"))
    add_sidecar(file, "channels.tsv", "name,type", *(f"{n},EEG" for n in NAMES), "Status,MISC")
    assert pieces(in_tree(tmp_path)[0]) == HALVES


def test_a_continuous_edf_whose_records_all_claim_one_time_has_no_break(tmp_path):
    file = make.edf(tmp_path / "a.edf", reserved="EDF+C", notes=[b"+0\x14\x14\0"] * 8)
    assert pieces(read_device_file(file).raw) == WHOLE


def test_an_acquisition_skip_is_a_gap(tmp_path):
    raw = make.plain_raw().set_annotations(mne.Annotations(3, 2, "BAD_ACQ_SKIP"))
    raw.save(tmp_path / "a_raw.fif", buffer_size_sec=1, verbose="error")
    assert pieces(read_device_file(tmp_path / "a_raw.fif").raw) == [(0, 300), (500, 800)]


def test_a_bad_interval_is_bad_and_no_break_also_beside_an_events_table(tmp_path):
    file = make.brainvision(signal_file(tmp_path, ".vhdr"), "Bad Interval,Userdefined,101,50,0")
    add_sidecar(file, "events.tsv", "onset,duration,trial_type", "0,8,rest")
    raw, _ = in_tree(tmp_path)
    assert pieces(raw) == WHOLE
    assert np.flatnonzero(annotated(raw, "bad")).tolist() == list(range(100, 150))


@pytest.mark.parametrize("cells", ["boundary,n/a", "New Segment/,n/a", "n/a,Discontinuity"])
def test_an_events_table_names_breaks(tmp_path, cells):
    rows = ["onset,duration,trial_type,value", f"0,0,{cells}", f"2.995,400,{cells}", "9,1,late,1"]
    add_sidecar(make.edf(signal_file(tmp_path, ".edf")), "events.tsv", *rows)
    raw, notes = in_tree(tmp_path)
    assert (pieces(raw), annotated(raw, "bad").any()) == (HALVES, False)
    assert notes == ["Omitted 1 event(s) of events.tsv that lie outside the signal."]


def test_a_break_in_the_file_and_its_table_is_one(tmp_path):
    file = make.eeglab(signal_file(tmp_path, ".set"), "-99")
    add_sidecar(file, "events.tsv", "onset,duration,value", "2.99,4,-99")
    assert list(in_tree(tmp_path)[0].annotations.onset) == [3]


def test_a_data_set_names_further_breaks():
    raw = make.plain_raw().set_annotations(mne.Annotations([3, 5], [1, 0], ["Pause", "go"]))
    assert pieces(raw) == WHOLE
    apply_corrections(raw, [], 1, ["pause"])
    assert (pieces(raw), list(raw.annotations.description)) == (HALVES, [GAP, "go"])


@pytest.mark.parametrize("name", ["edge_detection", "boundary crossed", "-99", "32766"])
def test_other_events_are_no_breaks(name):
    assert as_break(Event(1, 2, name)) == Event(1, 2, name)


def test_an_epoched_recording_breaks_after_each_epoch(tmp_path):
    sidecar = make.edf(signal_file(tmp_path, ".edf")).with_suffix(".json")
    sidecar.write_text(json.dumps({"RecordingType": "epoched", "EpochLength": 4}))
    assert pieces(in_tree(tmp_path)[0]) == [(0, 400), (400, 800)]
    sidecar.write_text(json.dumps({"RecordingType": "discontinuous"}))
    assert "no break is marked" in in_tree(tmp_path)[1][0]


@pytest.mark.parametrize(
    ("rest", "sent", "length", "expected", "cleared"),
    [
        (1, 3, 400, {"1": 1, "3": 1}, None),
        (2, 3, 400, {"2": 1, "3": 1}, None),
        (0xFF01, 0xFF03, 400, {"1": 1, "3": 1}, "9, 10,"),
        (0xFF00, 0xFF05, 2, {"5": 1}, "9, 10,"),
        (0x80, 0x85, 2, {"5": 1}, ": 8."),
    ],
)
def test_trigger_codes_keep_their_bits_or_say_so(tmp_path, rest, sent, length, expected, cleared):
    codes = np.full(800, rest)
    codes[400 : 400 + length] = sent
    reading = read_device_file(make.biosemi(tmp_path / "a.bdf", codes))
    assert reading.events == expected
    assert warned(reading, cleared) if cleared else not warned(reading, "always on")


def test_a_records_time_without_its_end_makes_no_event(tmp_path):
    notes = make.record_times()
    notes[1] = b"+1.000000\x14\x14+1.140000\x14cue\x14\0"
    notes[2] = b"+2\x14\x14\0+2.5\x14+3\x14\0"
    reading = read_device_file(make.edf(tmp_path / "a.edf", reserved="EDF+D", notes=notes))
    assert (reading.events, spans(reading, "cue")) == ({"+3": 1, "cue": 1}, [(114, 0)])


@pytest.mark.parametrize("ending", [".edf", ".bdf"])
@pytest.mark.parametrize(
    ("slip", "footer", "words"),
    [
        ({"version": b"20160817"}, b"", "in place of a version"),
        ({"records": ""}, b"", "holds 8 records"),
        ({"records": 2}, b"", "holds 8 records"),
        ({"date": "unknown"}, b"", None),
        ({"size": 0}, b"", None),
        ({}, b"x" * 1001, "1001 bytes after"),
    ],
)
def test_a_slip_in_header_or_footer_leaves_the_signal(tmp_path, ending, slip, footer, words):
    file = make.edf(tmp_path / f"a{ending}", reserved="24BIT" * (ending == ".bdf"), **slip)
    file.write_bytes(file.read_bytes() + footer)
    reading = read_device_file(file)
    np.testing.assert_allclose(microvolts(reading), SIGNAL)
    assert warned(reading, words) if words else not reading.warnings


@pytest.mark.parametrize("ending", [".vhdr", ".VHDR"])
def test_renamed_brainvision_files_are_found(tmp_path, ending):
    file = make.brainvision(signal_file(tmp_path, ending), "Stimulus,S  1,101,1,0", inner="first")
    for _ in range(2):  # the second time, another recording has taken the old name
        raw, notes = in_tree(tmp_path)
        np.testing.assert_allclose(raw.get_data() * 1e6, SIGNAL)
        assert list(raw.annotations.description) == ["Stimulus/S  1"]
        assert "names first.eeg" in notes[0]
        file.with_name("first.eeg").write_bytes(bytes(600))


def test_a_renamed_eeglab_file_reads_the_samples_of_its_own_name(tmp_path):
    file = make.eeglab(tmp_path / "a.set")
    fields = {key: value for key, value in loadmat(file).items() if not key.startswith("_")}
    savemat(file, fields | {"data": "first.fdt"})
    SIGNAL.T.astype("<f4").tofile(tmp_path / "a.fdt")
    for _ in range(2):  # the second time, another recording has taken the old name
        reading = read_device_file(file)
        np.testing.assert_allclose(microvolts(reading), SIGNAL)
        assert warned(reading, "a.fdt, of its own name")
        (2 * SIGNAL).T.astype("<f4").tofile(tmp_path / "first.fdt")


def test_brainvision_files_with_an_old_macs_line_ends(tmp_path):
    file = make.brainvision(tmp_path / "a.vhdr", START, "Stimulus,S  1,101,1,0", RESUMED)
    for part in file, file.with_suffix(".vmrk"):
        part.write_bytes(part.read_text("utf-8").replace("\n", "\r").encode())
    reading = read_device_file(file)
    assert (reading.events, pieces(reading.raw)) == ({"Stimulus/S 1": 1}, HALVES)


def test_markers_after_the_last_sample_are_counted(tmp_path):
    file = make.brainvision(tmp_path / "a.vhdr", "Stimulus,S  1,800,1,0", "Stimulus,S  2,900,1,0")
    assert warned(read_device_file(file), "a.eeg may be cut short: 1 marker")


def test_missing_brainvision_files_are_named(tmp_path):
    file = make.brainvision(tmp_path / "a.vhdr")
    file.with_suffix(".vmrk").unlink()
    assert warned(read_device_file(file), "marker file, a.vmrk, is missing")
    file.with_suffix(".eeg").unlink()
    with pytest.raises(InputError, match=r"a\.eeg, are missing"):
        read_device_file(file)


@pytest.mark.parametrize("unit", ["uv", "UV", "microV", "μV", "muV", "[uV]"])
@pytest.mark.parametrize("ending", [".edf", ".vhdr"])
def test_spellings_of_the_unit_by_both_routes(tmp_path, ending, unit):
    file = signal_file(tmp_path, ending)
    if ending == ".edf":
        make.edf(file, unit=unit.encode().decode("latin-1"))
    else:
        make.brainvision(file, unit=unit)
    for raw in read_device_file(file).raw, in_tree(tmp_path)[0]:
        np.testing.assert_allclose(raw.get_data("eeg") * 1e6, SIGNAL)


@pytest.mark.parametrize(("size", "fits"), [(0.1, False), (0.3, True), (3000, True), (6000, False)])
def test_import_and_the_workflow_have_one_limit_of_amplitude(tmp_path, size, fits):
    signal = np.random.default_rng(0).normal(0, size, SIGNAL.shape)
    make.plain_raw(signal).export(file := signal_file(tmp_path, ".vhdr"), verbose="error")
    settings, refusals = study_settings()["preprocess"], 0
    for route in (
        lambda: read_device_file(file),
        lambda: examine(in_tree(tmp_path)[0], settings, ""),
    ):
        try:
            route()
        except InputError as error:
            refusals += "not scalp EEG" in str(error)
    assert refusals == (0 if fits else 2)
