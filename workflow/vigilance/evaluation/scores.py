"""From predictions to scores.tsv. Intervals count people or blocks of time, never windows."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import special

from vigilance.evaluation.predictions import by_protocol
from vigilance.evaluation.timeline import covered_seconds

GROUP = "all"
COLUMNS = [
    *("model", "features", "evaluation", "labels", "subject", "metric"),
    *("value", "ci_low", "ci_high", "chance", "n"),
]
# Even windows that do not overlap resemble their neighbours, so a block is at least this long.
MIN_BLOCK_SECONDS = 30.0
_UPPER_TAIL = 0.975


def balanced_accuracy(truth: np.ndarray | pd.Series, predicted: np.ndarray | pd.Series) -> float:
    """The mean recall of the classes in `truth`. No answer is a wrong answer."""
    truth, right = np.asarray(truth), np.asarray(truth) == np.asarray(predicted)
    return float(np.mean([right[truth == label].mean() for label in np.unique(truth)]))


def wilson_interval(share: float, n: float) -> tuple[float, float]:
    z = special.ndtri(_UPPER_TAIL)
    centre, half = share + z**2 / (2 * n), z * np.sqrt(share * (1 - share) / n + (z / (2 * n)) ** 2)
    low, high = np.clip(np.array([centre - half, centre + half]) / (1 + z**2 / n), 0, 1)
    return min(float(low), share), max(float(high), share)


def mean_with_interval(scores: np.ndarray | pd.Series, blocks: float = 0) -> dict[str, float]:
    """The mean over people, with its 95 % t interval cut to 0-1; no interval for one person.

    People who happen to agree do not make a score certain. So the interval is no narrower than
    Wilson's over all of their `blocks` of time or, where none are given and all agree, over them.
    """
    n, mean = len(scores), float(np.mean(scores))
    half = (
        special.stdtrit(n - 1, _UPPER_TAIL) * np.std(scores, ddof=1) / n**0.5 if n > 1 else np.nan
    )
    low, high = np.clip([mean - half, mean + half], 0, 1)
    if n > 1 and (blocks or half < 1e-9):
        least = wilson_interval(float(np.clip(mean, 0, 1)), blocks or n)
        low, high = min(low, least[0]), max(high, least[1])
    return {"value": mean, "ci_low": low, "ci_high": high, "n": n}


def group_row(people: list[dict]) -> dict:
    """From each person's row of one metric. One person's interval is over their blocks."""
    group = people[0] | {"subject": GROUP, "n": 1}
    if len(people) > 1:
        values = np.array([row["value"] for row in people])
        group |= mean_with_interval(values, sum(row["n"] for row in people))
        group["chance"] = np.mean([row["chance"] for row in people])
    return group


def score_table(predictions: xr.Dataset) -> pd.DataFrame:
    """For each protocol that ran, the group's rows and then each person's."""
    can_abstain = bool((predictions["forced"] != predictions["predicted"]).any())
    rows = []
    for (model, evaluation, labels), tested in by_protocol(predictions):
        people = [
            row | {"subject": subject}
            for subject, own in tested.groupby("subject")
            for row in _person_rows(own, can_abstain)
        ]
        protocol = {"model": model, "evaluation": evaluation, "labels": labels}
        rows += [row | protocol for row in _group_rows(people) + people]
    return pd.DataFrame(rows, columns=COLUMNS).assign(
        features=predictions.attrs.get("features", "")
    )


def _person_rows(tested: pd.DataFrame, can_abstain: bool) -> list[dict]:
    truth, predicted = tested["truth"], tested["predicted"]
    block = max(MIN_BLOCK_SECONDS, (tested["stop"] - tested["start"]).max())
    blocks = np.array([max(covered_seconds(own) // block, 1) for _, own in tested.groupby("truth")])
    # A mean of recalls is as uncertain as one share over this many blocks.
    balanced_n, k = len(blocks) ** 2 / (1 / blocks).sum(), len(blocks)
    metrics = {
        "balanced_accuracy": (balanced_accuracy(truth, predicted), 1 / k, balanced_n),
        "accuracy": (
            (truth == predicted).mean(),
            truth.value_counts(normalize=True).max(),
            blocks.sum(),
        ),
    }
    if can_abstain:
        forced = balanced_accuracy(truth, tested["forced"])
        metrics["forced_balanced_accuracy"] = (forced, 1 / k, balanced_n)
        metrics["unclassified"] = ((predicted < 0).mean(), np.nan, blocks.sum())
    return [
        {"metric": metric, "value": value, "chance": chance, "n": int(blocks.sum())}
        | dict(zip(("ci_low", "ci_high"), wilson_interval(value, n), strict=True))
        for metric, (value, chance, n) in metrics.items()
    ]


def _group_rows(people: list[dict]) -> list[dict]:
    metrics = dict.fromkeys(row["metric"] for row in people)
    return [group_row([row for row in people if row["metric"] == metric]) for metric in metrics]
