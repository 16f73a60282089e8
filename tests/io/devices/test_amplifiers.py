"""The lab amplifiers' formats, against the signal that was written and against MNE's readers."""

import json
from contextlib import suppress

import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import amplifier_files as write
from tests.support.device_files import microvolts, signal, spans, warned
from vigilance.cli.main import main
from vigilance.errors import InputError
from vigilance.io.devices import amplifiers
from vigilance.io.devices.read import companions, read_device_file
from vigilance.io.gaps import GAP

START = write.START.replace(tzinfo=None)
SITES = ["Fp1", "Cz", "O1"]


def marks(reading):
    """(first sample, samples, name). A gap of no samples is a cut."""
    names = set(reading.raw.annotations.description)
    return sorted((*span, name) for name in names for span in spans(reading, name))


def assert_signal(reading, data, by_mne=None, step=0.01):
    np.testing.assert_allclose(microvolts(reading), data, atol=step)
    if by_mne is not None:
        np.testing.assert_allclose(reading.raw.get_data(), by_mne.get_data()[: len(data)], 1e-5)


@pytest.mark.parametrize("width", [2, 4])
@pytest.mark.parametrize(("channels", "block"), [(3, 1), (4, 1), (3, 40)])
def test_neuroscan_sample_size_is_found_where_the_header_is_silent(
    tmp_path, width, channels, block
):
    data = signal(channels, 2000)
    names = [*SITES, "AFF1h"][:channels]
    file = write.neuroscan(tmp_path / "a.cnt", names, data, 400, width, block=block)
    reading = read_device_file(file)
    by_mne = mne.io.read_raw_cnt(file, data_format=f"int{8 * width}", verbose="error")
    assert_signal(reading, data, by_mne, step=0.051)
    assert (reading.sfreq, reading.start, reading.raw.info["bads"]) == (400, START, [])


def test_neuroscan_amplitude_outweighs_a_header_that_suggests_32_bits(tmp_path):
    data = signal(3, 2000)
    reading = read_device_file(write.neuroscan(tmp_path / "a.cnt", SITES, data, 400, rows=1000))
    assert_signal(reading, data, step=0.051)
    assert warned(reading, "header says 1,000 samples")


@pytest.mark.parametrize(("width", "table_type"), [(2, 1), (2, 2), (4, 2), (4, 3)])
def test_neuroscan_pauses_resets_and_rejected_blocks(tmp_path, width, table_type):
    events = [(0, 0, 0, 0xE0), (100, 7, 0, 0), (150, 0, 0, 2), (200, 0, 3, 0), (400, 0, 0, 0xE0)]
    events += [(600, 0, 0, 0xB0), (700, 0, 0, 0xC0), (800, 0, 0, 0xD0), (1900, 0, 0, 0xC0)]
    names, data = [*SITES, "HEO"], signal(4, 2000)
    file = write.neuroscan(tmp_path / "a.cnt", names, data, 400, width, events, 1, 0, table_type)
    reading = read_device_file(file)
    assert marks(reading) == [
        (100, 0, "7"),
        (150, 0, "KeyPad Response 2"),
        (200, 0, "Keyboard Response 3"),
        (400, 0, GAP),
        (600, 0, GAP),
        (700, 100, "BAD_rejected"),
        (1900, 100, "BAD_rejected"),
    ]
    assert reading.raw.get_channel_types() == ["eeg", "eeg", "eeg", "eog"]


def test_neuroscan_file_cut_short_gives_what_it_has(tmp_path):
    data = signal(3, 2000)
    file = write.neuroscan(tmp_path / "a.cnt", SITES, data, 400)
    file.write_bytes(file.read_bytes()[: 900 + 75 * 3 + 6 * 1500 + 1])
    reading = read_device_file(file)
    assert_signal(reading, data[:, :1500], step=0.051)
    assert warned(reading, "table of events is missing")


@pytest.mark.parametrize("rf64", [0, 1])
def test_ant_signal_and_its_own_triggers(tmp_path, rf64):
    data, triggers = signal(5, 2000), [(0, "__"), (100, "12"), (500, "__"), (900, "Rs")]
    file = write.ant(tmp_path / "a.cnt", [*SITES, "EOG", "BIP1"], data, 500, triggers, rf64)
    by_mne = mne.io.read_raw_ant(file, preload=True, verbose="error")
    reading = read_device_file(file.rename(tmp_path / "A.CNT"))
    assert_signal(reading, data[:4], by_mne)
    assert reading.raw.get_channel_types() == ["eeg", "eeg", "eeg", "eog"]
    assert marks(reading) == [(100, 0, "12"), (500, 0, GAP), (900, 0, GAP)]
    assert (reading.format, reading.start) == ("ant", START)


