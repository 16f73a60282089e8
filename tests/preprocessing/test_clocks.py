import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.gaze import clock_error
from tests.support.gaze import scan, track_of
from vigilance.errors import InputError
from vigilance.io.events import Event
from vigilance.io.eyelink import read_eyelink
from vigilance.preprocessing.clocks import fit_clock, synchronise

ONSETS = np.cumsum(np.random.default_rng(0).uniform(1, 5, 100))
REGULAR = np.arange(100) * 2.0


def markers(times, *names):
    names = names or ["go"]
    return [Event(time, 0, names[index % len(names)]) for index, time in enumerate(times)]


@settings(max_examples=8)
@given(st.integers(100, 10**6), st.floats(0, 0.3))
def test_within_2_ms_over_half_an_hour_with_markers_missing(seed, missing):
    assert clock_error(seed, missing) < 0.002


def test_offset_drift_residual_and_counts():
    wobble = np.resize([0.001, -0.001], 100)
    clock = fit_clock(markers(ONSETS)[10:], markers(12.5 + 1.001 * ONSETS + wobble)[:-20])
    assert (clock.n_matched, clock.n_eye, clock.n_eeg) == (70, 90, 80)
    assert clock.offset == pytest.approx(12.5, abs=2e-4)
    assert clock.drift == pytest.approx(0.001, abs=2e-6)
    assert clock.residual == pytest.approx(0.001, rel=0.02)
    assert clock.to_tracker(clock.to_eeg(77.0)) == pytest.approx(77)


@pytest.mark.parametrize(
    ("eye", "eeg"),
    [("trigger: 12", "Stimulus/S 12"), ("12", "go/12.0"), ("Go", "go/3"), ("left", "cue/left")],
)
def test_each_device_may_spell_a_label_its_own_way(eye, eeg):
    assert fit_clock(markers(ONSETS, eye), markers(ONSETS + 3, eeg)).offset == pytest.approx(3)


def test_three_markers_far_apart_are_enough():
    times = np.array([5.0, 700, 1800])
    clock = fit_clock(markers(times, *"abc"), markers(1.0005 * times - 40, *"abc"))
    assert (clock.offset, clock.drift) == pytest.approx((-40, 0.0005))


def test_a_few_late_markers_do_not_move_the_fit():
    late = np.where(np.arange(100) % 10 == 5, 0.03, 0)
    clock = fit_clock(markers(ONSETS), markers(ONSETS + 3 + late))
    assert (clock.offset, clock.n_matched) == (pytest.approx(3), 90)


def test_regular_markers_need_to_be_complete_or_have_a_landmark():
    eye, eeg = markers(REGULAR), markers(REGULAR + 3)
    assert fit_clock(eye, eeg).offset == pytest.approx(3)
    with pytest.raises(InputError, match="several ways"):
        fit_clock(eye[4:], eeg)
    clock = fit_clock([*eye[4:], Event(51, 0, "half")], [*eeg[:-4], Event(54, 0, "half")])
    assert clock.offset == pytest.approx(3)


def test_nearly_regular_markers_are_told_apart_by_their_jitter():
    times = REGULAR + np.random.default_rng(2).uniform(-0.015, 0.015, 100)
    assert fit_clock(markers(times)[4:], markers(times + 3)[:-7]).offset == pytest.approx(3)


@pytest.mark.parametrize(
    ("eeg", "cause"),
    [
        (markers(ONSETS, "stop"), "fewer than 3.*has: go.*has: stop"),
        ([], "fewer than 3"),
        (markers(ONSETS + np.random.default_rng(1).normal(0, 0.015, 100)), "limit is 5 ms"),
        (markers(np.cumsum(np.random.default_rng(1).uniform(1, 5, 100))), "same recording"),
        (markers(ONSETS * 1.01), "same recording"),
        (markers(ONSETS + 0.7 * (ONSETS[70] < ONSETS)), "jump apart"),
        (markers(ONSETS + 0.02 * (ONSETS[85] < ONSETS)), "jump apart"),
    ],
    ids=["labels", "none", "jitter", "another recording", "rate", "jump", "small jump"],
)
def test_poor_fits_are_refused(eeg, cause):
    with pytest.raises(InputError, match=cause):
        fit_clock(markers(ONSETS), eeg)


def test_markers_at_the_start_alone_say_too_little_about_the_end():
    with pytest.raises(InputError, match="cover only"):
        fit_clock(markers(ONSETS[:5]), markers(ONSETS[:5] + 3), span=(0, 1800))


def test_start_time_serves_only_without_markers():
    times = np.array([0.2, 1.1, 2.4, 3.9])
    track = track_of(*scan(), start_time=-2.0, markers=markers(times))
    assert synchronise(track, markers(times + 3)).offset == pytest.approx(3)
    clock = synchronise(track, [])
    assert (clock.offset, clock.source, clock.residual) == (-2, "StartTime", None)
    with pytest.raises(InputError, match="fewer than 3"):
        synchronise(track_of(*scan()), [])


def test_a_real_tracker_s_messages(mirror):
    track = read_eyelink(mirror / "eyelink" / "test_eyelink.asc")
    sent = [marker for marker in track.markers if marker.name.startswith("trigger")][2:]
    eeg = [Event(round(at * 1.0001 + 8, 3), 0, f"Stimulus/S{name[-3:]}") for at, _, name in sent]
    clock = synchronise(track, eeg)
    assert clock.to_eeg(60.0) == pytest.approx(68.006, abs=0.001)
    assert clock.n_matched == len(eeg)


_MARKERS = st.lists(st.builds(Event, st.integers(0, 12), st.just(0), st.sampled_from("ab1")))


@pytest.mark.filterwarnings("error")
@given(_MARKERS, _MARKERS)
def test_any_markers_give_a_close_fit_or_a_refusal(eye, eeg):
    try:
        clock = fit_clock(eye, eeg)
    except InputError as error:
        assert "markers" in str(error) or "clocks" in str(error)
        return
    close = {
        (at, name)
        for at, _, name in eye
        if any(name == other and abs(clock.to_eeg(at) - there) < 0.05 for there, _, other in eeg)
    }
    assert len(close) >= clock.n_matched >= 3
