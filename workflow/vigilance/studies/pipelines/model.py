"""The scores of every model, on real and on sham labels."""

import numpy as np

from vigilance.evaluation.controls import longest_state
from vigilance.evaluation.method import Method
from vigilance.evaluation.outcome import Outcome
from vigilance.evaluation.protocols import evaluate
from vigilance.project import Settings
from vigilance.studies.pipelines.features import Sample


def run(method: Method, sample: Sample, settings: Settings) -> Outcome:
    windows, classes = sample.windows, sample.classes
    sham_state = settings["evaluation"]["sham_state"] or longest_state(windows, classes)
    predictions, skipped = evaluate(
        method.protocols,
        np.asarray(method.features),
        windows,
        classes,
        sham_state if sample.timed else None,
    )
    features = "windows" if sample.x.ndim == 3 else "given"
    return Outcome(predictions.assign_attrs(features=features), skipped, sample.left_out)
