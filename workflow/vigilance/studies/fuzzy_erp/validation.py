"""Table 6: does the level of vigilance agree with the level of accuracy in the task?"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from vigilance.evaluation.scores import COLUMNS, GROUP, wilson_interval
from vigilance.project import Settings
from vigilance.studies.fuzzy_erp.stored import PHASE

LEVELS = ("very low", "low", "moderate", "high")
MODEL, BASELINE = "fuzzy_rules", "always_high"
FEATURES = "erp+blinks"
_ROUNDING = 1e-9


def levels(values: pd.Series, borders: Sequence[float]) -> pd.Series:
    """Each level begins at its border."""
    edges = np.array([-np.inf, *borders, np.inf]) - _ROUNDING
    return pd.cut(values.astype(float), edges, labels=LEVELS, right=False).astype(object)


def validation_table(
    vigilance: pd.DataFrame, phases: pd.DataFrame, model: Settings
) -> pd.DataFrame:
    """For each person and phase: the mean over its segments beside the accuracy of Eq. 4."""
    means = vigilance.groupby(PHASE, sort=False, as_index=False)["vigilance"].mean()
    table = means.merge(phases[[*PHASE, "accuracy", "d_prime", "rt_mean_ms"]], on=PHASE)
    return with_levels(table, model)


def with_levels(table: pd.DataFrame, model: Settings) -> pd.DataFrame:
    return table.assign(
        vigilance_level=levels(table["vigilance"], model["vigilance_levels"]),
        accuracy_level=levels(table["accuracy"], model["accuracy_levels"]),
    )


def compared(validation: pd.DataFrame) -> pd.DataFrame:
    return validation.dropna(subset=["vigilance", "accuracy"])


def by_design(table: pd.DataFrame, *columns: str) -> Iterator[list[np.ndarray]]:
    """For each group of people who did the same phases, each column as person by phase."""
    phase = [key for key in PHASE if key != "subject" and key in table]
    groups: dict[tuple, list[pd.DataFrame]] = {}
    for _, own in table.sort_values(phase).groupby("subject"):
        groups.setdefault(tuple(map(str, own[phase].to_numpy().ravel())), []).append(own)
    for people in groups.values():
        yield [np.array([own[name].tolist() for own in people]) for name in columns]


def why_not_compared(validation: pd.DataFrame) -> str:
    if validation["vigilance"].isna().all():
        return "no segment has a vigilance value"
    return "there are no key presses to compare vigilance with"


def score_tables(validation: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """scores.tsv and not_possible.tsv."""
    table = compared(validation)
    truth = table["accuracy_level"]
    agreements = {
        (MODEL, "real"): truth == table["vigilance_level"],
        (BASELINE, "real"): truth == LEVELS[-1],
        (MODEL, "sham"): _agreement_with_others(table),
    }
    rows, impossible = [], []
    for (model, labels), agrees in agreements.items():
        protocol = {"model": model, "evaluation": "paper", "labels": labels}
        scored = table.assign(agrees=agrees.astype(float)).dropna(subset="agrees")
        for subject, own in [(GROUP, scored), *scored.groupby("subject")] if len(scored) else []:
            rows += [protocol | {"subject": subject} | row for row in _metrics(own)]
        for subject, own in validation.groupby("subject"):
            if subject not in set(scored["subject"]):
                alone = "nobody else did the same phase"
                reason = alone if len(compared(own)) else why_not_compared(own)
                impossible.append(protocol | {"subject": subject, "reason": reason})
    return (
        pd.DataFrame(rows, columns=COLUMNS).assign(features=FEATURES),
        pd.DataFrame(impossible, columns=["model", "evaluation", "labels", "subject", "reason"]),
    )


def _agreement_with_others(table: pd.DataFrame) -> pd.Series:
    """For each row, the share of other people whose vigilance in that phase fits its accuracy."""
    shares = [
        (others["vigilance_level"] == row.accuracy_level).mean()
        for row in table.itertuples()
        for others in [table[(table["state"] == row.state) & (table["subject"] != row.subject)]]
    ]
    return pd.Series(shares, table.index, float)


def _metrics(scored: pd.DataFrame) -> list[Settings]:
    """Intervals count people, since one person's phases resemble each other."""
    by_level = scored.groupby("accuracy_level")
    people, people_by_level = scored["subject"].nunique(), by_level["subject"].nunique()
    # A mean of recalls is as uncertain as one share over this many people.
    balanced_n = min(by_level.ngroups**2 / (1 / people_by_level).sum(), people)
    metrics = {
        "balanced_accuracy": (by_level["agrees"].mean().mean(), 1 / by_level.ngroups, balanced_n),
        "accuracy": (scored["agrees"].mean(), by_level.size().max() / len(scored), people),
    }
    return [
        {"metric": metric, "value": value, "chance": chance, "n": people}
        | dict(zip(("ci_low", "ci_high"), wilson_interval(value, n), strict=True))
        for metric, (value, chance, n) in metrics.items()
    ]
