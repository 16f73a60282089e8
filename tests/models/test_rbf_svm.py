import sys
from types import SimpleNamespace

import numpy as np
import pytest
import sklearn.svm
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from vigilance.models.rbf_svm import RbfSvm
from vigilance.models.svm_solver import quickest_solver


def test_equals_the_scikit_learn_pipeline():
    rng = np.random.default_rng(0)
    y = np.where(rng.random(300) < 0.3, "drowsy", "alert")
    x = (rng.normal(size=(300, 5)) + (y == "drowsy")[:, None]) * [1, 10, 1e3, 1e-3, 0] + 7
    x[rng.random(x.shape) < 0.05] = np.nan
    theirs = make_pipeline(SimpleImputer(), StandardScaler(), SVC(C=2, class_weight="balanced"))
    ours, theirs = (model.fit(x[:200], y[:200]) for model in (RbfSvm(2), theirs))
    np.testing.assert_allclose(
        ours.decision_function(x[200:]), theirs.decision_function(x[200:]), atol=5e-3
    )
    assert (ours.predict(x[200:]) == theirs.predict(x[200:])).all()


def other_signs(*args, **kwargs):
    support, rows, counts, coefficients, intercept, *_ = sys.modules["sklearn.svm._libsvm"].fit(
        *args, **kwargs
    )
    return support, rows, counts, -coefficients, -intercept


@pytest.mark.parametrize("fit", [None, lambda: None, other_signs], ids=["gone", "called", "signs"])
def test_the_answers_stay_if_the_private_solver_changes(fit, monkeypatch, request):
    rng = np.random.default_rng(0)
    y = rng.random(200) < 0.3
    x = rng.normal(size=(200, 4)) + y[:, None]
    expected, direct = RbfSvm(2).fit(x, y).decision_function(x), quickest_solver()
    changed = SimpleNamespace(fit=fit, set_verbosity_wrap=bool) if fit else None
    monkeypatch.setattr(sklearn.svm, "_libsvm", changed)
    quickest_solver.cache_clear()
    request.addfinalizer(quickest_solver.cache_clear)
    assert quickest_solver() is not direct  # so the pinned version does take the quick way
    np.testing.assert_array_equal(RbfSvm(2).fit(x, y).decision_function(x), expected)


def test_refuses_three_classes():
    with pytest.raises(ValueError, match="two classes"):
        RbfSvm().fit(np.eye(3), np.arange(3))
