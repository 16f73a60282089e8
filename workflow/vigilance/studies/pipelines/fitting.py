"""Fit any estimator on each fold, thousands of times, without doing the same work twice.

The answers are exactly those of fitting the whole estimator anew. Steps are set apart only if
their very class is listed here: a subclass or a FunctionTransformer could look across windows.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd
from mne.decoding import Vectorizer
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.base import BaseEstimator, clone, is_regressor
from sklearn.model_selection import BaseCrossValidator
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import check_random_state
from sklearn.utils.parallel import Parallel, delayed
from sklearn.utils.validation import has_fit_parameter

from vigilance.errors import InputError
from vigilance.evaluation.engine import Answers, answers_of
from vigilance.evaluation.splits import Fold
from vigilance.job import users_code
from vigilance.seeds import rng_for
from vigilance.studies.pipelines.baselines import BandPower

LEARN_NOTHING = (BandPower, Covariances, Vectorizer)  # computed once, for all windows
IGNORE_LABELS = (StandardScaler, TangentSpace)  # fitted once for each set of training windows
_REMEMBERED_BYTES = 200e6  # for each model


@dataclass(frozen=True)
class Workers:
    """Who does the fits, and who is told after each."""

    parallel: Parallel | None = None
    after_fit: Callable[[], object] = lambda: None


class Fitter:
    """A FoldLoop whose features are row numbers of `x`, so that models can share one Method."""

    def __init__(
        self,
        name: str,
        estimator: BaseEstimator,
        x: np.ndarray,
        n_classes: int,
        seed: int,
        workers: Workers,
    ) -> None:
        self.name, self.n_classes, self.workers = name, n_classes, workers
        self.seed = int(rng_for(seed, "estimator").integers(2**31))
        self._remembered: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}
        self._bytes = 0
        _check_kind(name, estimator)
        with self._as_users_code():
            once, rest = _leading(seeded(estimator, self.seed), LEARN_NOTHING)
            self.unlabelled, self.rest = _leading(rest, IGNORE_LABELS)
            for step in once:
                x = step.fit_transform(x)
        self.x = x

    def __call__(
        self, rows: np.ndarray, windows: pd.DataFrame, folds: Sequence[Fold]
    ) -> dict[Hashable, Answers]:
        answers, labels = Answers.none(len(rows), self.n_classes), windows["label"].to_numpy()
        tasks: Iterator[tuple] = (
            (
                *self._inputs(rows[train, 0], rows[test, 0]),
                labels[train],
                self._extras(windows, train),
            )
            for train, test in folds
        )
        shared = (self.rest, self.n_classes, self.seed)
        with self._as_users_code():
            if self.workers.parallel:
                found = self.workers.parallel(delayed(_fit)(*shared, *task) for task in tasks)
            else:
                found = (_fit(*shared, *task) for task in tasks)
            for own, fold in zip(found, folds, strict=True):
                answers.put(fold.test, own)
                self.workers.after_fit()
        return {"": answers}

    def _inputs(self, train: np.ndarray, test: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        key = train.tobytes() + b"|" + test.tobytes()
        if key not in self._remembered:
            fitted, tested = self.x[train], self.x[test]
            for step in map(clone, self.unlabelled):
                fitted, tested = step.fit_transform(fitted), step.transform(tested)
            if not self.unlabelled or self._bytes + fitted.nbytes > _REMEMBERED_BYTES:
                return fitted, tested
            self._remembered[key] = fitted, tested
            self._bytes += fitted.nbytes + tested.nbytes
        fitted, tested = self._remembered[key]
        return fitted.copy("K"), tested.copy("K")  # a later step may work in place

    def _extras(self, windows: pd.DataFrame, train: np.ndarray) -> dict:
        """What `fit` asks to know of its training windows, such as for an inner search."""
        prefix, last = "", self.rest
        while isinstance(last, Pipeline):
            prefix, last = f"{prefix}{last.steps[-1][0]}__", last.steps[-1][1]
        splitter = getattr(last, "cv", None)
        if getattr(splitter, "takes_windows", False):
            return {f"{prefix}groups": windows.iloc[train]}
        if isinstance(splitter, BaseCrossValidator) and "Group" in type(splitter).__name__:
            return {f"{prefix}groups": windows["subject"].to_numpy()[train]}
        return (
            {f"{prefix}windows": windows.iloc[train]} if has_fit_parameter(last, "windows") else {}
        )

    @contextmanager
    def _as_users_code(self) -> Iterator[None]:
        with users_code(f"the model '{self.name}'"):
            try:
                yield
            except ValueError as error:
                if "Found array with dim 3" not in str(error):
                    raise
                raise InputError(
                    f"the model '{self.name}' takes a row of features, but gets window × channel × "
                    "time: start its pipeline with a step such as vigilance.BandPower(sfreq)."
                ) from None


def seeded(estimator: BaseEstimator, seed: int) -> BaseEstimator:
    """A copy in which every `random_state` that was None is the seed."""
    copy = clone(estimator)
    unset = [
        name
        for name, value in copy.get_params().items()
        if name.rpartition("__")[2] == "random_state" and value is None
    ]
    return copy.set_params(**dict.fromkeys(unset, seed)) if unset else copy


def _fit(
    estimator: BaseEstimator,
    n_classes: int,
    seed: int,
    train: np.ndarray,
    test: np.ndarray,
    labels: np.ndarray,
    extras: dict,
) -> Answers:
    shared = check_random_state(None)  # NumPy's own, on which anything unseeded draws
    state = shared.get_state()
    shared.seed(seed)
    try:
        model = clone(estimator)
        model.fit(train, labels, **extras)
        answers = answers_of(model, test, n_classes)
    finally:
        shared.set_state(state)
    if np.shape(answers.predicted) != (len(test),) or not set(answers.predicted) <= {-1, *labels}:
        raise ValueError("predict must give each window one of the classes that fit was given")
    return answers


def _check_kind(name: str, estimator: object) -> None:
    if isinstance(estimator, type):
        raise InputError(f"the model '{name}' is a class: write {estimator.__name__}() instead.")
    if not all(hasattr(estimator, method) for method in ("fit", "predict", "get_params")):
        raise InputError(
            f"the model '{name}' is a {type(estimator).__name__}, but must be a scikit-learn "
            "classifier, with fit, predict and get_params."
        )
    if isinstance(estimator, BaseEstimator) and is_regressor(estimator):
        raise InputError(f"the model '{name}' is a regressor, but states need a classifier.")


def _leading(estimator: BaseEstimator, kinds: tuple[type, ...]) -> tuple[list, BaseEstimator]:
    """A pipeline's first steps, as far as they are of these kinds, and the rest of it."""
    if type(estimator) is not Pipeline:
        return [], estimator
    steps = [step for _, step in estimator.steps]
    count = next(n for n, step in enumerate([*steps[:-1], None]) if type(step) not in kinds)
    return steps[:count], estimator[count:] if count < len(steps) - 1 else steps[-1]
