"""time_course.tsv: what a method says of vigilance at each moment. Higher is more vigilant."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from vigilance.evaluation import splits
from vigilance.evaluation.engine import cross_validate
from vigilance.evaluation.method import Method, Runner
from vigilance.evaluation.timeline import rows_by
from vigilance.preprocessing.states import UNLABELLED
from vigilance.tracking.tables import COURSE_COLUMNS

_WITHIN_FIRST, _NEW_FIRST = ("session", "blocked", "subject"), ("subject", "session", "blocked")
_STRETCHES, _GUARD = 5, 0.1  # the guard is a share of the recording


def held_out_course(
    method: Method, vigilant_state: str, within_person: bool, by_response: bool = False
) -> pd.DataFrame:
    """The evidence for one state against the others, under the first scheme that is possible."""
    windows, people = method.windows.reset_index(drop=True), method.windows["subject"].unique()
    schemes = {own.evaluation: own for own in method.protocols[::-1]}  # the first model's
    if by_response and "blocked" in schemes:
        schemes["blocked"] = replace(schemes["blocked"], split=guarded_stretches)
    for scheme in _WITHIN_FIRST if within_person else _NEW_FIRST:
        if scheme not in schemes or windows.empty:
            continue
        runner = Runner(method, windows, schemes[scheme])
        x, kept = runner.prepare(runner.real_labels(list(people)))
        between = (kept["state"] == UNLABELLED).to_numpy()
        answers = cross_validate(schemes[scheme], x, kept, method.classes, between).answers
        if answers.tested.any():
            vigilant = _class_of(vigilant_state, method.classes)
            evidence = answers.evidence[answers.tested]
            course = kept[answers.tested].assign(
                value=evidence[:, vigilant] - np.delete(evidence, vigilant, axis=1).mean(axis=1),
                model=schemes[scheme].model,
                features=method.name_of_features,
                held_out=scheme,
                meaning=f"evidence for '{method.classes[vigilant]}'",
            )
            course = course.rename(columns={"stop": "time"})
            return course.reindex(columns=COURSE_COLUMNS).sort_values(COURSE_COLUMNS[:3])
    return pd.DataFrame(columns=COURSE_COLUMNS)


def guarded_stretches(windows: pd.DataFrame) -> list[splits.Fold]:
    """Hold out a stretch of each recording, and keep training well away from it.

    Where responses are the labels, `splits.blocked` trains on a test trial's neighbours. Slow waves
    in both series then correlate without any link, and no null short of refitting allows for that.
    """
    stop = windows["stop"].to_numpy(float)
    block, reach = np.zeros(len(stop), int), windows["filter_reach"].to_numpy(float, copy=True)
    for rows in rows_by(windows, "recording").values():
        block[rows[np.argsort(stop[rows])]] = np.arange(len(rows)) * _STRETCHES // len(rows)
        reach[rows] += _GUARD * np.ptp(stop[rows]) / 2
    return splits.by_block(windows.assign(block=block, filter_reach=reach))


def _class_of(state: str, classes: Sequence[str]) -> int:
    """A study may join states into one class, or leave some out."""
    holding = (code for code, name in enumerate(classes) if state in (name, *name.split(" or ")))
    return next(holding, 0)
