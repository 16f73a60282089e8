"""The test of "does it follow performance?", on series whose link is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from tests.support.tracking import cohort, judged, simulated_verdict, unfitted
from vigilance.evaluation.design import Timing
from vigilance.report.tracking import sentence
from vigilance.tracking.null import follows
from vigilance.tracking.pairs import PAIR_COLUMNS
from vigilance.tracking.verdict import judge_tracking


def series(values, performance, recordings=None):
    """Person by point."""
    return pd.concat(
        pd.DataFrame({"subject": str(person), "value": x, "performance": y}).assign(
            time=np.arange(len(x), dtype=float),
            recording=[f"{person}{name}" for name in recordings or "a" * len(x)],
        )
        for person, (x, y) in enumerate(zip(values, performance, strict=True))
    )


def run(pairs, fitted=False, **timing):
    return follows(pairs, fitted, Timing(**timing), np.random.default_rng(0))


def test_correlations_and_sign_flips_agree_with_scipy():
    x, noise = np.random.default_rng(0).uniform(size=(2, 7, 4))
    y = x + 2 * noise
    for found, (a, b) in zip(run(series(x, y)), [(x, y), signal.detrend([x, y])], strict=True):
        r = stats.pearsonr(a, b, axis=1).statistic
        exact = stats.permutation_test(
            [r], np.mean, permutation_type="samples", alternative="greater"
        )
        assert [link.r for link in found.links.values()] == pytest.approx(r)
        assert found.p == pytest.approx(exact.pvalue)


@pytest.mark.parametrize(
    "design",
    [{"phi": 0.9}, {"trend": 3}, {"scheme": "subject", "features": 8}, {"scheme": "blocked"}],
    ids=str,
)
def test_without_a_link_it_rarely_holds(design):
    """A quick guard: at 5 %, more than 4 of 30 has a chance of 2 %. The benchmark measures it."""
    found = [simulated_verdict(seed, **design) for seed in range(30)]
    assert sum(own["score_without_trend"]["p"] <= 0.05 for own in found) <= 4


@pytest.mark.parametrize(
    ("design", "verdict"),
    [
        ({"link": 1}, "holds"),
        ({"link": 1, "people": 1, "trials": 200}, "holds"),
        ({"link": 1, "scheme": "blocked"}, "holds"),
        ({"link": -1}, "not_shown"),
        ({"trend": 5, "phi": 0.3}, "confounded"),
        ({"step": 3, "recordings": 2, "phi": 0.3}, "confounded"),
    ],
    ids=str,
)
def test_verdicts(design, verdict):
    assert simulated_verdict(1, **design)["verdict"] == verdict


def test_two_recordings_count_only_if_their_order_varies():
    pairs = series([[1, 0]] * 8, [[5, 2]] * 8, "ab")
    fixed = {f"{person}{name}": float(name == "b") for person in range(8) for name in "ab"}
    crossed = {name: abs(start - int(name[0]) % 2) for name, start in fixed.items()}
    assert run(pairs)[0].p == 1 / 256
    for timing in ({}, {"started": fixed}, {"started": fixed, "counterbalanced": True}):
        assert not run(pairs, **timing)[1].links
    for timing in ({"started": crossed}, {"counterbalanced": True}):
        assert run(pairs, **timing)[1].p == 1 / 256


@pytest.mark.parametrize(("fitted", "needed"), [(False, 5), (True, 7)])
def test_the_people_said_to_be_needed_are_just_enough(fitted, needed):
    fewer, enough = (
        run(series([[1, 0]] * n, [[5, 2]] * n), fitted)[0] for n in (needed - 1, needed)
    )
    assert fewer.people_needed == needed and enough.people_needed is None
    assert enough.p <= 0.05 < fewer.p


def test_perfect_agreement_keeps_an_interval_and_little_data_cannot_tell():
    windows, _ = cohort(np.random.default_rng(0), people=2, trials=4)
    scores, found = judged(unfitted(windows, 1 / windows[["response_time"]].to_numpy()), windows)
    assert scores["value"].to_numpy() == pytest.approx(1)
    assert (scores["ci_high"] - scores["ci_low"] > 0.5).all()
    assert "cannot tell" in sentence(found | {"column": None}) and "needs 5" in found["reason"]
    assert set(scores["metric"]) == {"r_reaction_time", "r_reaction_time_without_trend"}


def test_one_wild_response_and_one_artefact_make_no_link():
    windows, x = cohort(np.random.default_rng(0), phi=0)
    windows.loc[::60, "response_time"], x[::60] = 0.01, 1000
    assert abs(judged(unfitted(windows, x), windows)[1]["score"]["value"]) < 0.25


def test_what_cannot_be_tested_says_why():
    windows, x = cohort(np.random.default_rng(0))
    course, nothing = unfitted(windows, x), pd.DataFrame(columns=PAIR_COLUMNS)
    scores, found = judge_tracking(course, nothing, False, Timing(), 0)
    assert scores.empty and found["verdict"] == "not_possible" and "`trials`" in found["reason"]
    assert "vary" in judged(course.assign(value=0.1), windows)[1]["reason"]
    assert "no time course" in judged(course[:0], windows)[1]["reason"]
