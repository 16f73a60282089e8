"""A file gives the same recording by every route, and BIDS sidecars are laid over it."""

import json
import weakref

import mne
import numpy as np
import pytest
from mne_bids import BIDSPath, read_raw_bids

from tests.support import breaks as make
from tests.support.breaks import NAMES, SIGNAL, add_sidecar, signal_file
from tests.support.device_files import centred
from vigilance.api.raws import write_raws
from vigilance.cli.main import main
from vigilance.errors import InputError
from vigilance.io.bids_index import find_recordings
from vigilance.io.bids_read import duration_of, read_recording
from vigilance.io.devices.channels import SIGNAL_TYPES
from vigilance.io.devices.read import read_device_file
from vigilance.io.gaps import GAP, pieces
from vigilance.preprocessing.channels import positions
from vigilance.recording import Recording

IN_BIDS = (".edf", ".bdf", ".vhdr", ".set")
# No recordings, or none without options.
OTHERS = (".json", ".eeg", "_1hz.csv", "_empty-streams.xdf", "eye-state.csv")


def in_tree(root):
    return read_recording(find_recordings(root)[0])


def assert_same(raw, expected, where):
    kinds = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    types = {name: kind for name, kind in kinds if kind in SIGNAL_TYPES}
    assert types == dict(zip(expected.ch_names, expected.get_channel_types(), strict=True)), where
    assert (raw.info["sfreq"], pieces(raw)) == (expected.info["sfreq"], pieces(expected)), where
    signals = (centred(own.get_data(expected.ch_names)) for own in (raw, expected))
    np.testing.assert_allclose(*signals, rtol=1e-6, atol=1e-8, err_msg=where)
    ours, theirs = map(markers_of, (raw, expected))
    assert [name for name, _ in ours] == [name for name, _ in theirs], where
    assert [at for _, at in ours] == pytest.approx([at for _, at in theirs], abs=1), where


def markers_of(raw):
    """Names and samples. A tree gives a recording without markers one event, named as its task."""
    return sorted(
        (" ".join(mark["description"].split()), mark["onset"] * raw.info["sfreq"])
        for mark in raw.annotations
        if mark["description"] not in (GAP, "BAD_spike", "rest", "eeg")
    )


def test_each_sample_file_is_the_same_by_every_route(mirror, tmp_path):
    folders = [mirror / "devices", mirror / "faults"]
    files = [f for at in folders for f in at.iterdir() if f.is_file()]
    files += [f for at in ("faults", "bids") for f in (mirror / at).rglob("sub-*_eeg.*")]
    compared = 0
    for number, file in enumerate(sorted(files)):
        if file.name.endswith((*OTHERS, ".vmrk")) or not file.stat().st_size:
            continue
        try:
            expected = read_device_file(file).raw
        except InputError:
            assert file.suffix not in IN_BIDS, file
            continue
        root = tmp_path / str(number)
        labels = ["--subject", "01", "--task", "rest"]
        assert main(["import", str(file), "--bids-root", str(root / "import"), *labels]) == 0
        write_raws(expected, root / "python")
        routes = {route: in_tree(root / route)[0] for route in ("import", "python")}
        if file.suffix in IN_BIDS:
            routes["bids_root"] = read_recording(Recording("sub-01", (file,)))[0]
            assert duration_of(Recording("sub-01", (file,))) == expected.duration
        for route, raw in routes.items():
            assert_same(raw, expected, f"{file.name} by {route}")
        compared += 1
    assert compared >= 25


