import edfio
import mne
import numpy as np
import pytest

from tests.support import device_files as make
from tests.support.device_files import microvolts, saved, spans, warned
from vigilance.errors import InputError
from vigilance.io.devices.read import companions, read_device_file
from vigilance.io.devices.reading import ReadOptions

EEG = make.signal(3, 512)
STORED = dict(zip(["Fz", "Cz", "Pz"], EEG.round(), strict=True))


@pytest.mark.parametrize("ending", ["edf", "bdf", "vhdr", "set", "fif", "fif.gz"])
def test_what_mne_writes_comes_back(tmp_path, ending):
    info = mne.create_info(["EEG FP1-REF", "Af7.", "HEOG"], 128, "eeg")
    raw = mne.io.RawArray(EEG * 1e-6, info, first_samp=640 * ("fif" in ending), verbose="error")
    raw.set_annotations(mne.Annotations([1.0], [0.5], ["tone"]))
    path = tmp_path / f"a_raw.{ending}"
    (raw.save if "fif" in ending else raw.export)(path, verbose="error")
    reading = read_device_file(path)
    assert (reading.sfreq, reading.eeg_channels) == (128, ["Fp1", "AF7"])
    assert [spans(reading, name) for name in reading.events if "tone" in name] == [[(128, 64)]]
    np.testing.assert_allclose(microvolts(reading), EEG, atol=0.01)
    if ending == "vhdr":
        assert [file.suffix for file in companions(path)] == [".eeg", ".vmrk"]
        with pytest.raises(InputError, match=r"Name a_raw\.vhdr instead"):
            read_device_file(path.with_suffix(".eeg"))


def test_a_stim_channel_becomes_markers(tmp_path):
    codes = np.zeros(512)
    codes[100:110], codes[300] = 2, 1
    info = mne.create_info(["Fz", "STI 014"], 128, ["eeg", "stim"])
    raw = mne.io.RawArray([EEG[0] * 1e-6, codes], info, verbose="error")
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    reading = read_device_file((tmp_path / "a_raw.fif").rename(tmp_path / "renamed.dat"))
    assert (spans(reading, "2"), spans(reading, "1")) == ([(100, 10)], [(300, 0)])


def test_other_sensors_and_rates_are_left_out(tmp_path):
    signals = [
        edfio.EdfSignal(EEG[0], 128, label="EEG", physical_dimension="uV"),
        edfio.EdfSignal(EEG[1], 128, label="Noise", physical_dimension="dB"),
        edfio.EdfSignal(EEG[2, :256], 64, label="ECG", physical_dimension="mV"),
    ]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    reading = read_device_file(tmp_path / "a.edf")
    assert reading.raw.ch_names == ["EEG"]
    assert warned(reading, "their rate is not the EEG's: ECG")


def test_an_interrupted_edf_keeps_its_gap(tmp_path):
    notes = [b"+0\x14\x14\0", b"+1\x14\x14\0", b"+12\x14\x14\0+12.5\x14go\x14\0", b"+13\x14\x14\0"]
    reading = read_device_file(saved(tmp_path, make.edf(STORED, reserved="EDF+D", notes=notes)))
    assert (spans(reading, "BAD_gap"), spans(reading, "go")) == ([(256, 1280)], [(1600, 0)])


@pytest.mark.parametrize("unit", ["V", "mV"])
def test_microvolts_labelled_otherwise_are_caught_and_mended(tmp_path, unit):
    path = saved(tmp_path, make.edf(STORED, unit=unit))
    with pytest.raises(InputError, match=r"not scalp EEG.*give --unit uV"):
        read_device_file(path)
    mended = read_device_file(path, ReadOptions(unit="µV"))
    np.testing.assert_allclose(microvolts(mended), EEG.round())


@pytest.mark.parametrize("unit", ["µV", "UV", ""])
def test_spellings_of_microvolts(tmp_path, unit):
    reading = read_device_file(saved(tmp_path, make.edf(STORED, unit=unit)))
    np.testing.assert_allclose(microvolts(reading), EEG.round())


def test_a_file_that_was_cut_short_gives_its_whole_records(tmp_path):
    reading = read_device_file(saved(tmp_path, make.edf(STORED)[:-10]))
    assert reading.duration == 3
    assert warned(reading, "3 of 4 records")
