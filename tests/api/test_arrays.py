"""Windows, evaluate and the splitters, on arrays."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV, LeaveOneGroupOut, cross_val_score
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.tree import ExtraTreeClassifier

import vigilance
from vigilance import InputError, Windows
from vigilance.project import ROOT, read_yaml
from vigilance.studies.pipelines.fitting import LEARN_NOTHING, _leading


def cohort(people=3, effect=1.0, step=4):
    """Two states that come and go, and differ in the first channel's amplitude."""
    y = np.tile(np.repeat([0, 1, 0, 1, 1, 0, 1, 0], 4), people)
    x = np.random.default_rng(0).normal(0, 10, (len(y), 3, 32))
    x[:, 0] *= 1 + effect * y[:, None]
    start = np.tile(np.arange(32) * step, people)
    meta = pd.DataFrame({"subject": np.repeat(range(people), 32), "start": start})
    return x, y, meta.assign(stop=start + 4)


def evaluate(models, windows, **options):
    return vigilance.evaluate(models, windows, permutations=19, progress=False, **options)


def verdicts(result):
    return result.verdicts.set_index("evaluation")["verdict"].to_dict()


def test_importing_is_light_and_every_name_is_there():
    code = "import sys, vigilance; print(vigilance.__version__, 'numpy' in sys.modules)"
    env = {"PYTHONPATH": str(ROOT / "workflow")}
    printed = subprocess.check_output([sys.executable, "-c", code], text=True, env=env)
    assert printed.split() == [read_yaml(ROOT / "CITATION.cff")["version"], "False"]
    assert all(getattr(vigilance, name).__doc__ for name in vigilance.__all__)


def test_a_new_persons_score_is_scikit_learns_though_steps_are_reused():
    x, y, meta = cohort(effect=0.2)
    model = make_pipeline(Covariances(), TangentSpace(), StandardScaler(), GaussianNB())
    scores = evaluate({"mine": model}, Windows(x, y, meta["subject"])).scores
    ours = scores.query("metric == 'balanced_accuracy' and subject != 'all'")["value"]
    theirs = cross_val_score(
        model, x, y, groups=meta["subject"], cv=LeaveOneGroupOut(), scoring="balanced_accuracy"
    )
    assert ours.tolist() == pytest.approx(theirs) and 0.5 < theirs.mean() < 1


def test_a_step_that_could_look_across_windows_is_not_computed_once():
    assert not _leading(make_pipeline(FunctionTransformer(), GaussianNB()), LEARN_NOTHING)[0]


def test_without_times_nothing_holds_that_holds_with_them():
    x, y, meta = cohort(people=6)
    features = np.log(x.var(axis=2))
    timed = evaluate(GaussianNB(), Windows(features, y, meta))
    untimed = evaluate(GaussianNB(), Windows(features, y, meta["subject"]))
    assert verdicts(timed) == {"blocked": "holds", "session": "not_possible", "subject": "holds"}
    assert list(verdicts(untimed).values()) == ["not_possible", "not_possible", "confounded"]
    assert set(untimed.scores["labels"]) == {"real"} and untimed.controls.empty
    assert set(timed.controls["model"]) == {"time_alone"}


class Guessing(ClassifierMixin, BaseEstimator):
    def fit(self, x, y):
        return self

    def predict(self, x):
        return np.random.randint(2, size=len(x))  # noqa: NPY002


def test_the_seed_decides_unseeded_models_whatever_the_processes():
    x, y, meta = cohort()
    windows = Windows(x[:, :, 0], y, meta["subject"])
    models = {"tree": ExtraTreeClassifier(), "guess": GridSearchCV(ExtraTreeClassifier(), {}, cv=2)}
    one, two = (evaluate(models, windows, n_jobs=n_jobs) for n_jobs in (1, 2))
    pd.testing.assert_frame_equal(one.scores, two.scores)
    pd.testing.assert_frame_equal(one.verdicts, two.verdicts)
    first, again, other = (evaluate(Guessing(), windows, seed=s).scores for s in (0, 0, 1))
    assert first.equals(again) and not first.equals(other)


