"""The headline model as the permutation test runs it."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from vigilance.evaluation.method import Method
from vigilance.names import HELD_OUT
from vigilance.project import Settings, read_yaml
from vigilance.studies.catalog import published_file
from vigilance.studies.eeg_eye_fusion.feature_sets import Cohort
from vigilance.studies.eeg_eye_fusion.gather import load_features
from vigilance.studies.eeg_eye_fusion.names import headline_model
from vigilance.studies.eeg_eye_fusion.schemes import protocols_of


def load(files: Sequence[str], settings: Settings, unlabelled: bool = False) -> Method:
    return method_of(Cohort(load_features(files), settings["model"], unlabelled), settings)


def method_of(cohort: Cohort, settings: Settings) -> Method:
    tracked = cohort.windows["tracked"]
    fused = bool(
        (
            cohort.windows[tracked & (cohort.labels >= 0)].groupby("subject")["state"].nunique()
            == 2
        ).any()
    )
    model, _ = headline_model(read_yaml(Path(published_file("eeg_eye_fusion"))), fused)
    sets = cohort.fused_sets() if fused else cohort.eeg_sets(by_region=False)
    protocols = protocols_of([own for own in sets if (own.model, own.name) == model], settings)
    usable, states = tracked | (not fused), cohort.windows["state"]
    return Method(
        [protocols[scheme] for scheme in HELD_OUT],
        cohort.windows.assign(
            label=np.where(usable, cohort.labels, -1), state=states.where(usable, "")
        ),
        cohort.states,
        cohort.matrix,
        name_of_features=model[1],
    )
