"""Run estimators under the evaluation schemes, on real and on sham labels."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from sklearn.base import BaseEstimator

from vigilance.evaluation import splits
from vigilance.evaluation.controls import drift_confound, sham_labels
from vigilance.evaluation.engine import Protocol as Protocol
from vigilance.evaluation.engine import cross_validate
from vigilance.evaluation.engine import usable_folds as usable_folds
from vigilance.evaluation.predictions import PROTOCOL_COLUMNS, SKIPPED_COLUMNS
from vigilance.project import Settings


def held_out(
    estimator: BaseEstimator | None,
    individual: str,
    generic: str,
    settings: Settings,
    **options: Any,
) -> list[Protocol]:
    """The three schemes that every study is put through. The names are those of its models.

    The `options` are further fields of each Protocol.
    """
    blocked = partial(splits.blocked, most=settings["blocks"])
    by_subject = partial(splits.by_subject, most=settings["max_subject_folds"])
    return [
        Protocol(individual, "blocked", estimator, blocked, **options),
        Protocol(individual, "session", estimator, splits.by_session, **options),
        Protocol(generic, "subject", estimator, by_subject, per_person=False, **options),
    ]


def real_labels(windows: pd.DataFrame, classes: Sequence[str]) -> np.ndarray:
    return pd.Index(classes).get_indexer(windows["state"])


def labelings(
    windows: pd.DataFrame, classes: Sequence[str], sham_state: str | None, part: str = "part"
) -> dict[str, tuple[np.ndarray, list[str]]]:
    """For real and sham labels: each window's class or -1, and the names of the classes."""
    kinds = {"real": (real_labels(windows, classes), list(classes))}
    if sham_state is not None:
        parts = [f"{part} {index + 1} of {sham_state}" for index in range(len(classes))]
        kinds["sham"] = (sham_labels(windows, sham_state, len(classes)), parts)
    return kinds


def evaluate(
    protocols: Sequence[Protocol],
    features: np.ndarray,
    windows: pd.DataFrame,
    classes: Sequence[str],
    sham_state: str | None,
) -> tuple[xr.Dataset, pd.DataFrame]:
    """The predictions, and a table of who could not be scored and why.

    A window whose `state` is none of `classes` is left out. Without a `sham_state`, only real
    labels run.
    """
    keys, codes, probabilities, skipped = [], [], [], []
    for kind, (labels, names) in labelings(windows, classes, sham_state).items():
        for protocol in protocols:
            result = cross_validate(protocol, features, windows.assign(label=labels), names)
            keys.append((protocol.model, protocol.evaluation, kind))
            codes.append((labels, result.answers.predicted, result.answers.forced))
            probabilities.append(result.answers.probability)
            skipped += [(*keys[-1], *reason) for reason in result.reasons.items()]

    by_name = zip(
        ("truth", "predicted", "forced"), np.array(codes, np.int16).swapaxes(0, 1), strict=True
    )
    variables: dict = {name: (("protocol", "window"), values) for name, values in by_name}
    if any(hasattr(protocol.estimator, "predict_proba") for protocol in protocols):
        variables["probability"] = (("protocol", "window", "classes"), np.array(probabilities))
    predictions = xr.Dataset(
        variables,
        {n: ("protocol", own) for n, own in zip(PROTOCOL_COLUMNS, np.array(keys).T, strict=True)}
        | {name: ("window", _plain(column)) for name, column in windows.items()}
        | {"classes": np.array(classes, str)},
        {"sham_state": sham_state or "", "drift_confound": drift_confound(windows)},
    )
    return predictions, pd.DataFrame(skipped, columns=SKIPPED_COLUMNS)


def _plain(column: pd.Series) -> np.ndarray:
    return column.to_numpy(None if pd.api.types.is_numeric_dtype(column) else str)
