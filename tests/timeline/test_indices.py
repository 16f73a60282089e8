"""The indices against what was planted, against SciPy, and on real closed and open eyes."""

import mne
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from tests.support.exports import MUSE
from tests.support.recordings import make_raw
from tests.support.timelines import add_uv, blinks, sine, timeline_of
from vigilance.timeline.indices import MAX_STEPS, Grid
from vigilance.timeline.measure import why_no_blinks


def quiet(channels=("Fp1", "Cz", "O1"), seconds=20, sfreq=128.0):
    return make_raw(channels, seconds, sfreq).apply_function(lambda own: own / 15)


@pytest.mark.parametrize("sfreq", [128, 250, 173.61])
def test_a_sine_has_half_its_squared_amplitude_in_its_band(sfreq):
    raw = quiet(sfreq=sfreq)
    for hertz, amplitude in {6: 20, 10.3: 30, 20: 10, 50: 40}.items():
        add_uv(raw, "all", sine(hertz, amplitude))
    series = timeline_of(raw).series
    for name, expected in {"theta": 200, "alpha": 450, "beta": 50, "ratio": 13}.items():
        assert series[name] == pytest.approx(expected, rel=0.05)


def test_the_spectrogram_is_scipys():
    raw = make_raw(seconds=300)  # more than is transformed at once
    theirs = signal.spectrogram(1e6 * raw.get_data()[:, 64:], 128, "hann", 256, 128)[2]
    ours = timeline_of(raw).density[1:-1]
    np.testing.assert_allclose(ours, np.median(theirs, axis=0).T[:, :81], rtol=1e-4)


def test_a_change_shows_at_its_second():
    raw = add_uv(quiet(), "all", lambda times: sine(10, 30)(times) * (times >= 12))
    assert np.flatnonzero(timeline_of(raw).series["alpha"] > 225).tolist() == [*range(12, 20)]


def test_bad_channels_do_not_count():
    raw = add_uv(quiet(["Fp1", "Fp2", "O1"]), "all", sine(10, 10))
    add_uv(raw, ["Fp1", "Fp2"], sine(10, 20)).info["bads"] = ["Fp1", "Fp2"]
    timeline = timeline_of(raw.copy())
    assert timeline.channels == ["O1"]
    assert timeline.series["alpha"] == pytest.approx(50, rel=0.1)
    assert "blink_rate" not in timeline.series
    assert "is bad (Fp1, Fp2)" in why_no_blinks(timeline)
    raw.info["bads"] = raw.ch_names
    assert list(timeline_of(raw).series) == ["usable"]


def test_no_window_touches_a_gap_a_break_or_a_bad_stretch():
    raw = quiet(seconds=40)
    raw.set_annotations(mne.Annotations([10, 20, 30], [3, 0, 1], ["BAD_gap", "boundary", "BAD_x"]))
    timeline = timeline_of(raw)
    lost = {"gap": [(10, 13)], "break": [(20, 20)], "marked bad": [(30, 31)]}
    assert timeline.lost == lost
    without = [9, 10, 11, 12, 13, 19, 20, 29, 30, 31]
    assert np.flatnonzero(np.isnan(timeline.series["theta"])).tolist() == without
    assert timeline.series["usable"].sum() == pytest.approx(36, abs=0.01)


@pytest.mark.parametrize("sfreq", [128, 500])
def test_blinks_are_counted_per_minute_of_signal(sfreq):
    raw = quiet(seconds=240, sfreq=sfreq)
    add_uv(raw, "Fp1", blinks(np.arange(3.5, 120, 6), seconds=0.3))
    add_uv(raw, "Fp1", blinks(np.arange(121.5, 240, 3), seconds=0.5))
    raw.set_annotations(mne.Annotations([192], [18], ["BAD_gap"]))
    series = timeline_of(raw).series
    assert series["blink_rate"][[0, 60, 150, 185]] == pytest.approx([10, 10, 20, 20])
    assert np.isnan(series["blink_rate"][200])
    # The detector measures at a tenth of the height.
    assert series["blink_duration"][[60, 150]] == pytest.approx([0.27, 0.45], abs=0.03)


@pytest.mark.parametrize(
    ("channels", "expected"),
    [(MUSE, "TP9"), ([*MUSE, "Cz"], "AF7"), (["Cz", "VEOG"], "VEOG"), (["Cz", "HEOG"], None)],
)
def test_the_channel_for_blinks(channels, expected):
    assert timeline_of(make_raw(channels, seconds=4)).blink_channel == expected


def test_a_band_beyond_the_sampling_rate_has_no_value():
    series = timeline_of(make_raw(sfreq=32)).series
    assert np.isfinite(series["alpha"]).all()
    assert np.isnan(series["ratio"]).all()


@given(st.floats(0.01, 1e5))
def test_the_steps_cover_any_recording(duration):
    grid = Grid(duration)
    assert len(grid.starts) <= MAX_STEPS
    assert (grid.stops > grid.starts).all()
    assert (grid.stops - grid.starts).sum() == pytest.approx(duration)
    means = grid.of_seconds(np.arange(grid.seconds, dtype=float))
    assert means == pytest.approx((grid.starts + np.ceil(grid.stops) - 1) / 2)


def test_closed_eyes_have_more_alpha_and_fewer_blinks(mirror):
    opened, closed = (
        timeline_of(mne.io.read_raw(file, preload=True, verbose="error"))
        for run in "12"
        for file in (mirror / "eegmmidb").rglob(f"S001R0{run}.edf")
    )
    assert len(closed.channels) == 19
    assert np.nanmedian(closed.series["alpha"]) > 2 * np.nanmedian(opened.series["alpha"])
    assert len(opened.blinks) > 2 * len(closed.blinks)
