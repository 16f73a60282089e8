"""Individual and generic training, as published and on held-out data."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.errors import NotPossible, listing
from vigilance.evaluation import splits
from vigilance.evaluation.controls import longest_state
from vigilance.evaluation.outcome import Outcome
from vigilance.evaluation.protocols import Protocol, evaluate, held_out, real_labels
from vigilance.evaluation.scores import GROUP, score_table
from vigilance.features.windows import window_table, without_windows
from vigilance.models.least_squares_svm import XorSVM
from vigilance.models.saved import SCORE
from vigilance.project import Settings
from vigilance.studies.attention_svm.saved import STAGES, AttentionModel


@dataclass(frozen=True)
class Design:
    """Feature vectors (channel by channel), their windows with a `label`, and the class names."""

    x: np.ndarray
    windows: pd.DataFrame
    classes: list[str]

    @classmethod
    def of(cls, pooled: xr.Dataset, states: Sequence[str]) -> "Design":
        """A state without a window is left out, if two others remain."""
        windows, power = window_table(pooled), pooled["power"].values
        present = [state for state in states if (windows["state"] == state).any()]
        classes = present if len(present) > 1 else list(states)
        x = power.reshape(len(power), power.shape[1] * power.shape[2])
        return cls(x, windows.assign(label=real_labels(windows, classes)), classes)

    def complete_people(self) -> dict[str, np.ndarray]:
        """The rows of each person who has every class."""
        people, labels = self.windows.groupby("subject").indices, self.windows["label"].to_numpy()
        return {
            s: rows for s, rows in people.items() if len(set(labels[rows])) == len(self.classes)
        }


def protocols(settings: Settings) -> list[Protocol]:
    """`settings` holds `model`, `evaluation` and `seed`."""
    model = settings["model"]
    svm = XorSVM(model["c"], model["balance_states"])
    individual, generic = (
        partial(splits.shuffled, train_share=model[f"{kind}_train_share"], seed=settings["seed"])
        for kind in ("individual", "generic")
    )
    return [
        Protocol("individual", "paper", svm, individual),
        *held_out(svm, "individual", "generic", settings["evaluation"]),
        Protocol("generic", "paper", svm, generic, per_person=False),
    ]


def run(pooled: xr.Dataset, recordings: Sequence[str], settings: Settings) -> Outcome:
    design = Design.of(pooled, settings["states"])
    windows = design.windows.drop(columns="label")
    sham_state = settings["evaluation"]["sham_state"] or longest_state(windows, design.classes)
    predictions, skipped = evaluate(
        protocols(settings), design.x, windows, design.classes, sham_state
    )
    left_out = without_windows(pooled, recordings) | {
        f"state {state}": "no recording holds a whole window of it"
        for state in settings["states"]
        if state not in design.classes
    }
    return Outcome(predictions.assign_attrs(features="spectrogram"), skipped, left_out)


def individual_weights(pooled: xr.Dataset, settings: Settings) -> xr.Dataset:
    """Each person's machines, as trained under the paper's protocol."""
    design, paper = Design.of(pooled, settings["states"]), protocols(settings)[0]
    people = design.complete_people()
    weights = np.empty((len(people), len(design.classes), *pooled["power"].shape[1:]))
    for index, rows in enumerate(people.values()):
        train = rows[paper.split(design.windows.iloc[rows])[0].train]
        svm = paper.estimator.fit(design.x[train], design.windows["label"].to_numpy()[train])
        weights[index] = svm.coef_.reshape(weights.shape[1:])
    dims = ("subject", "state", "channel", "frequency")
    return xr.Dataset(
        {"weight": (dims, weights, {"units": "per SD of the feature"})},
        {"subject": np.array(list(people), str), "state": design.classes}
        | {name: pooled[name] for name in ("channel", "frequency")},
    )


def final_model(
    pooled: xr.Dataset, outcome: Outcome, settings: Settings, about: Settings
) -> AttentionModel:
    """Fitted on all windows. `about` has the data set's `name`, its `states`, and `simulated`."""
    design = Design.of(pooled, settings["states"])
    labels = design.windows["label"].to_numpy()
    if absent := [f"'{name}'" for code, name in enumerate(design.classes) if code not in labels]:
        raise NotPossible(f"no recording holds a whole window of {listing(absent)}")
    svm = XorSVM(settings["model"]["c"], settings["model"]["balance_states"]).fit(design.x, labels)
    shape, people = pooled["power"].shape[1:], design.windows["subject"].nunique()
    origin = {"dataset": about["name"], "simulated": about["simulated"], "people": people}
    return AttentionModel(
        design.classes,
        pooled["channel"].values.tolist(),
        {key: settings[key] for key in STAGES}
        | {k: about[k] for k in ("states", "breaks") if k in about},
        origin | {"sfreq": float(pooled.attrs["sfreq"]) if "sfreq" in pooled.attrs else None},
        _held_out_scores(outcome.predictions, people),
        svm.scaler_.mean_.reshape(shape),
        svm.scaler_.scale_.reshape(shape),
        svm.coef_.reshape(-1, *shape),
        svm.intercept_,
    )


def _held_out_scores(predictions: xr.Dataset, people: int) -> dict[str, Settings]:
    """On a new person. One person's model has the scores on their own unseen data instead."""
    scheme, real = predictions["evaluation"].values, predictions["labels"].values == "real"
    wanted = scheme == "subject" if people > 1 else real & np.isin(scheme, ["session", "blocked"])
    scores = score_table(predictions.isel(protocol=wanted))
    scores = scores[(scores["subject"] == GROUP) & (scores["metric"] == "balanced_accuracy")]
    by = "labels" if people > 1 else "evaluation"
    return {row[by]: {key: row[key] for key in SCORE} for row in scores.to_dict("records")}
