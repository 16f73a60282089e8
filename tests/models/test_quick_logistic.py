import pytest
from sklearn.datasets import make_classification
from sklearn.linear_model import LogisticRegression

from vigilance.models.quick_logistic import QuickLogistic


@pytest.mark.parametrize(("rows", "classes", "scale"), [(200, 2, 1), (12, 2, 30), (90, 3, 1)])
def test_it_is_scikit_learns(rows, classes, scale):
    shape = {"n_classes": classes, "n_informative": 4, "weights": [0.3] * (classes - 1)}
    x, y = make_classification(rows, scale=scale, random_state=0, **shape)
    theirs = LogisticRegression(class_weight="balanced", solver="newton-cholesky", tol=1e-10)
    ours, theirs = QuickLogistic().fit(x, y), theirs.fit(x, y)
    assert ours.coef_ == pytest.approx(theirs.coef_, abs=1e-6 if classes == 2 else 0.02)
    assert ours.predict_proba(x) == pytest.approx(theirs.predict_proba(x), abs=0.005)
    assert (ours.predict(x) == theirs.predict(x)).all()
