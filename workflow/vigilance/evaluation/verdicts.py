"""The verdict on each held-out score, and the score of a model that knows only the clock."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from sklearn.tree import DecisionTreeClassifier

from vigilance.evaluation.design import DECLARED, Timing, with_clock
from vigilance.evaluation.engine import Protocol
from vigilance.evaluation.method import Method, Runner
from vigilance.evaluation.permutation import Test, permutation_test
from vigilance.evaluation.protocols import evaluate
from vigilance.evaluation.scores import COLUMNS, GROUP, score_table
from vigilance.names import CONFOUNDED, HOLDS, NOT_POSSIBLE, NOT_SHOWN, SIGNIFICANT, TIME_ALONE
from vigilance.project import Settings

VERDICT_COLUMNS = [
    *("model", "evaluation", "verdict", "p", "reason"),
    *("score", "null_mean", "p_beyond_time", "arrangements", "n", "people_needed", "obstacle"),
]


def judge(
    method: Method,
    scores: pd.DataFrame,
    skipped: pd.DataFrame,
    timing: Timing,
    permutations: int,
    seed: int,
) -> pd.DataFrame:
    """A row for each of the method's schemes. The tables are scores.tsv and not_possible.tsv."""
    windows, rows = with_clock(method.windows, timing), []
    for protocol in method.protocols:
        reported, test = _forced_scores(method, protocol, scores), None
        if reported:
            test = permutation_test(method, windows, protocol, reported, permutations, seed)
        if test is None:
            reasons = _rows_of(skipped, protocol)["reason"]
            reason = reasons.mode()[0] if len(reasons) else "there are no windows"
            found = {"verdict": NOT_POSSIBLE, "reason": reason}
        else:
            found = decide(test) | {"score": np.mean(list(reported.values()))}
        rows.append({"model": protocol.model, "evaluation": protocol.evaluation} | found)
    return pd.DataFrame(rows, columns=VERDICT_COLUMNS)


def decide(test: Test) -> Settings:
    if test.people_needed:
        verdict, reason = NOT_SHOWN, too_few_people(test.people, test.people_needed)
    elif test.p > SIGNIFICANT:
        verdict = NOT_SHOWN
        reason = (
            f"relabelled at random, the same data score {100 * test.null_mean:.0f} % on average"
        )
    elif not test.design.enough:
        verdict, reason = CONFOUNDED, test.design.reason
    elif not test.p_beyond_time <= SIGNIFICANT:
        verdict = CONFOUNDED
        reason = "it does not beat its null once the passing of time is accounted for"
    else:
        verdict, reason = HOLDS, test.design.reason
    numbers = ("p", "null_mean", "p_beyond_time", "arrangements", "people_needed")
    found: Settings = {"verdict": verdict, "reason": reason, "n": test.people}
    found["obstacle"] = None if test.design.enough else test.design.reason
    return found | {name: getattr(test, name) for name in numbers}


def too_few_people(people: int, needed: int) -> str:
    return f"too few people: with {people} no result can reach 5 %, and it needs {needed}"


def time_alone(method: Method, scores: pd.DataFrame, timing: Timing) -> pd.DataFrame:
    """The same windows and folds, and a model that learns at what times the states change."""
    windows = with_clock(method.windows, timing)
    schemes = {  # once each, however many models share them
        protocol.evaluation: (Runner(method, windows, protocol), people)
        for protocol in method.protocols
        if (people := list(_forced_scores(method, protocol, scores)))
    }
    tables = [_clock_scores(*scheme) for scheme in schemes.values()]
    return pd.concat(tables) if tables else pd.DataFrame(columns=COLUMNS)


def _clock_scores(runner: Runner, people: Sequence[str]) -> pd.DataFrame:
    _, windows = runner.prepare(runner.real_labels(people))
    classes, clock = runner.method.classes, windows["clock"]
    if runner.protocol.evaluation != "blocked":
        # Which recording came first is not known, only that it tells nothing.
        clock = clock.mask(windows["order"] == DECLARED, (windows["start"] + windows["stop"]) / 2)
    tree = DecisionTreeClassifier(
        max_leaf_nodes=len(classes), class_weight="balanced", random_state=0
    )
    protocol = replace(runner.protocol, model=TIME_ALONE, estimator=tree, loop=None)
    labelled = windows.assign(state=np.append(classes, "")[windows["label"]]).drop(columns="label")
    predictions, _ = evaluate([protocol], clock.to_numpy()[:, None], labelled, classes, None)
    return score_table(predictions.assign_attrs(features="clock"))


def _rows_of(table: pd.DataFrame, protocol: Protocol) -> pd.DataFrame:
    wanted = [protocol.model, protocol.evaluation, "real"]
    return table[(table[["model", "evaluation", "labels"]] == wanted).all(axis=1)]


def _forced_scores(method: Method, protocol: Protocol, scores: pd.DataFrame) -> dict[str, float]:
    """By person. A model that may give no answer sits at chance only when it is forced to."""
    scores = _rows_of(scores, protocol)
    if method.name_of_features:
        scores = scores[scores["features"] == method.name_of_features]
    people, forced = scores[scores["subject"] != GROUP], "forced_balanced_accuracy"
    metric = forced if (people["metric"] == forced).any() else "balanced_accuracy"
    return people[people["metric"] == metric].set_index("subject")["value"].to_dict()
