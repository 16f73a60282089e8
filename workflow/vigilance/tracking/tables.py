"""The columns of the two tables that every method's tracking rests on. See docs/tracking.md."""

import pandas as pd

# A value is of the signal from `start` to `time`. `held_out` is empty where nothing is fitted.
# `pooled` marks a segment or a stage, whose trials lie within it, where a window's follow it.
# `step` numbers stages that are known to be in the order of time.
COURSE_COLUMNS = [
    *("subject", "recording", "time", "value", "start", "state"),
    *("model", "features", "held_out", "meaning", "pooled", "step"),
]
# A row is a trial (`start` alone), a rated stretch (`start` and `stop`), or without either all of
# its `recording` and `state`. Every `value` rises as vigilance falls; a miss has no reaction time.
BEHAVIOUR_COLUMNS = ["subject", "recording", "state", "start", "stop", "measure", "value"]
REACTION_TIME, LAPSES, RATING = "reaction_time", "lapses", "rating"
# The verdict is on the first of these that the data can test.
MEASURES = (REACTION_TIME, RATING, LAPSES)


def of_trials(trials: pd.DataFrame) -> pd.DataFrame:
    """Behaviour from `subject recording state onset response_time lapse`."""
    trials = trials.rename(columns={"onset": "start"})
    parts = [
        trials.assign(measure=measure, value=trials[column].astype(float))
        for measure, column in ((REACTION_TIME, "response_time"), (LAPSES, "lapse"))
    ]
    return pd.concat(parts, ignore_index=True).reindex(columns=BEHAVIOUR_COLUMNS)
