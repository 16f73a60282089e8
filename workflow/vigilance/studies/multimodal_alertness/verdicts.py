"""The verdict on M_a for a new person, and the stage alone as its time-alone control."""

import pandas as pd

from vigilance.evaluation.design import Timing, separation, with_clock
from vigilance.evaluation.scores import GROUP
from vigilance.evaluation.verdicts import VERDICT_COLUMNS, too_few_people
from vigilance.names import CONFOUNDED, HOLDS, NOT_POSSIBLE, NOT_SHOWN, SIGNIFICANT, TIME_ALONE
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.stats.permutation import FEWEST_TO_REVERSE
from vigilance.studies.multimodal_alertness import tests

FITTED, CLOCK = "m_a", "stage_alone"
NOT_WITHIN = "nothing is fitted within a person"
# A fitted line does as well with everybody's ratings reversed, which halves the arrangements.
_PEOPLE_NEEDED = FEWEST_TO_REVERSE + 1


def judge(
    measures: pd.DataFrame, scores: pd.DataFrame, skipped: pd.DataFrame, counterbalanced: bool
) -> pd.DataFrame:
    """verdicts.tsv, from measures.tsv, scores.tsv and not_possible.tsv."""
    found = scores.query(f"model == '{FITTED}' and metric == 'balanced_accuracy'")
    if found.empty:
        new: Settings = {"reason": skipped.loc[skipped["model"] == FITTED, "reason"].mode()[0]}
    else:
        new = _decide(measures, scores, counterbalanced)
        new["score"] = found.loc[found["subject"] == GROUP, "value"].item()
    schemes = {"blocked": {"reason": NOT_WITHIN}, "session": {"reason": NOT_WITHIN}, "subject": new}
    rows = [
        {"model": FITTED, "evaluation": scheme, "verdict": NOT_POSSIBLE} | row
        for scheme, row in schemes.items()
    ]
    return pd.DataFrame(rows, columns=VERDICT_COLUMNS)


def _decide(measures: pd.DataFrame, scores: pd.DataFrame, counterbalanced: bool) -> Settings:
    test = tests.against_reversal(measures)[1]
    numbers = {"p": test.p, "n": test.n}
    if test.n < _PEOPLE_NEEDED:
        verdict, reason = NOT_SHOWN, too_few_people(test.n, _PEOPLE_NEEDED)
        numbers["people_needed"] = _PEOPLE_NEEDED
    elif test.p > SIGNIFICANT or test.statistic <= 0:
        verdict, reason = NOT_SHOWN, "with some people's ratings reversed, it scores as well"
    elif tests.beyond_the_clock(scores, FITTED).p <= SIGNIFICANT:
        verdict, reason = HOLDS, "it beats the stage number alone too"
    elif counterbalanced:
        verdict, reason = HOLDS, "the order of the stages differs between people, or they alternate"
    elif (scores["model"] == CLOCK).any():
        verdict, reason = CONFOUNDED, "it does not beat the stage number alone"
    else:
        verdict, reason = CONFOUNDED, "the order of the stages is fixed, or unknown"
    return numbers | {"verdict": verdict, "reason": reason}


def is_counterbalanced(course: pd.DataFrame, timing: Timing, stage_is_time: bool) -> bool:
    """From time_course.tsv. Stages that are a clock have one order, whatever the data set says."""
    placed = course.dropna(subset="recording")
    if stage_is_time or placed["state"].nunique() < 2:
        return timing.counterbalanced and not stage_is_time
    codes, stages = pd.factorize(placed["state"])
    sessions = [Recording(name).labels["session"] for name in placed["recording"]]
    windows = placed.assign(label=codes, stop=placed["time"], session=sessions)
    return separation(with_clock(windows, timing), "subject", len(stages)).enough


def controls(scores: pd.DataFrame) -> pd.DataFrame:
    return scores[scores["model"] == CLOCK].assign(model=TIME_ALONE)
