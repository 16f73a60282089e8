"""What a channel's name says of its type and its place."""

import mne
import numpy as np
import pytest
from mne_lsl.lsl import StreamInfo

from tests.support.amplifier_files import neuroscan
from tests.support.device_files import signal, warned
from vigilance.errors import InputError, SettingsError
from vigilance.io.channel_names import find_channels, has_ribbon_labels, standard_names
from vigilance.io.devices.channels import kind_of
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions
from vigilance.live.layout import layout_of
from vigilance.preprocessing.channels import (
    apply_corrections,
    positions,
    set_positions,
    standardise_channels,
)

pytestmark = pytest.mark.usefixtures("local_lsl")

SENSORS = {
    "eog": "LEOG,REOG,hEOG,EOG-L,EOGvu,VEO,HEOR,LOC,ROC-A1,EEG LOC-REF,IO1,LO2,SO1,Left Eye,UVEOG",
    "ecg": "ECG,EKG2,EEG EKG1-REF,POL ECG,ECG II",
    "emg": "EMG chin,Chin1-Chin2,LEMG,Leg L,Zygomaticus,fEMG2",
    "stim": "Status,STI 014,Trigger,TRIG1,Marker0,Event Id,TTL,MKR1+",
    "misc": "GSR1,Erg1,Plet,Resp,Temp,EDA,SpO2,Pleth,Airflow,Thorax,Snore,BIP12,AUX3,x_dir,AccX,"
    "Gyro Z,Photodiode,Pupil,Time_Offset,ADC_Sequence,Time:128Hz,Sample Counter,package_num,"
    "lsl_timestamp,Battery,EEG CM-Pz,DC01,Skin Temp",
}


@pytest.mark.parametrize("kind", SENSORS)
def test_sensors_are_known_by_name(kind):
    assert [name for name in SENSORS[kind].split(",") if kind_of(name) != kind] == []


def test_no_electrode_of_any_cap_is_taken_for_a_sensor():
    caps = [name for name in mne.channels.get_builtin_montages() if not name.startswith("standard")]
    names = {name for cap in caps for name in mne.channels.make_standard_montage(cap).ch_names}
    names |= {"CB1", "EXG1", "EXG Channel 0", "Ch1", "EEG 001", "1LD", "RE1", "T1", "Sp1", "LM"}
    spelled = [form.format(name) for name in names for form in ("{}", "EEG {}-REF", "{}-Pz")]
    assert len(names) > 1000
    assert [name for name in spelled if kind_of(name) != "eeg"] == []


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("EEG F3-Pz,EEG T3-Pz,EOG-Pz", "F3,T7,EOG-Pz"),
        ("F3:A2,C3:A2", "F3,C3"),
        ("FP1-A1A2,O1-(A1+A2)", "Fp1,O1"),
        ("F3-CAR,F4-CAR", "F3,F4"),
        ("F3-Cz,F4-Cz,Cz", "F3,F4,Cz"),
        ("C3-M2", "C3"),
        ("Fp1-F7,F7-T7,T7-P7", None),
        ("EEG Fpz-Cz,EEG Pz-Oz", None),
        ("F3-M2,F4-M1", None),
        ("Fpz-Cz", None),
        ("F3,F4,C3-C4,P3-C4", None),
        ("F3-alpha,F4-alpha", None),
        ("T3,T7", None),
    ],
)
def test_only_a_shared_reference_is_taken_off(names, expected):
    assert standard_names(names.split(",")) == (expected or names).split(",")


def recording(names):
    info = mne.create_info(names, 100.0, "eeg")
    return mne.io.RawArray(np.zeros((len(names), 10)), info, verbose="error")


