"""Cleaning once for a session."""

import tracemalloc

import mne
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.cleaning import NO_ICA, RECORDING, SESSION, beta_score, halves
from tests.support.recordings import CHANNELS, make_raw, study_settings
from vigilance.datasets.simulation.scene import Scene
from vigilance.io import store
from vigilance.io.events import Event
from vigilance.preprocessing import ica_fit
from vigilance.preprocessing.ica import clean
from vigilance.preprocessing.ica_file import fit_for, joined
from vigilance.preprocessing.ica_fit import fit_together
from vigilance.preprocessing.preprocess import preprocess
from vigilance.preprocessing.session import Findings, agree, findings_of
from vigilance.recording import Recording

CAP = ["Fp1", "Fp2", "F7", "Fz", "F8", "C3", "C4", "Pz", "O1", "O2"]


def found(name, bad=(), channels=CHANNELS, sfreq=128.0):
    return Findings(name, frozenset(channels), len(channels), sfreq, dict.fromkeys(bad, "flat"))


def fit(raws, most=5):
    return fit_together(raws, most, np.random.default_rng(0))


@pytest.mark.parametrize("interpolate", [False, True])
def test_equal_signals_stay_equal_if_a_channel_fails_in_one(interpolate):
    steps = {"reference": "average", "bad_channels": {"interpolate": interpolate}}
    steps = study_settings(preprocess=steps)["preprocess"]
    raws = {"a": make_raw(), "b": make_raw()}
    raws["a"].apply_function(lambda channel: 20 * channel, picks="Cz")
    agreed = agree([findings_of(raw.copy(), name, steps) for name, raw in raws.items()])
    records = [preprocess(raw, steps, name, agreed[name])[0] for name, raw in raws.items()]
    compared = [name for name in CHANNELS if interpolate or name != "Cz"]
    np.testing.assert_allclose(*(raw.get_data(compared) for raw in raws.values()), atol=1e-15)
    assert records[1]["BadChannels"]["Cz"]["reason"].startswith("bad in a (noisy")


@pytest.mark.parametrize(
    ("odd", "why"),
    [
        (found("task-c_acq-band", ["Fz"]), "another device"),
        (found("task-c", ["Fz"], CHANNELS[1:]), "only one side has Fp1"),
        (found("task-c", ["Fz"], sfreq=256.0), "sampling rates differ"),
        (found("task-c", CHANNELS[:5]), "most channels of task-c are bad"),
    ],
)
def test_a_recording_that_does_not_match_is_cleaned_apart_and_named(odd, why):
    agreed = agree([found("task-a", ["O1"]), odd, found("task-b")])
    assert agreed["task-b"]["together"] == ["task-a", "task-b"]
    assert list(agreed["task-b"]["bad"]) == ["O1"]
    assert (agreed[odd.name]["together"], agreed[odd.name]["bad"]) == ([odd.name], odd.bad)
    assert all(why in own["notes"][0] for own in agreed.values())


@given(st.lists(st.tuples(st.sets(st.sampled_from("wxyz")), st.booleans()), max_size=5))
def test_groups_agree_in_any_order_and_never_take_the_last_good_channels(faults):
    session = [found(f"r{n}", sorted(bad), "wxyz", 128 + up) for n, (bad, up) in enumerate(faults)]
    agreed = agree(session)
    assert agreed == agree(session[::-1])
    for own in session:
        mine = agreed[own.name]
        assert own.name in mine["together"] and own.bad.items() <= mine["bad"].items()
        assert len(mine["bad"]) <= max(2, len(own.bad))
        assert bool(mine["notes"]) == (len(mine["together"]) < len(session))
        for other in map(agreed.get, mine["together"]):
            assert (other["together"], {*other["bad"]}) == (mine["together"], {*mine["bad"]})


def test_blinks_of_one_recording_are_removed_from_both_in_any_channel_order():
    raws = []
    for task in ("closed", "open"):
        scene = Scene(0, Recording(f"sub-01_task-{task}"), CAP, 128, minutes=1)
        scene.add_background()
        if task == "open":
            scene.add_blinks(per_minute=20)
        raws.append(scene.to_raw([Event(0, 60, task)]))
        preprocess(raws[-1], study_settings()["preprocess"], task)
    raws[1].reorder_channels(raws[1].ch_names[::-1])
    shared = fit(raws, 10)
    closed, opened = (clean(raw, shared, study_settings()["ica"], {}) for raw in raws)
    assert opened["blinks"]["after_uv"] < 0.15 * opened["blinks"]["before_uv"]
    assert closed["components"] == opened["components"]


def test_real_rest_cut_in_two_is_told_apart_only_by_a_fit_for_each(mirror):
    """One person's score is noisy; the benchmark holds the mean of twelve to 0.05."""
    rest = halves(mirror, 2)
    assert beta_score(rest, SESSION) < beta_score(rest, NO_ICA) + 0.1 < beta_score(rest, RECORDING)


def test_a_recording_that_is_all_marked_bad_adds_nothing():
    spoiled = make_raw(seed=1).set_annotations(mne.Annotations(0, 20, "BAD_movement"))
    xr.testing.assert_allclose(fit([spoiled, make_raw()]), fit([make_raw()]))


def test_memory_does_not_grow_with_the_number_of_recordings(tmp_path, monkeypatch):
    monkeypatch.setattr(ica_fit, "MAX_SESSION_SAMPLES", 1000)
    make_raw(seconds=200).save(tmp_path / "a_eeg.fif")
    peaks = []
    for count in (2, 2, 8):  # the first run pays for the imports
        raws = [mne.io.read_raw_fif(tmp_path / "a_eeg.fif") for _ in range(count)]
        tracemalloc.start()
        fit(raws, 2)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1]


def test_each_recording_finds_its_fit_in_the_sessions_file(tmp_path):
    fits = {
        ("a", "ab"): fit([make_raw(CAP), make_raw(CAP, seed=1)], 6),
        ("b",): fit([make_raw(CAP[:4])]),
        ("c",): fit([make_raw()]),
    }
    store.save(joined(fits), tmp_path / "ica.nc", {})
    stored = store.load(tmp_path / "ica.nc")
    assert "4 independent signals" in fit_for(stored, "b").attrs["skipped"]
    for names in (("a", "ab"), ("c",)):
        again = fit_for(stored, names[-1])
        xr.testing.assert_equal(again.sortby("channel"), fits[names].sortby("channel"))
        assert again.attrs == fits[names].attrs | {"recordings": " ".join(names)}
