import mne
import numpy as np
import pytest

from tests.support.recordings import epochs_of, make_raw
from vigilance.errors import InputError
from vigilance.io.events import Event
from vigilance.labels.states import state_spans


def outcomes(record):
    return {row["outcome"]: row["epochs"] for row in record["counts"]}


def test_states_by_minutes_and_by_markers():
    markers = [Event(10, 0, "open"), Event(15, 0, "tone"), Event(40, 5, "closed")]
    states = {"open": {"trial_type": "open"}, "closed": {"trial_type": "closed"}}
    states["end"] = {"minutes": [-0.5, None]}
    expected = {"open": [(10, 40)], "closed": [(40, 45)], "end": [(90, 120)]}
    assert state_spans(states, markers, 120, "a") == expected


def test_states_that_overlap_are_refused():
    with pytest.raises(InputError, match="'a' and 'b' both cover 60-120 s"):
        state_spans({"a": {"minutes": [0, 2]}, "b": {"minutes": [1, 3]}}, [], 300, "x")


def test_epochs_on_events_equal_those_of_mne():
    onsets = [0.1, 3, 7.5, 12, 19.9]
    raw = make_raw().set_annotations(mne.Annotations(onsets, 0, "tone"))
    settings = {"events": ["tone"], "offset": -0.25, "length": 1, "baseline": [-0.25, 0]}
    epochs, record = epochs_of(raw, epochs=settings)
    theirs = mne.Epochs(raw, tmin=-0.25, tmax=0.75 - 1 / 128, baseline=(-0.25, -1 / 128))
    np.testing.assert_allclose(epochs["eeg"], theirs.get_data() * 1e6, atol=1e-4)
    assert outcomes(record) == {"kept": 3, "dropped: not wholly within one state": 2}


def test_rejections_are_counted_and_break_the_stretch():
    raw = make_raw().set_annotations(mne.Annotations([10.2], [0.1], "BAD_movement"))
    raw.apply_function(lambda x: x + 5e-4 * (raw.times == 3.5), picks="Fz")
    epochs, record = epochs_of(raw, epochs={"reject_uv": 200})
    assert outcomes(record) == {
        "kept": 18,
        "dropped: above 200 µV peak to peak": 1,
        "dropped: marked bad in the data set": 1,
    }
    assert np.bincount(epochs["stretch"]).tolist() == [3, 6, 9]