def test_settings_may_name_a_channel_with_or_without_its_reference():
    stored = ["EEG F3-Pz", "EEG Fz-Pz", "EEG C3-Pz", "GSR1"]
    assert find_channels(["F3"], stored, "x") == ["EEG F3-Pz"]
    raw = recording(stored)
    standardise_channels(raw, "x")
    assert raw.ch_names == ["F3", "Fz", "C3"]
    assert find_channels(["EEG F3-Pz"], raw.ch_names, "x") == ["F3"]
    with pytest.raises(InputError, match="no EEG channel 'F3-Fz'"):
        find_channels(["F3-Fz"], raw.ch_names, "x")
    apply_corrections(raw, ["EEG Fz-Pz"], 1)
    assert raw.ch_names == ["F3", "C3"]


def ribbons(letters):
    return [f"{letter}{number}" for letter in letters for number in range(1, 33)]


def placed(letters, montage):
    raw = recording([*ribbons(letters), "EXG1"])
    standardise_channels(raw, "x")
    return raw, set_positions(raw, montage)


@pytest.mark.parametrize(
    "names", ["C3,C4,A1,A2,F3", "Fz,Cz,C3,D1", "E1,E2,E3,C3", "Fp1,Fp2,C3,A5", "G1,G2,C3"]
)
def test_sites_are_not_taken_for_ribbon_labels(names):
    assert not has_ribbon_labels(names.split(","))


def test_ribbon_labels_are_no_sites_without_a_montage():
    raw, notes = placed("ABCDEFGH", "auto")
    assert not positions(raw.info) and "preprocess.montage" in notes[0]
    for present in (ribbons("ABCDEFGH"), raw.ch_names):
        assert len(find_channels(["A19", "F03"], present, "x")) == 2
        with pytest.raises(InputError, match=r"preprocess\.montage"):
            find_channels(["F3"], present, "x")


@pytest.mark.parametrize(
    ("letters", "montage", "published"),
    [
        ("A", "biosemi32", {"Fp1": "A1", "F3": "A4", "Cz": "A32"}),
        ("AB", "biosemi64", {"F3": "A5", "C3": "A13", "Fz": "B6", "Cz": "B16"}),
        ("ABCD", "biosemi128", {"Cz": "A1", "Pz": "A19", "Fz": "C21", "C3": "D19", "C4": "B22"}),
        ("ABCD", "biosemi128", {"F3": "D4", "F4": "C4", "Fp1": "C29", "Oz": "A23", "T7": "D23"}),
        ("ABCDEFGH", "biosemi256", {"Cz": "A1", "Oz": "A19"}),
    ],
)
def test_with_a_montage_a_site_is_the_electrode_that_lies_there(letters, montage, published):
    raw, _ = placed(letters, montage)
    found = find_channels(list(published), raw.ch_names, "x")
    assert [ribbons(letters)[raw.ch_names.index(name)] for name in found] == [*published.values()]
    assert find_channels(["A19"], raw.ch_names, "x") == [raw.ch_names[18]]
    cap = mne.channels.make_standard_montage(montage)
    expected = positions(recording(cap.ch_names).set_montage(cap).info)
    np.testing.assert_allclose([*positions(raw.info).values()], [*expected.values()])


@pytest.mark.parametrize("montage", ["biosemi64", "colin27_1005"])
def test_a_montage_that_does_not_fit_the_ribbons_is_refused(montage):
    with pytest.raises(SettingsError, match=montage):
        placed("ABCD", montage)


def test_a_file_and_a_stream_give_the_same_names(tmp_path):
    labels = ["F3-Pz", "Fz-Pz", "LEOG", "GSR1"]
    file = neuroscan(tmp_path / "a.cnt", labels, signal(4, 1000), 250)
    stream = StreamInfo("amplifier", "EEG", 4, 250, "float32", "test")
    stream.set_channel_names(labels)
    layout = layout_of(stream, ReadOptions(unit="uV"), print)
    raw = read_device_file(file).raw
    assert layout.names == raw.ch_names == ["F3", "Fz", "LEOG"]
    assert layout.types == raw.get_channel_types() == ["eeg", "eeg", "eog"]


def test_a_file_with_ribbon_labels_asks_for_a_montage(tmp_path):
    file = neuroscan(tmp_path / "a.cnt", ["A19", "B32", "C3"], signal(3, 1000), 250)
    assert warned(read_device_file(file), "preprocess.montage")
