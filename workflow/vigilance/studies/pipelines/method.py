"""Every model under every held-out scheme. The scores and the permutation test both run this."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator

from vigilance.errors import NotPossible
from vigilance.evaluation.method import Method
from vigilance.evaluation.protocols import held_out, real_labels
from vigilance.evaluation.splits import Fold
from vigilance.project import Settings
from vigilance.studies.pipelines.features import Sample
from vigilance.studies.pipelines.fitting import Fitter, Workers
from vigilance.studies.pipelines.sources import estimators_of

NO_TIMES = "the windows have no start and stop, so neither overlap nor drift can be ruled out"


def load(files: Sequence[str], settings: Settings, unlabelled: bool = False) -> Method:
    sample = Sample.load(files, [], settings["states"], unlabelled)
    return method_of(sample, estimators_of(settings["models"], sample), settings)


def method_of(
    sample: Sample,
    estimators: Mapping[str, BaseEstimator],
    settings: Settings,
    workers: Workers | None = None,
) -> Method:
    protocols, count = [], len(sample.classes)
    for name, estimator in estimators.items():
        loop = Fitter(name, estimator, sample.x, count, settings["seed"], workers or Workers())
        protocols += held_out(estimator, name, name, settings["evaluation"], loop=loop)
    if not sample.timed:
        protocols = [
            replace(own, split=_refuse) if own.evaluation == "blocked" else own for own in protocols
        ]
    windows = sample.windows.assign(label=real_labels(sample.windows, sample.classes))
    return Method(protocols, windows, sample.classes, np.arange(len(windows))[:, None])


def _refuse(windows: pd.DataFrame) -> list[Fold]:
    raise NotPossible(NO_TIMES)
