import numpy as np
import pytest
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from vigilance.models.rbf_svm import RbfSvm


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


def test_refuses_three_classes():
    with pytest.raises(ValueError, match="two classes"):
        RbfSvm().fit(np.eye(3), np.arange(3))
