"""Does a time course follow performance? Its rows of scores.tsv, and the verdict."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vigilance.evaluation.design import Timing
from vigilance.evaluation.scores import COLUMNS, GROUP, mean_with_interval, wilson_interval
from vigilance.evaluation.verdicts import too_few_people
from vigilance.names import CONFOUNDED, HOLDS, NOT_POSSIBLE, NOT_SHOWN, SIGNIFICANT, TRACKING
from vigilance.project import Settings
from vigilance.seeds import rng_for
from vigilance.tracking.null import WIDER_IF_FITTED, Link, Test, follows
from vigilance.tracking.tables import MEASURES, RATING

NO_BEHAVIOUR = (
    "the data set has no reaction times or ratings; name its task's events in `trials`, or its "
    "ratings in `evaluation.rating_column`"
)
NO_COURSE = "the method gave no time course, or no held-out one"
_NOT_PAIRED = "no trial or rating falls where the time course has a value"
_NO_VARIATION = "in nobody do both the time course and the behaviour vary"


def judge_tracking(
    course: pd.DataFrame, pairs: pd.DataFrame, has_behaviour: bool, timing: Timing, seed: int
) -> tuple[pd.DataFrame, Settings]:
    """The rows for scores.tsv, and the verdict with the numbers of every measure."""
    course = course.dropna(subset="value")
    about = course.iloc[0].dropna().to_dict() if len(course) else {}
    about = {key: about.get(key, "") for key in ("model", "features", "held_out", "meaning")}
    scheme, rows, measures = about["held_out"], [], []
    # A model of one person has learnt what that person's recordings look like.
    timing = timing if scheme in ("", "subject") else Timing()
    for measure in MEASURES:
        if (own := pairs[pairs["measure"] == measure]).empty:
            continue
        tests = follows(_in_series(own), bool(scheme), timing, rng_for(seed, TRACKING, measure))
        if tests[0].links:
            found = {"measure": measure} | _decide(
                *tests, measure == RATING and scheme == "blocked"
            )
            for test, ending in zip(tests, ("", "_without_trend"), strict=True):
                scores = list(_score_rows(test, bool(scheme)))
                rows += [row | {"metric": f"r_{measure}{ending}"} for row in scores]
                found |= {f"score{ending}": scores[0] | {"p": test.p}} if scores else {}
            measures.append(found)
    names = {"model": about["model"], "features": about["features"] or None}
    table = pd.DataFrame(rows, columns=COLUMNS).assign(**names, evaluation=TRACKING, labels="real")
    if measures:
        main = min(measures, key=lambda own: "people_needed" in own)
    else:
        main = {"verdict": NOT_POSSIBLE, "reason": _obstacle(course, pairs, has_behaviour)}
    return table, about | main | {"measures": measures}


def with_tracking(scores: pd.DataFrame, tracking: pd.DataFrame) -> pd.DataFrame:
    """All of scores.tsv. The tracking rows come last, and have metrics of their own."""
    if tracking.empty or scores.empty:
        return scores if tracking.empty else tracking[COLUMNS]
    features = dict(zip(scores["model"], scores["features"], strict=True))
    named = tracking["features"].astype(object).fillna(tracking["model"].map(features))
    return pd.concat([scores, tracking[COLUMNS].assign(features=named)], ignore_index=True)


def _in_series(pairs: pd.DataFrame) -> pd.DataFrame:
    """Stages in the order of time are one series, whichever recordings hold them."""
    staged = pairs["step"].notna()
    if not staged.any():
        return pairs
    stages = pairs[staged].groupby(["subject", "step"], as_index=False)[["value", "performance"]]
    series = stages.mean().rename(columns={"step": "time"}).assign(recording="")
    return pd.concat([pairs[~staged], series])


def _decide(with_trend: Test, without: Test, trained_on_its_stretches: bool) -> Settings:
    if needed := with_trend.people_needed:
        reason = too_few_people(len(with_trend.links), needed)
        return {"verdict": NOT_SHOWN, "reason": reason, "people_needed": needed}
    if with_trend.p > SIGNIFICANT:
        return {"verdict": NOT_SHOWN, "reason": "shifted or reversed, the series agree as well"}
    if trained_on_its_stretches:
        reason = "the model was trained on other parts of the same rated stretches"
    elif not without.links:
        reason = "nothing is left once the trend and the order of the recordings are taken out"
    elif without.people_needed:
        few = too_few_people(len(without.links), without.people_needed)
        reason = f"the test without the trend has {few}"
    elif without.p > SIGNIFICANT:
        reason = "it does not beat its null without the trend and the order of the recordings"
    else:
        return {"verdict": HOLDS, "reason": "it does so without the trend over time too"}
    return {"verdict": CONFOUNDED, "reason": reason}


def _score_rows(test: Test, fitted: bool) -> Iterator[Settings]:
    """The group's row, and then each person's."""
    if test.links:
        yield _row(list(test.links.values()), fitted) | {"subject": GROUP, "n": len(test.links)}
    for person, link in test.links.items():
        yield _row([link], fitted) | {"subject": person, "n": link.points}


def _row(links: list[Link], fitted: bool) -> Settings:
    """Mapped to 0-1, a correlation is about as uncertain as a share, and gets its interval."""
    shares = np.array([(link.r + 1) / 2 for link in links])
    mean, points = float(shares.mean()), sum(link.independent for link in links)
    ends = wilson_interval(mean, points)
    if len(links) > 1:
        over_people = mean_with_interval(shares, points)
        ends = over_people["ci_low"], over_people["ci_high"]
    wider = WIDER_IF_FITTED if fitted else 1
    low, high = np.clip(2 * (mean + wider * (np.array(ends) - mean)) - 1, -1, 1).tolist()
    return {"value": 2 * mean - 1, "ci_low": low, "ci_high": high, "chance": 0}


def _obstacle(course: pd.DataFrame, pairs: pd.DataFrame, has_behaviour: bool) -> str:
    if not has_behaviour:
        return NO_BEHAVIOUR
    if course.empty:
        return NO_COURSE
    return _NOT_PAIRED if pairs.empty else _NO_VARIATION
