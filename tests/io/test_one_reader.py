"""A file gives the same recording by every route, and BIDS sidecars are laid over it."""

import json
import weakref
from contextlib import closing
from dataclasses import replace
from io import StringIO

import mne
import numpy as np
import pandas as pd
import pytest
from mne_bids import BIDSPath, read_raw_bids

from tests.support import breaks as make
from tests.support import calibrated as lab
from tests.support.breaks import NAMES, SIGNAL, add_sidecar, signal_file
from tests.support.device_files import centred
from tests.support.recordings import make_raw
from vigilance.api.raws import write_raws
from vigilance.cli.main import main
from vigilance.errors import InputError
from vigilance.io.bids_index import find_recordings
from vigilance.io.bids_read import duration_of, read_recording
from vigilance.io.devices.channels import SIGNAL_TYPES
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.gaps import GAP, annotated, cuts, pieces
from vigilance.live.replay import Replay
from vigilance.preprocessing.channels import positions
from vigilance.recording import Recording
from vigilance.studies.calibrated.saved import save_model

pytestmark = pytest.mark.usefixtures("local_lsl")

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
    compared, replayed = 0, set()
    for number, file in enumerate(sorted(files)):
        if file.name.endswith((*OTHERS, ".vmrk")) or not file.stat().st_size:
            continue
        try:
            expected = (reading := read_device_file(file)).raw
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
        if reading.format not in replayed:  # each takes a second to find its stream
            assert_replayed(file, expected)
            replayed.add(reading.format)
        compared += 1
    assert compared >= 25 and len(replayed) >= 10


def assert_replayed(file, expected):
    """In epochs of one sample, the monitor loses just what is marked, and a sample for a cut."""
    with closing(Replay(file, ReadOptions(), 10**6, 0, print)) as replay:
        chunks = []
        while not replay.ended:
            chunks += replay.pull()
    signal = np.where(annotated(expected, "bad"), np.nan, expected.get_data() * 1e6)
    assert (replay.layout.names, replay.layout.sfreq) == (expected.ch_names, expected.info["sfreq"])
    np.testing.assert_allclose(
        np.hstack(chunks), np.insert(signal, cuts(expected), np.nan, 1), 1e-6, err_msg=file.name
    )


@pytest.fixture(scope="module")
def model():
    return lab.train([lab.recording(subject, task) for subject in range(3) for task in lab.STATES])


def predicted(capsys, *arguments):
    capsys.readouterr()
    assert main(["predict", *map(str, arguments)]) == 0
    return pd.read_csv(StringIO(capsys.readouterr().out), sep="\t")


@pytest.mark.parametrize(
    ("marker", "options", "kept"),
    [("boundary", [], []), ("S  9", ["--breaks", "S 9"], []), ("pause", [], ["Pause"])],
)
def test_predict_and_monitor_heed_the_same_breaks(model, tmp_path, capsys, marker, options, kept):
    """`kept` are the names that the model has from its data set."""
    save_model(replace(model, settings=model.settings | {"breaks": kept}), tmp_path / "model.nc")
    options = [*options, "--model", str(tmp_path / "model.nc")]
    raw = make_raw(lab.CHANNELS, 30).set_annotations(mne.Annotations(17, 0, marker))
    raw.export(file := signal_file(tmp_path / "lab", ".set"), verbose="error")
    labels = ["--subject", "01", "--task", "rest"]
    assert main(["import", str(file), "--bids-root", str(tmp_path / "new"), *labels]) == 0
    first, *others = (
        predicted(capsys, path, *options) for path in (file, tmp_path / "lab", tmp_path / "new")
    )
    assert first["stop"].tolist() == [14, 16, 21, 23, 25, 27, 29]
    for table in others:
        np.testing.assert_allclose(table[["stop", "p_rest"]], first[["stop", "p_rest"]], atol=1e-4)
    replay = ["--replay", str(file), "--speed", "10000", "--no-page"]
    assert main(["monitor", *replay, "--log", str(tmp_path / "log.tsv"), *options]) == 0
    log = pd.read_csv(tmp_path / "log.tsv", sep="\t").query("state in ['rest', 'work']")
    np.testing.assert_allclose(log["time"], first["stop"], atol=0.01)
    assert log["state"].tolist() == first["predicted"].tolist()


def test_predict_takes_a_ribbons_electrode_and_not_the_site_of_its_name(model, tmp_path, capsys):
    ribbons = [f"{cable}{wire}" for cable in "ABCD" for wire in range(1, 33)]
    raw = make_raw(ribbons, 16)
    raw.save(tmp_path / "cap_raw.fif", verbose="error")
    raw.pick(["C3", "A19", "D23"]).rename_channels({"C3": "Fz", "A19": "Pz", "D23": "T7"})
    raw.save(tmp_path / "three_raw.fif", verbose="error")
    cap = {"preprocess": model.settings["preprocess"] | {"montage": "biosemi128"}}
    on_cap = replace(model, channels=["C03", "A19=Pz", "D23=T7"], settings=model.settings | cap)
    tables = []
    for name, own in ("cap", on_cap), ("three", model):
        save_model(own, file := tmp_path / f"{name}.nc")
        tables.append(predicted(capsys, tmp_path / f"{name}_raw.fif", "--model", file))
    np.testing.assert_allclose(tables[0]["p_rest"], tables[1]["p_rest"], atol=1e-6)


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


def test_a_saved_signal_is_rounded_as_one_that_mne_read(tmp_path):
    file = make.brainvision(signal_file(tmp_path, ".vhdr"))
    file.write_text(file.read_text("utf-8").replace(",,1,", ",,0.1,"), "utf-8")
    saved = []
    for raw in in_tree(tmp_path)[0], mne.io.read_raw(file, preload=True, verbose="error"):
        raw.save(tmp_path / "a_raw.fif", overwrite=True, verbose="error")
        saved.append(mne.io.read_raw(tmp_path / "a_raw.fif", verbose="error").get_data())
    np.testing.assert_array_equal(*saved)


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