def test_the_report_has_each_model_no_dead_link_and_no_markup_of_the_users(tmp_path):
    x, y, meta = cohort()
    labels = np.where(y, "<i>tired", "$alert^^$")
    windows = Windows(x.std(axis=2), labels, meta, name="<i>lab", simulated=True)
    result = evaluate({"<i>mine $^^$": GaussianNB(), "guess": Guessing()}, windows)
    assert len(result.verdicts) == 6 and len(result.paired_tests) == 2
    assert not result.controls.duplicated().any()
    pages = list(result.report(tmp_path).parent.rglob("*.html"))
    assert len(pages) == 2
    for page in pages:
        links = re.findall(r'(?:href|src)="([^"#:]+)"', page.read_text())
        assert links and [link for link in links if not (page.parent / link).exists()] == []
    for html in (*(page.read_text() for page in pages), result._repr_html_()):
        assert "<i>" not in html and "&lt;i&gt;mine" in html and "Simulated data" in html
    assert "<i>" not in windows._repr_html_()


X, Y, META = cohort()


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((X * 1e-6, Y, META), "looks like volts"),
        ((X[:, 0, 0], Y, META), "its shape is"),
        ((np.where(X > 30, np.nan, X), Y, META), "NaN"),
        ((X, Y[1:], META), "one label for each"),
        ((X, X[:, 0, 0], META), "from 2 to 20 states"),
        ((X, Y, META[1:]), "one value for each"),
        ((X, Y, META.drop(columns="subject")), "needs a column `subject`"),
        ((X, Y, META.drop(columns="stop")), "both `start` and `stop`"),
        ((X, Y, META.assign(start=0)), "cover the same time"),
        ((X, Y, META.assign(start=META["start"] / 9 + Y / 7)), "cover the same time"),
        ((X, Y, META.assign(stop=META["start"])), "must be after"),
    ],
)
def test_faulty_windows_get_a_sentence(arguments, said):
    with pytest.raises(InputError, match=said):
        Windows(*arguments)


@pytest.mark.parametrize(
    ("models", "said"),
    [
        (GaussianNB(), "takes a row of features"),
        ({"mine": GaussianNB}, "is a class"),
        (LinearRegression(), "is a regressor"),
        ({"1": GaussianNB()}, "cannot name a model"),
        ("calibrated", "needs whole recordings"),
        ("bandpower", "Did you mean 'band_power'"),
    ],
)
def test_faulty_models_get_a_sentence(models, said):
    with pytest.raises(InputError, match=said):
        evaluate(models, Windows(X, Y, META))


def test_blocks_share_no_sample_with_their_training_windows():
    x, y, meta = cohort(people=1, step=2)
    windows, start = Windows(x.std(axis=2), y, meta), meta["start"].to_numpy()
    folds = list(vigilance.BlockedSplit(windows, 2).split(windows.X))
    assert len(folds) == 2
    assert all(np.abs(start[train, None] - start[test]).min() >= 4 for train, test in folds)
    assert (
        cross_val_score(GaussianNB(), windows.X, y, cv=vigilance.BlockedSplit(windows)).min() > 0.8
    )
    with pytest.raises(InputError, match="no start and stop"):
        vigilance.BlockedSplit(Windows(x, y, meta["subject"])).get_n_splits()


def test_a_search_within_a_model_is_told_its_training_windows():
    search = GridSearchCV(GaussianNB(), {"var_smoothing": [1e-9]}, cv=vigilance.SubjectSplit())
    windows = Windows(X.std(axis=2), Y, META)
    assert search.fit(windows.X, Y, groups=windows.meta).n_splits_ == 3
    result = evaluate(make_pipeline(StandardScaler(), search), windows)
    assert result.verdicts["score"].iloc[-1] > 0.9
    assert result.verdicts["reason"][0] == "for SubjectSplit, there is only one person"
