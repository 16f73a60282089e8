import numpy as np

from tests.support.recordings import epochs_of, make_raw, study_settings
from vigilance.features.windows import pool, without_windows
from vigilance.studies.attention_svm.features import extract

FEATURES = study_settings()["features"] | {"window": 2, "smoothing": 3}


def test_a_window_uses_exactly_the_samples_between_its_start_and_stop():
    epochs, _ = epochs_of(make_raw(["Fz"]))
    changed = epochs.copy(deep=True)
    changed["eeg"][10, 0, 64] += 500  # at 10.5 s
    before, after = (extract(own, **FEATURES) for own in (epochs, changed))
    differs = (before["power"] != after["power"]).any(["channel", "frequency"])
    assert differs.sum() == 4
    assert np.array_equal(differs, (before["start"] <= 10.5) & (before["stop"] > 10.5))


def test_no_window_spans_a_change_of_state():
    states = {"a": {"minutes": [0, 0.1]}, "b": {"minutes": [0.1, None]}}
    features = extract(epochs_of(make_raw(["Fz"]), states)[0], **FEATURES)
    assert features["stop"][features["state"] == "a"].max() == 6
    assert features["start"][features["state"] == "b"].min() == 6


def test_pooling_aligns_channels_and_says_who_gave_nothing():
    shapes = [(["Fz", "Pz"], 9), (["Pz", "Fz", "Cz"], 9), (["Fz"], 9), (["Fz", "Pz"], 2)]
    names = [f"sub-{number}_task-rest" for number in range(4)]
    parts = [
        extract(epochs_of(make_raw(*shape), name=name)[0], **FEATURES)
        for name, shape in zip(names, shapes, strict=True)
    ]
    pooled = pool(parts)
    second = pooled["power"][pooled["subject"] == "1"]
    assert np.array_equal(second, parts[1]["power"].sel(channel=["Fz", "Pz"]))
    assert without_windows(pooled, names) == {
        names[2]: "it lacks Pz, which most others have",
        names[3]: "no unbroken stretch of one state is as long as a window",
    }