def test_ant_disconnections_impedances_and_segments(tmp_path):
    data = signal(3, 5000)
    file = write.ant(tmp_path / "a.cnt", SITES, data, 500)
    events = [
        (0, 0, 0, "", "Impedance"),
        (1, 0, 5, "", ""),
        (2, 0, 9001, "Amplifier disconnected", ""),
        (2.5, 0, 9002, "Amplifier reconnected", ""),
        (3, 0, 0, "", "Impedance"),
        (4, 1, 0, "", "Impedance"),
        (27, 0, 1000, "eyes closed", ""),
        (29, 0, 9001, "Amplifier disconnected", ""),
    ]
    write.ant_events(file, events)
    # The last 4 s were recorded after a pause of 20 s.
    file.with_suffix(".seg").write_text(f"NumberSegments=2\n{write.ANT_DAY + 26 / 86400} 0 2000\n")
    reading = read_device_file(file)
    assert marks(reading) == [
        (500, 0, "5"),
        (1000, 250, GAP),
        (1500, 0, GAP),
        (2000, 500, GAP),
        (3000, 10000, GAP),
        (13500, 0, "1000/eyes closed"),
        (14500, 0, GAP),
    ]
    np.testing.assert_allclose(microvolts(reading)[:, 13000:], data[:, 3000:], atol=0.01)
    assert companions(file) == [file.with_suffix(".evt"), file.with_suffix(".seg")]
    with pytest.raises(InputError, match=r"Name a\.cnt instead"):
        read_device_file(file.with_suffix(".evt"))
    file.with_suffix(".evt").write_bytes(file.with_suffix(".evt").read_bytes()[:400])
    with pytest.raises(InputError, match="holds 3 of its 8 events"):
        read_device_file(file)


@pytest.mark.parametrize("kept", [20, 3000])
def test_ant_file_cut_short_is_refused(tmp_path, kept):
    file = write.ant(tmp_path / "a.cnt", SITES, signal(3, 2000), 500)
    file.write_bytes(file.read_bytes()[:kept])
    with pytest.raises(InputError, match="ANT's library cannot read it"):
        read_device_file(file)


def net(rows):
    return np.vstack([signal(32, rows), np.zeros(rows)])


@pytest.mark.parametrize("pause", [0.004, 0.1, 30])
def test_mff_epochs_are_cuts_or_gaps(tmp_path, pause):
    data, lost = net(1500), round(pause * 250)
    epochs = zip(np.hsplit(data, 3), [0, 0, pause], strict=True)
    file = write.mff(tmp_path / "a.mff", epochs, 250, [(1, "DIN1"), (5 + pause, "stm+")])
    reading = read_device_file(file)
    assert marks(reading) == [
        (250, 0, "DIN1"),
        (500, 0, GAP),
        (1000, lost, GAP),
        (1250 + lost, 0, "stm+"),
    ]
    recorded = np.r_[:1000, 1000 + lost : 1500 + lost]
    np.testing.assert_allclose(microvolts(reading)[:, recorded], data[:32], atol=0.01)
    by_mne = mne.io.read_raw_egi(file, verbose="error")
    assert reading.raw.n_times == by_mne.n_times
    assert reading.eeg_channels == by_mne.ch_names[:32]
    assert warned(reading, "reference: VREF") and not reading.raw.info["bads"]


def test_mff_keeps_the_heart_and_a_reference_that_holds_signal(tmp_path):
    data = signal(34, 1000)
    reading = read_device_file(write.mff(tmp_path / "a.mff", [(data[:33], 0)], 250, ecg=data[33]))
    assert reading.raw.ch_names[-2:] == ["VREF", "ECG"]
    assert reading.raw.get_channel_types()[-2:] == ["eeg", "ecg"]
    assert_signal(reading, data)


def test_mff_signal_cut_short_is_refused(tmp_path):
    file = write.mff(tmp_path / "a.mff", [(net(1000), 0)], 250) / "signal1.bin"
    file.write_bytes(file.read_bytes()[:-4000])
    with pytest.raises(InputError, match="files are whole"):
        read_device_file(file.parent)


@pytest.mark.parametrize("version", [2, 4, 6])
def test_egi_simple_binary(tmp_path, version):
    data, events = net(1000), {"epoc": [0, 600], "DIN1": [100, 101, 102, 300], "tim0": [0]}
    file = write.egi_raw(tmp_path / "a.raw", data, 250, version, events)
    reading = read_device_file(file)
    # MNE takes the converter's range for volts, so it is no witness for version 2.
    by_mne = None if version == 2 else mne.io.read_raw_egi(file, verbose="error")
    assert_signal(reading, data[:32], by_mne, step=0.05)
    assert marks(reading) == [(100, 3, "DIN1"), (300, 0, "DIN1"), (600, 0, GAP)]


def test_egi_segments_are_refused(tmp_path):
    with pytest.raises(InputError, match="Export the continuous recording"):
        read_device_file(write.egi_raw(tmp_path / "a.raw", net(100), 250, version=5))


def curry_signal():
    trigger = np.full(2000, 65280.0)
    trigger[110:115] += 7
    return np.vstack([signal(5, 2000), trigger])


OTHERS = ["VEO", "Spare", "Trigger"]


