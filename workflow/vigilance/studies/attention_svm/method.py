"""The model as the permutation test runs it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.evaluation.engine import Answers
from vigilance.evaluation.method import Method
from vigilance.evaluation.splits import Fold
from vigilance.features.windows import pool_files
from vigilance.models.ridge_folds import least_squares_svm
from vigilance.names import HELD_OUT
from vigilance.project import Settings
from vigilance.studies.attention_svm.model import Design, protocols

_MOST_FEATURES = 1000  # past this, a Gram matrix for each class costs more than fitting anew


def load(files: Sequence[str], settings: Settings, unlabelled: bool = False) -> Method:
    return method_of(pool_files(files, unlabelled), settings)


def method_of(pooled: xr.Dataset, settings: Settings) -> Method:
    design, model = Design.of(pooled, settings["states"]), settings["model"]

    def closed_form(x: np.ndarray, windows: pd.DataFrame, folds: Sequence[Fold]) -> dict:
        labels = windows["label"].to_numpy()
        outputs = least_squares_svm(x, labels, folds, model["c"], model["balance_states"])
        return {"": Answers.from_evidence(outputs)}

    held_out = [protocol for protocol in protocols(settings) if protocol.evaluation in HELD_OUT]
    quick = closed_form if design.x.shape[1] <= _MOST_FEATURES else None
    return Method(held_out, design.windows, design.classes, design.x, quick)