def test_a_tree_with_electrodes_reads_as_in_mne_bids(tmp_path):
    file = make.brainvision(signal_file(tmp_path, ".vhdr"))
    add_sidecar(
        file, "channels.tsv", "name,type,status", "Pz,EEG,bad", "Fz,EEG,good", "Cz,EOG,good"
    )
    file.with_suffix(".json").write_text('{"PowerLineFrequency": 60}')
    table = "name\tx\ty\tz\nFz\t60\t1\t70\nPz\t-60\t2\t75\n"
    file.with_name("sub-01_electrodes.tsv").write_text(table)
    for system in "EEGLAB", "CapTrak":
        about = {"EEGCoordinateSystem": system, "EEGCoordinateUnits": "mm"}
        file.with_name("sub-01_coordsystem.json").write_text(json.dumps(about))
        path = BIDSPath("01", task="rest", datatype="eeg", root=tmp_path)
        theirs = read_raw_bids(path, on_ch_mismatch="reorder", verbose="error")
        ours, notes = in_tree(tmp_path)
        assert (ours.ch_names, ours.info["bads"], notes) == (["Pz", "Fz", "Cz"], ["Pz"], [])
        assert (ours.get_channel_types(), ours.info["line_freq"]) == (["eeg", "eeg", "eog"], 60)
        np.testing.assert_array_equal(ours.get_data(), theirs.get_data())
        for name in "Fz", "Pz":
            np.testing.assert_allclose(
                positions(ours.info)[name], positions(theirs.info)[name], atol=1e-8
            )


def test_an_edf_reads_as_in_mne(tmp_path):
    file = make.edf(signal_file(tmp_path, ".edf"), filters="HP:0.1Hz LP:35Hz")
    ours, theirs = in_tree(tmp_path)[0], mne.io.read_raw(file, verbose="error")
    np.testing.assert_array_equal(ours.get_data(), theirs.get_data())
    assert (ours.info["highpass"], ours.info["lowpass"]) == (0.1, 35)


@pytest.mark.parametrize(
    ("labels", "note"),
    [(["Fz.", "EEG CZ-REF", "pz"], None), (["1", "2", "3"], "Named by their order")],
)
def test_the_table_finds_channels_that_the_file_spells_otherwise(tmp_path, labels, note):
    file = make.edf(signal_file(tmp_path, ".edf"), dict(zip(labels, SIGNAL, strict=True)))
    add_sidecar(file, "channels.tsv", "name,type,status", "Fz,eeg.,", "Cz,EEG,Bad", "Pz,EEG,")
    raw, notes = in_tree(tmp_path)
    assert (raw.ch_names, raw.info["bads"]) == (NAMES, ["Cz"])
    assert note in notes[0] if note else not notes


def test_a_table_of_other_electrodes_is_refused(tmp_path):
    file = make.edf(signal_file(tmp_path, ".edf"))
    add_sidecar(file, "channels.tsv", "name,type", "Fz,EEG", "Oz,EEG", "Pz,EEG")
    with pytest.raises(InputError, match="has Cz where it lists Oz"):
        in_tree(tmp_path)


def test_the_tables_types_decide_the_rate_and_its_units_fill_in(tmp_path):
    fast = {name: np.zeros(3200) for name in ("X1", "X2")}
    file = signal_file(tmp_path, ".edf")
    make.edf(file, {"Fz": SIGNAL[0], "Counter": np.arange(800)} | fast, unit="")
    rows = ["Fz,EEG,nV", "Counter,EEG,n/a", "X1,ECG,mV", "X2,MISC,n/a"]
    add_sidecar(file, "channels.tsv", "name,type,units", *rows)
    raw, notes = in_tree(tmp_path)
    assert (raw.info["sfreq"], raw.get_channel_types()) == (100, ["eeg", "misc"])
    np.testing.assert_allclose(raw.get_data("eeg")[0], SIGNAL[0] * 1e-9)
    assert "not by their names: Counter" in notes[0] and "not the EEG's: X1." in notes[1]


def test_the_workflow_gets_no_judgement_of_the_importers(tmp_path):
    signal = SIGNAL + 5000
    signal[0], signal[1, 100] = 0, 30_000
    file = make.edf(signal_file(tmp_path, ".edf"), dict(zip(NAMES, signal, strict=True)))
    judged, (raw, notes) = read_device_file(file).raw, in_tree(tmp_path)
    assert (judged.info["bads"], list(judged.annotations.description)) == (["Fz"], ["BAD_spike"])
    assert (raw.info["bads"], len(raw.annotations), notes) == ([], 0, [])
    np.testing.assert_allclose(raw.get_data() * 1e6, signal)


def test_samples_that_were_replaced_are_let_go(tmp_path):
    make.brainvision(signal_file(tmp_path, ".vhdr"))
    raw, _ = in_tree(tmp_path)
    first = weakref.ref(raw._data)
    raw.pick(["Fz"])
    assert first() is None