@pytest.mark.parametrize("version", [7, 8, 9])
def test_curry(tmp_path, version):
    events = [(100, 100, 7, ""), (300, 350, 8, "pause screen"), (600, 600, 800001, "Start/Stop")]
    events += [(900, 1000, 800002, "Impedance Check"), (1500, 1500, 1200001, "")]
    data = curry_signal()
    file = write.curry(tmp_path, version, SITES, OTHERS, data, 500, events)
    reading = read_device_file(file)
    assert_signal(reading, data[:4], mne.io.read_raw_curry(file, verbose="error"))
    assert reading.raw.get_channel_types() == ["eeg", "eeg", "eeg", "eog"]
    assert marks(reading) == [
        (100, 0, "7"),
        (300, 50, "pause screen"),
        (600, 0, GAP),
        (900, 100, GAP),
        (1500, 0, "1200001"),
    ]
    assert warned(reading, "own event codes stay markers: 1200001")
    assert {file, *companions(file)} == set(tmp_path.iterdir())
    assert marks(read_device_file(companions(file)[0])) == marks(reading)


@pytest.mark.parametrize("layout", [{}, {"DataSampOrder": "CHAN"}, {"DataFormat": "ASCII"}])
def test_curry_without_events_has_its_trigger_channel(tmp_path, layout):
    data = curry_signal()
    reading = read_device_file(write.curry(tmp_path, 8, SITES, OTHERS, data, 500, **layout))
    assert_signal(reading, data[:4])
    assert marks(reading) == [(110, 5, "7")]


def test_curry_trials_and_a_reference_that_was_not_saved(tmp_path):
    eeg, trials = ["Fp1", "Ref", "Cz", "O1"], {"NumTrials": 2, "NumSamples": 1000}
    file = write.curry(tmp_path, 8, eeg, [], signal(3, 2000), 500, None, [1, 0, 3, 2], **trials)
    reading = read_device_file(file)
    assert (reading.eeg_channels, marks(reading)) == (["Fp1", "O1", "Cz"], [(1000, 0, GAP)])
    file.with_suffix(".cdt.dpa").unlink()
    with pytest.raises(InputError, match="must lie side by side"):
        read_device_file(file)


@pytest.mark.parametrize("motion", [0, 3])
def test_nedf(tmp_path, motion):
    data = signal(3, 1003)
    data[:, 500:550] = data[:, [499]]
    triggers = {100: 4, 200: 255} | dict.fromkeys(range(500, 550), 255)
    file = write.nedf(tmp_path / "a.nedf", SITES, data, triggers, motion)
    reading = read_device_file(file)
    by_mne = mne.io.read_raw_nedf(file, verbose="error") if motion else None  # it needs motion
    assert_signal(reading, data, by_mne, step=0.03)
    assert marks(reading) == [(100, 0, "4"), (200, 0, "255"), (500, 50, GAP)]


def test_a_missing_package_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(amplifiers, "find_spec", lambda name: None)
    (tmp_path / "a.mefd").mkdir()
    with pytest.raises(InputError, match="pip install pymef"):
        read_device_file(tmp_path / "a.mefd")


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A folder with a recording of each format, of 4 s and with the marker 7."""
    folder, data = tmp_path_factory.mktemp("lab"), signal(3, 2000)
    write.ant_events(write.ant(folder / "ant.cnt", SITES, data, 500), [(1, 0, 7, "", "")])
    write.neuroscan(folder / "scan.cnt", SITES, data, 500, events=[(500, 7, 0, 0)])
    write.mff(folder / "net.mff", [(net(2000), 0)], 500, [(1, "7")])
    write.egi_raw(folder / "simple.raw", data, 500, events={"7   ": [500]})
    write.curry(folder, 7, SITES, [], data, 500, [(500, 500, 7, "")])
    write.nedf(folder / "enobio.nedf", SITES, data, {500: 7})
    return folder


def test_a_folder_of_all_formats_is_imported(lab, tmp_path, capsys):
    options = ["--pattern", "{subject}", "--task", "rest", "--bids-root", str(tmp_path)]
    assert main(["import", str(lab), *options]) == 0
    files = list(tmp_path.glob("sub-*/eeg/*.vhdr"))
    assert len(files) == 6
    for file in files:
        (events,) = file.parent.glob("*events.tsv")
        assert events.read_text().splitlines()[1].split("\t")[::2][:2] == ["1.0", "7"]
        assert mne.io.read_raw(file, verbose="error").get_data().std() == pytest.approx(2e-5, 0.05)
    capsys.readouterr()
    assert main(["inspect", str(lab / "net.mff"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["events"] == {"7": 1}


@pytest.mark.parametrize(
    "name", ["scan.cnt", "simple.raw", "rest.dap", "rest.cef", "enobio.nedf", "net.mff/epochs.xml"]
)
@settings(max_examples=25, deadline=None, derandomize=True)
@given(at=st.integers(0, 1200), junk=st.binary(min_size=1, max_size=4), cut=st.booleans())
def test_damage_gives_a_recording_or_a_message(lab, name, at, junk, cut):
    file = lab / name
    whole = file.read_bytes()
    at %= len(whole)
    file.write_bytes(whole[:at] + junk + (b"" if cut else whole[at + len(junk) :]))
    try:
        with suppress(InputError):
            assert np.isfinite(microvolts(read_device_file(lab / name.split("/")[0]))).all()
    finally:
        file.write_bytes(whole)
