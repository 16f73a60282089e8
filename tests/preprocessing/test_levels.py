"""The absolute checks, on planted faults and on real recordings."""

import mne
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from tests.support.quality import LIMITS, add, assess_raw
from tests.support.recordings import lab_config, make_raw, write_lab
from vigilance.config.plan import Plan
from vigilance.errors import InputError
from vigilance.io.muse import read_muse_csv
from vigilance.preprocessing.levels import doubts, measure
from vigilance.preprocessing.preprocess import examine
from vigilance.preprocessing.quality import spectrum

MUSE = ["TP9", "AF7", "AF8", "TP10"]


def levels_of(raw):
    return measure(raw, np.ones(raw.n_times, bool))


@given(st.sampled_from([128, 160, 250, 256.4, 500]), st.floats(20, 500), st.floats(-0.05, 0.05))
def test_a_sine_has_its_rms_in_its_own_band_whatever_the_offset_and_drift(sfreq, size, offset):
    raw = make_raw(MUSE, 8, sfreq).apply_function(lambda own: 0 * own)
    for name, hertz in zip(MUSE, (4, 30, 50, 60), strict=True):
        add(raw, name, size, hertz)
    levels = levels_of(raw.apply_function(lambda own: own + offset + 2e-4 * raw.times))
    for level, rows in {"amplitude": [0, 1], "high_frequency": [1], "mains": [2, 3]}.items():
        expected = [size * (row in rows) for row in range(4)]
        assert levels.typical(level) == pytest.approx(expected, abs=0.06 * size)


def test_the_spectra_are_welchs():
    raw = make_raw(MUSE, 30, 256.0, alpha_uv=20)
    data = raw.get_data() * 1e6
    by_second = signal.welch(data, 256, nperseg=256, noverlap=0)[1]
    assert levels_of(raw).density[:, 1:] == pytest.approx(by_second[:, 2:101], rel=0.01)
    by_two = signal.welch(data, 256, nperseg=512, noverlap=0)[1]
    assert spectrum(raw, "any")["any"].values == pytest.approx(by_two[:, 1:200], rel=1e-6)


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ((60, 3), "amplitude above 45 µV for 100% of the time"),
        ((60, 50), "mains above 45 µV for 100% of the time"),
        ((60, 60), "mains above 45 µV for 100% of the time"),
        ((20, 35), "high-frequency noise above 15 µV for 100% of the time"),
        ((60, 3, slice(5, 15)), "amplitude above 45 µV for 50% of the time"),
        ((200, 10), "amplitude above 45 µV for 100% of the time"),  # too large for alpha
        ((60, 10), None),  # the alpha of closed eyes
        ((300, 3, slice(5, 11)), None),  # as often as blinks
    ],
)
def test_a_fault_is_found_even_in_every_channel(fault, reason):
    raw = make_raw(MUSE, 20, 256.0)
    for name in MUSE:
        add(raw, name, *fault)
    assert doubts(levels_of(raw), LIMITS) == (dict.fromkeys(MUSE, reason) if reason else {})


def test_shares_and_usable_time_leave_out_the_gaps():
    data = make_raw(MUSE, 40).get_data()
    data[:, : 10 * 128] = np.nan
    data[0, 10 * 128 : 24 * 128] = data[0, 30 * 128]
    raw = mne.io.RawArray(data, mne.create_info(MUSE, 128, "eeg"))
    found = assess_raw(add(add(raw, "AF7", 99, 3, slice(16, 22)), "AF8", 99, 3, slice(16, 22)))
    assert [row["status"] for row in found.channels] == ["doubtful", "good", "good", "good"]
    assert found.channels[0]["reason"].startswith("amplitude below 0.5 µV for 4")
    assert found.channels[1]["any_share"] == pytest.approx(6 / 30)
    assert np.flatnonzero(~found.usable).tolist() == [*range(10), *range(16, 22)]
    assert 16 <= found.stretches["worst"].start <= 26


def test_a_low_rate_a_short_recording_and_a_wrong_unit_are_explained():
    assert assess_raw(make_raw(MUSE, 2, 64.0)).channels[0]["mains_uv"] is None
    with pytest.raises(InputError, match="no whole second"):
        assess_raw(make_raw(MUSE, 0.5))
    assert "`scale: 0.000001`" in assess_raw(make_raw().apply_function(lambda x: x * 1e6)).notes[0]


def test_doubtful_changes_a_study_and_its_keys_only_on_request(tmp_path):
    write_lab(tmp_path, ["01"], seconds=5)

    def planned(**quality):
        return Plan(lab_config(tmp_path, quality=quality)).analyses["lab", "attention_svm"]

    def bad(analysis):
        raw = add(add(make_raw(MUSE), "AF7", 60, 3), "AF8", 60, 3)
        return examine(raw, analysis.settings["preprocess"], "any")[0]

    default, stricter, asked = planned(), planned(amplitude_uv=9), planned(doubtful_is_bad=True)
    assert (stricter.keys, stricter.settings) == (default.keys, default.settings)
    assert bad(default) == {}
    assert asked.keys["epochs"] != default.keys["epochs"]
    reason = "doubtful: amplitude above 45 µV for 100% of the time"
    assert bad(asked) == {"AF7": reason, "AF8": reason}
    assert bad(planned(doubtful_is_bad=True, amplitude_uv=90)) == {}
    stored = Plan(lab_config(tmp_path, quality={"doubtful_is_bad": True})).config
    assert Plan(stored).analyses["lab", "attention_svm"].keys == asked.keys


def test_muse_cueing_against_a_filter_in_time(mirror):
    sections, sizes, flagged = signal.butter(4, [1, 40], "bandpass", fs=256, output="sos"), [], []
    for file in sorted((mirror / "muse-cueing").rglob("*.csv")):
        data = signal.sosfiltfilt(sections, pd.read_csv(file, usecols=MUSE).to_numpy().T)
        seconds = data[:, : data.shape[1] // 256 * 256].reshape(4, -1, 256)
        sizes += np.median(seconds.std(axis=2), axis=1).tolist()
        flagged += [row["status"] != "good" for row in assess_raw(read_muse_csv(file)).channels]
    sizes, flagged = np.array(sizes), np.array(flagged)
    assert (sizes > 50).sum() == 18 and flagged[sizes > 50].all()
    assert (sizes < 15).sum() == 186 and not flagged[sizes < 15].any()


def test_the_cleaned_recordings_of_eegmat_are_good(mirror):
    files = sorted((mirror / "eegmat").glob("*.edf"))
    for file in files:
        raw = mne.io.read_raw_edf(file, exclude=["EEG A2-A1"], preload=True, verbose="error")
        assert [row["status"] for row in assess_raw(raw).channels] == ["good"] * 19, file
    assert len(files) == 24
