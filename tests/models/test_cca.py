import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.cross_decomposition import CCA
from sklearn.utils.estimator_checks import check_estimator
from statsmodels.multivariate.cancorr import CanCorr

from vigilance.models.cca import CCAFusion


def coupled(seed=0, n=200, p=8, q=3):
    rng = np.random.default_rng(seed)
    shared = rng.normal(size=(n, 2))
    return [
        (shared @ rng.normal(size=(2, k)) + rng.normal(size=(n, k)) + 5) * rng.lognormal(0, 1, k)
        for k in (p, q)
    ]


def test_agrees_with_statsmodels_and_scikit_learn():
    a, b = coupled()
    fusion = CCAFusion(8).fit(np.hstack([a, b]))
    np.testing.assert_allclose(fusion.correlations_, CanCorr(b, a).cancorr)
    theirs = np.hstack(CCA(3, max_iter=10_000, tol=1e-14).fit_transform(a, b))
    ours = fusion.transform(np.hstack([a, b]))
    np.testing.assert_allclose(np.abs(np.diag(np.corrcoef(ours.T, theirs.T), 6)), 1, atol=1e-6)


def test_weights_solve_the_papers_equations():
    a, b = coupled()
    x = np.hstack([a, b])
    fusion, s = CCAFusion(8).fit(x), np.cov(x.T)
    from_b, from_a = np.linalg.solve(s[:8, :8], s[:8, 8:]), np.linalg.solve(s[8:, 8:], s[8:, :8])
    wa, wb, squared = fusion.first_weights_, fusion.second_weights_, fusion.correlations_**2
    np.testing.assert_allclose(from_b @ from_a @ wa, wa * squared, atol=1e-10)
    np.testing.assert_allclose(from_a @ from_b @ wb, wb * squared, atol=1e-10)
    np.testing.assert_allclose(fusion.project(x), np.hstack([a @ wa, b @ wb]))


@given(st.integers(0, 999), st.integers(3, 40), st.integers(1, 20), st.integers(1, 6))
def test_variates_correlate_only_in_pairs_whatever_the_shape(seed, n, p, q):
    fusion = CCAFusion(p)
    variates = fusion.fit_transform(np.hstack(coupled(seed, n, p, q)))
    pairs = min(p, q, n - 1)
    within, between = np.eye(pairs), np.diag(fusion.correlations_)
    expected = np.block([[within, between], [between, within]])
    np.testing.assert_allclose(np.cov(variates.T), expected, atol=1e-6)
    assert len(fusion.get_feature_names_out()) == 2 * pairs


def test_redundant_constant_and_empty_columns_change_nothing():
    a, b = coupled()
    extra = np.column_stack([-a.sum(axis=1), a[:, 0], np.full(200, 0.1), np.full(200, np.nan)])
    padded = CCAFusion(12).fit_transform(np.hstack([a, extra, b, np.zeros((200, 1))]))
    np.testing.assert_allclose(padded, CCAFusion(8).fit_transform(np.hstack([a, b])), atol=1e-8)


def test_a_set_without_variance_gives_no_pairs():
    x = np.hstack([coupled()[0], np.ones((200, 2))])
    assert CCAFusion(8).fit_transform(x).shape == (200, 0)


def test_a_gap_in_new_data_counts_as_the_training_mean():
    x = np.hstack(coupled())
    fusion, new = CCAFusion(8).fit(x), x[:2] + 100
    gappy, filled = new.copy(), new.copy()
    gappy[0, 9], filled[0, 9] = np.nan, x[:, 9].mean()
    np.testing.assert_allclose(fusion.transform(gappy), fusion.transform(filled))


@pytest.mark.parametrize("arguments", [(0,), (11,), (8, 0)])
def test_impossible_sizes_are_refused(arguments):
    with pytest.raises(ValueError, match="must be"):
        CCAFusion(*arguments).fit(np.hstack(coupled()))


def test_is_a_scikit_learn_transformer():
    results = check_estimator(CCAFusion(), on_skip=None, on_fail=None)
    assert not [result["check_name"] for result in results if result["status"] == "failed"]
