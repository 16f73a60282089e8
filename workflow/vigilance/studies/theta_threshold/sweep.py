"""The rule's score for other factors and window lengths."""

from collections.abc import Sequence

import pandas as pd

from vigilance.evaluation.scores import mean_with_interval
from vigilance.features.windows import pool
from vigilance.io import store
from vigilance.project import Settings
from vigilance.studies.theta_threshold.baseline import against_baseline, scored
from vigilance.studies.theta_threshold.features import extract
from vigilance.studies.theta_threshold.model import person_score


def sweep(epoch_files: Sequence[str], settings: Settings) -> pd.DataFrame:
    """Balanced accuracy over people for each pair. A length too long for the data has no rows."""
    model, band, sizes = settings["model"], settings["features"]["band"], settings["window_sizes"]
    by_recording = [
        [extract(epochs, window, band, blinks=False) for window in sizes]
        for epochs in map(store.load, epoch_files)
    ]
    rows = []
    for window, features in zip(sizes, zip(*by_recording, strict=True), strict=True):
        windows = scored(against_baseline(pool(features), model)[0])
        people = [own for _, own in windows.groupby("subject")]
        for factor in sorted({*model["factors"], model["factor"]}):
            scores = pd.Series(
                [person_score(own, own["ratio"] > factor) for own in people]
            ).dropna()
            if len(scores):
                rows.append({"window": window, "factor": factor} | mean_with_interval(scores))
    return pd.DataFrame(rows, columns=["window", "factor", "value", "ci_low", "ci_high", "n"])
