import mne
import numpy as np
import pytest

from tests.support.cohorts import group_scores, simulated_features
from tests.support.recordings import epochs_of, make_raw, study_settings
from vigilance.features.windows import pool
from vigilance.io.muse import read_muse_csv
from vigilance.studies.theta_threshold import model
from vigilance.studies.theta_threshold.features import extract

SETTINGS = study_settings("theta_threshold", model={"closed_state": "closed"})
SETTINGS["states"] = ["closed", "open"]
STATES = {state: {"trial_type": state} for state in SETTINGS["states"]}


def features(raw, states, name="sub-01_task-eyes"):
    return extract(epochs_of(raw, states, name, SETTINGS)[0], **SETTINGS["features"])


def test_a_case_worked_by_hand():
    ratios = [1] * 6 + [1.05, 1.15] + [1.09, 1.11, 2, 3]  # baseline, closed, open
    raw = make_raw(["AF7"], 60).set_annotations(mne.Annotations([0, 40], 0, list(STATES)))
    amplitude = 1e-5 * np.repeat(np.sqrt(ratios), 5 * 128)
    raw.apply_function(lambda _: amplitude * np.sin(2 * np.pi * 6 * raw.times))
    outcome, windows = model.run(pool([features(raw, STATES)]), [], SETTINGS)
    np.testing.assert_allclose(windows["ratio"], ratios, rtol=1e-5)
    scores = group_scores(outcome)["value"]
    assert scores["accuracy", "real", "paper", "fixed_factor"] == pytest.approx(4 / 6)
    assert scores["balanced_accuracy", "real", "paper", "fixed_factor"] == (1 / 2 + 3 / 4) / 2


def test_too_short_a_baseline_is_left_out_with_a_reason():
    raw = make_raw(["AF7"], 60).set_annotations(mne.Annotations([0, 20], 0, list(STATES)))
    outcome, _ = model.run(pool([features(raw, STATES)]), [], SETTINGS)
    assert "less than 30 s of the closed state" in outcome.left_out["sub-01_task-eyes"]


@pytest.mark.parametrize("effect_size", [0, 2])
def test_null_is_at_chance_and_a_planted_effect_is_found(effect_size):
    simulation = {"people": 5, "sessions": 2, "minutes": 3, "effect_size": effect_size}
    pooled, settings = simulated_features("simulated-theta", "theta_threshold", simulation)
    scores = group_scores(model.run(pooled, [], settings)[0]).loc["balanced_accuracy", "real"]
    assert len(scores) == 4
    if effect_size:
        assert (scores["ci_low"] > 0.6).all()
    else:
        np.testing.assert_allclose(scores["value"], 0.5, atol=0.07)


def plain_rule(closed, opened):
    """The paper's rule in NumPy alone."""
    powers = []
    for signal in (closed, opened):
        windows = signal[: len(signal) // 1280 * 1280].reshape(-1, 1280)
        powers.append((np.abs(np.fft.rfft(windows))[:, 20:41] ** 2).sum(axis=1))
    threshold = 1.1 * powers[0][:6].mean()
    return (np.mean(powers[0][6:] <= threshold) + np.mean(powers[1] > threshold)) / 2


def test_on_real_muse_recordings_it_equals_the_plain_rule(mirror):
    parts, expected = [], []
    for person in ("p1", "p2", "p3", "p4"):
        raws = {s: read_muse_csv(next(mirror.glob(f"muse-eyes/{person}*{s}*"))) for s in STATES}
        expected.append(plain_rule(*(raw.get_data("AF7")[0] for raw in raws.values())))
        parts += [features(raw, {s: {}}, f"sub-{person}_task-{s}") for s, raw in raws.items()]
    scores = group_scores(model.run(pool(parts), [], SETTINGS)[0])
    ours = scores.loc["balanced_accuracy", "real", "paper", "fixed_factor"]
    assert (ours["value"], ours["n"]) == (pytest.approx(np.mean(expected), abs=0.02), 4)
