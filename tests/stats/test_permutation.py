import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from vigilance.stats.permutation import exchange_test, sign_flip_test

quick = settings(max_examples=25, derandomize=True, deadline=None, database=None)
EXACT = {"alternative": "greater", "n_resamples": np.inf}


@quick
@given(st.lists(st.integers(-5, 5), min_size=5, max_size=9))
def test_sign_flips_agree_with_scipy(effects):
    expected = stats.permutation_test([effects], np.mean, permutation_type="samples", **EXACT)
    assert sign_flip_test(effects, "", "").p == pytest.approx(expected.pvalue)


@quick
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=4, max_size=6))
def test_exchanges_agree_with_scipy(pairs):
    x, y = np.array(pairs, float).T
    expected = stats.permutation_test(
        [x], lambda own: own @ y, permutation_type="pairings", **EXACT
    )
    assert exchange_test([np.outer(x, y)], "", "").p == pytest.approx(expected.pvalue)


def test_drawn_arrangements_come_near_the_exact_p():
    signs = sign_flip_test([1] * 20 + [-1] * 10, "", "")
    assert signs.p == pytest.approx(stats.binom.sf(19, 30, 0.5), abs=0.007)
    x, y = np.repeat([1, 0], 10), np.repeat([1, 0, 1, 0], [7, 3, 3, 7])
    exchanged = exchange_test([np.outer(x, y)], "", "")
    assert exchanged.p == pytest.approx(stats.hypergeom.sf(6, 20, 10, 10), abs=0.01)


def test_people_are_exchanged_only_within_their_group():
    assert exchange_test([np.eye(3), np.eye(3)], "", "").p == pytest.approx(1 / 36)


def test_too_few_people_to_reach_five_percent_are_told_how_many_it_takes():
    assert "needs 5 people, has 4" in sign_flip_test([1] * 4, "", "").note
    assert "needs 4 people" in exchange_test([np.eye(3)], "", "").note
    assert "needs 4 people" in exchange_test([], "", "").note
    assert max(sign_flip_test([1] * 5, "", "").p, exchange_test([np.eye(4)], "", "").p) < 0.05
