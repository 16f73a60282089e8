"""The analysis again, for each window length that the paper tried."""

from collections.abc import Sequence

import pandas as pd

from vigilance.evaluation.scores import COLUMNS, GROUP, score_table
from vigilance.features.windows import pool
from vigilance.io import store
from vigilance.project import Settings
from vigilance.studies.attention_svm import model
from vigilance.studies.attention_svm.features import extract


def compare(epoch_files: Sequence[str], settings: Settings) -> pd.DataFrame:
    """The group's balanced accuracies by `window`. A length that the data cannot hold has none."""
    rows = []
    for window in settings["window_sizes"]:
        features = settings["features"] | {"window": window}
        pooled = pool(extract(store.load(file), **features) for file in epoch_files)
        outcome = model.run(pooled, [], settings)
        # With a state lost, the score would have another chance level than its neighbours.
        if not outcome.left_out:
            scores = score_table(outcome.predictions).assign(window=window)
            chosen = (scores["subject"] == GROUP) & (scores["metric"] == "balanced_accuracy")
            rows += scores[chosen].to_dict("records")
    return pd.DataFrame(rows, columns=["window", *COLUMNS])
