from dataclasses import replace

import numpy as np
import pytest

from tests.support.gaze import THRESHOLDS, scan, track_of
from vigilance.errors import InputError
from vigilance.features.gaze_events import clean_track
from vigilance.features.gaze_features import EVENT_REACH, pupil_histogram, window_features
from vigilance.io.eye_track import event_table
from vigilance.io.eyelink import read_eyelink


def spans(clean, kind):
    events = clean.events[clean.events["kind"] == kind]
    return np.column_stack([events["onset"], events["onset"] + events["duration"]])


def own(*events):
    return event_table(("left", *event, np.nan, np.nan)[:6] for event in events)


@pytest.mark.parametrize("source", ["thresholds", "adaptive"])
def test_the_six_features_of_planted_events(source):
    saccades = [(0.4 * step, 0.04, 6 * (-1) ** step) for step in range(1, 7)]
    clean = clean_track(track_of(*scan(saccades, [(3, 0.2)])), THRESHOLDS, source)
    quiet, blinking = window_features(clean, [0.5, 2.7], 1.2).to_dict("records")
    assert quiet == pytest.approx(
        {
            "pupil_size": 4,
            "fixation_duration": 0.36,
            "saccade_duration": 0.04,
            "saccade_amplitude": 6,
            "saccade_velocity": np.pi / 2 * 6 / 0.04,
            "blink_duration": 0,
        },
        rel=0.06,
    )
    assert blinking["blink_duration"] == pytest.approx(0.2)
    assert np.isnan(blinking["saccade_amplitude"])
    assert clean.source == source


def test_a_blink_takes_three_samples_and_100_ms_on_each_side():
    clean = clean_track(track_of(*scan(losses=[(1, 0.004), (2, 0.006)])), THRESHOLDS)
    np.testing.assert_allclose(spans(clean, "blink"), [[2, 2.006]])
    np.testing.assert_allclose(spans(clean, "fixation"), [[0, 1.9], [2.106, 4]])
    assert np.isnan(clean.pupil).sum() == 2 + 3 + 100
    assert (clean.source, clean.lost) == ("thresholds", 5 / 2000)


def test_fixations_within_a_degree_merge():
    track = track_of(*scan([(1, 0.02, 0.8), (2, 0.03, 3)]))
    clean = clean_track(track, THRESHOLDS)
    np.testing.assert_allclose(spans(clean, "fixation"), [[0, 2], [2.03, 4]], atol=0.005)
    assert len(spans(clean_track(track, replace(THRESHOLDS, merge_fixations=0)), "fixation")) == 3


def test_the_tracker_s_events_are_preferred_and_cleaned():
    events = own(
        ("fixation", 0, 0.5),
        ("saccade", 0.5, 0.02, 2.5, 111),
        ("saccade", 1.0, 0.02, 0.05, 111),
        ("saccade", 1.2, 0.02, 2.5, 20),
        ("saccade", 1.5, 0.04),
        ("saccade", 1.98, 0.14, 9, 700),
        ("blink", 2, 0.1),
        ("blink", 3, 0.004),
    )
    clean = clean_track(track_of(*scan([(1.5, 0.04, 4)], [(2, 0.1)]), events=events), THRESHOLDS)
    assert clean.source == "tracker"
    assert list(clean.events["onset"]) == [0, 0.5, 1.5, 2]
    assert list(clean.events["amplitude"][1:3]) == pytest.approx([2.5, 4], abs=0.1)


def test_blinks_alone_are_not_the_tracker_s_events():
    track = track_of(*scan([(1, 0.04, 4)], [(2, 0.1)]), events=own(("blink", 2, 0.1)))
    assert len(spans(clean_track(track, THRESHOLDS), "saccade")) == 1


def test_nothing_spans_a_pause():
    times, x, y = scan()
    later = times >= 2
    clean = clean_track(track_of(times + 700 * later, x + 0.9 * later, y), THRESHOLDS)
    np.testing.assert_allclose(spans(clean, "fixation"), [[0, 2], [702, 704]])
    assert not len(spans(clean, "saccade"))
    missing = window_features(clean, [-5, 0, 1.5, 300, 702, 703.5], 1.2).isna().all(axis=1)
    assert list(missing) == [True, False, True, True, False, True]


def test_a_window_without_an_eye_is_not_one_without_a_blink():
    clean = clean_track(track_of(*scan(losses=[(1, 8)], seconds=10)), THRESHOLDS)
    assert window_features(clean, [4], 1.2).isna().all(axis=None)


def test_a_long_fixation_is_followed_only_so_far():
    features = window_features(clean_track(track_of(*scan(seconds=10)), THRESHOLDS), [4], 1.2)
    assert features["fixation_duration"][0] == pytest.approx(1.2 + 2 * EVENT_REACH)


def test_losing_one_eye_does_not_move_the_pupil():
    track = track_of(*scan(), pupil=np.pi * 2**2, pupil_measure="area")
    right = track_of(*scan(losses=[(2, 2)]), pupil=np.pi * 3**2).eyes["left"]
    clean = clean_track(replace(track, eyes=track.eyes | {"right": right}), THRESHOLDS)
    assert clean.pupil == pytest.approx(5)


def test_the_histogram_counts_clean_samples_from_its_start():
    times, x, y = scan(losses=[(3, 0.1)])
    clean = clean_track(track_of(times, x, y, np.where(times < 2, 3.5, 4.5)), THRESHOLDS)
    histogram = pupil_histogram(clean, start=1, bins=[3, 4, 5])
    assert histogram.to_numpy().tolist() == [[3, 4, 500], [4, 5, 850]]


def test_detected_features_follow_those_of_a_real_tracker(mirror):
    track = read_eyelink(mirror / "eyelink" / "monoRemote500.asc.gz")
    theirs, ours = (
        window_features(clean_track(track, THRESHOLDS, source), np.arange(88), 1.2)
        for source in ("tracker", "adaptive")
    )
    assert (ours.corrwith(theirs) > 0.7).all()


def test_an_unknown_source_is_named():
    with pytest.raises(InputError, match="Did you mean 'tracker'"):
        clean_track(track_of(*scan()), THRESHOLDS, "traker")
