"""The threshold rule as published, and with its factor chosen on training data."""

from collections.abc import Sequence

import pandas as pd
import xarray as xr

from vigilance.evaluation import splits
from vigilance.evaluation.outcome import Outcome
from vigilance.evaluation.protocols import Protocol, evaluate, held_out
from vigilance.evaluation.scores import balanced_accuracy
from vigilance.features.windows import IDENTITY, without_windows
from vigilance.models.threshold import Threshold
from vigilance.project import Settings
from vigilance.studies.theta_threshold.baseline import against_baseline, scored

BLINK_CHECKS = ("all_windows", "without_blinks", "blinks_alone")


def class_names(states: Sequence[str], closed: str) -> list[str]:
    others = [state for state in states if state != closed]
    return [closed, " or ".join(others)]


def tuned_protocols(settings: Settings) -> list[Protocol]:
    """Where factors tie in training, the one nearest to the paper's wins."""
    model = settings["model"]
    tuned = Threshold(sorted(model["factors"], key=lambda factor: abs(factor - model["factor"])))
    return held_out(tuned, "own_factor", "group_factor", settings["evaluation"])


def run(
    pooled: xr.Dataset, recordings: Sequence[str], settings: Settings
) -> tuple[Outcome, pd.DataFrame]:
    """Also gives every window with the paper's verdict. `settings` as in the rule's params."""
    model, evaluation = settings["model"], settings["evaluation"]
    windows, no_baseline = against_baseline(pooled, model)
    windows["judged_vigilant"] = windows["ratio"] > model["factor"]

    protocols = [
        Protocol("fixed_factor", "paper", Threshold([model["factor"]]), splits.no_split),
        *tuned_protocols(settings),
    ]
    classes, tested = class_names(settings["states"], model["closed_state"]), scored(windows)
    labelled = tested[[*IDENTITY, "start", "stop"]].assign(
        state=[classes[v] for v in tested["vigilant"]]
    )
    # By default the sham mirrors the protocol: a baseline, more of the same state, then the rest.
    sham_state = classes[evaluation["sham_state"] not in (None, model["closed_state"])]
    predictions, skipped = evaluate(
        protocols, tested[["ratio"]].to_numpy(), labelled, classes, sham_state
    )
    left_out = without_windows(pooled, recordings) | no_baseline
    return Outcome(predictions.assign_attrs(features="theta"), skipped, left_out), windows


def session_accuracy(windows: pd.DataFrame) -> pd.DataFrame:
    tested = scored(windows)
    right = tested.assign(right=tested["vigilant"] == tested["judged_vigilant"])
    groups = right.groupby(["subject", "session", "condition"], sort=False)["right"]
    return groups.agg(accuracy="mean", windows="size").reset_index()


def person_score(windows: pd.DataFrame, verdicts: pd.Series) -> float:
    """Balanced accuracy; NaN unless both classes are there."""
    both = windows["vigilant"].nunique() == 2
    return balanced_accuracy(windows["vigilant"], verdicts) if both else float("nan")


def blink_check(windows: pd.DataFrame) -> pd.DataFrame:
    """Each person's score on all windows, on those without a blink, and from blinks alone."""
    rows = []
    for subject, own in scored(windows).groupby("subject"):
        calm = own[~own["blink"]]
        scores = (
            person_score(own, own["judged_vigilant"]),
            person_score(calm, calm["judged_vigilant"]),
            person_score(own, own["blink"]),
        )
        shares = (own.loc[own["vigilant"] == truth, "blink"].mean() for truth in (False, True))
        rows.append((subject, *scores, *shares))
    return pd.DataFrame(
        rows, columns=["subject", *BLINK_CHECKS, "blink_share_closed", "blink_share_vigilant"]
    )
