import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from vigilance.features.behaviour import d_prime, match_responses, performance

WINDOW = (0.1, 1.0)


def test_a_run_worked_by_hand():
    is_target = [True, False, True, True, False, False, True, False]
    # Before the task; a hit; a second press; a lapse; a false alarm; too early for its target.
    presses = [-2, 0.3, 0.6, 2.5, 5.4, 6.05]
    found = performance(match_responses(range(8), is_target, presses, WINDOW), lapse=0.5)
    expected = {"hits": 2, "omissions": 2, "lapses": 1, "false_alarms": 1, "commissions": 3}
    expected |= {"accuracy": 5 / 8, "rt_mean": 0.4, "rt_median": 0.4, "rt_sd": 0.02**0.5}
    assert {key: found[key] for key in expected} == pytest.approx(expected)


def test_a_slow_answer_counts_though_another_stimulus_has_come():
    trials = match_responses([0, 0.3, 0.6], [True, False, False], [0.75], WINDOW)
    assert trials["reaction_time"].tolist() == pytest.approx([0.75, np.nan, np.nan], nan_ok=True)


def test_d_prime():
    assert d_prime(9, 9, 0, 9) == pytest.approx(2 * stats.norm.ppf(0.95))
    assert d_prime(20, 40, 30, 60) == pytest.approx(0)
    assert np.isnan(d_prime(9, 9, 0, 0))


@given(
    st.dictionaries(st.floats(0, 20), st.booleans(), min_size=1, max_size=30),
    st.lists(st.floats(-1, 25), max_size=30),
)
def test_every_press_is_a_hit_or_a_commission(stimuli, presses):
    trials = match_responses(list(stimuli), list(stimuli.values()), presses, WINDOW)
    found = performance(trials, 0.5)
    assert found["hits"] + found["commissions"] == sum(p >= min(stimuli) for p in presses)
    assert found["false_alarms"] <= found["commissions"]
    assert trials["reaction_time"].dropna().between(0.1 - 1e-8, 1 + 1e-8).all()
