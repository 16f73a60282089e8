"""What the simulator plants is found again. The workflow's test does the same with ICA."""

import numpy as np
import pytest

from tests.support.fuzzy_erp import recovery
from vigilance.datasets.simulation.mackworth import simulate
from vigilance.datasets.simulation.questionnaires import simulate_ratings
from vigilance.recording import Recording
from vigilance.studies.fuzzy_erp.tests import erp_trends, reaction_time_trends


def check_peaks(table):
    """Each within four of its standard errors (and a sample, for a latency); no bias overall."""
    sample_ms = 1000 / 128 * table["measure"].str.contains("latency")
    assert ((table["found"] - table["planted"]).abs() < 4 * table["se"] + sample_ms).all()
    means = table.groupby("measure").mean()
    assert means["found"].tolist() == pytest.approx(means["planted"].tolist(), rel=0.15)
    return means


def test_planted_peaks_and_trends_are_recovered():
    table, trends = recovery(people=7, minutes=20, effect_size=1, ica=False)
    means = check_peaks(table)
    assert means["found_slope"].tolist() == pytest.approx(means["planted_slope"].tolist(), rel=0.5)
    # Without ICA, blinks leave the amplitudes too noisy for significance in so few people.
    tests = erp_trends(trends) + reaction_time_trends(trends)
    assert [test.p < 0.05 for test in tests if test.measure.endswith("_ms")] == [True] * 3


def test_the_null_has_peaks_and_no_trend():
    table, trends = recovery(people=5, minutes=12, effect_size=0, ica=False)
    check_peaks(table)
    assert all(test.p_adjusted > 0.05 for test in erp_trends(trends) + reaction_time_trends(trends))
    assert (trends["p"] < 0.05).mean() <= 0.15


def test_the_second_phase_has_the_papers_design():
    raw, _ = simulate(Recording.of(subject="01", session="1", task="phase2"), 0, 20, 1)
    names = np.array(raw.annotations.description.tolist())
    assert (len(raw.ch_names), raw.info["sfreq"]) == (14, 128)
    assert np.diff(raw.annotations.onset[names != "response"]) == pytest.approx(np.ones(599))
    assert (names == "target").sum() / 600 == pytest.approx(0.4, abs=0.06)


@pytest.mark.parametrize(("effect_size", "fall"), [(1, 2), (0, 0)])
def test_mood_falls_only_with_an_effect(effect_size, fall):
    ratings = simulate_ratings("vas", [str(n) for n in range(200)], 0, effect_size)
    assert (ratings["mood_before"] - ratings["mood_after"]).mean() == pytest.approx(fall, abs=0.3)
