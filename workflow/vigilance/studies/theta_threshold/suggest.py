"""The settings with which a BIDS tree can feed this study. Light: `vigilance configure` asks."""

from statistics import median_high

from vigilance.errors import NotPossible, listing
from vigilance.studies.survey import (
    CLOSED,
    DROWSY,
    FOREHEAD,
    Suggestion,
    Survey,
    paper_settings,
)


def suggest(survey: Survey) -> Suggestion:
    paper, suggestion = paper_settings("theta_threshold"), Suggestion()
    window, baseline = paper["features"]["window"], paper["model"]["baseline"]
    survey.require_two_states()
    closed = _closed_state(survey)
    survey.require_frequency(paper["features"]["band"][1])
    survey.require_stretch(window)

    channel = survey.best_channel([*paper["channels"], *FOREHEAD])
    if channel is None:
        raise NotPossible(
            f"it needs a frontal channel such as {listing(paper['channels'])}, and there are "
            f"{listing(survey.channels, 20)}. If one of them is frontal, name it in `channels`"
        )
    if [channel] != paper["channels"]:
        why = f"The paper's {listing(paper['channels'])} is absent or bad; {channel} stands in."
        suggestion.set("channels", [channel], why)

    why = "The baseline comes from this state, and every other state counts as vigilant."
    if survey.states.by == "response":
        why = "The less vigilant state. The baseline comes from each session's start."
    elif not CLOSED.search(closed):
        why += " The paper's baseline has closed eyes; this one was picked by its name."
    suggestion.set("model.closed_state", closed, why)
    conditions = survey.by_task(survey.analysed).selectors
    if survey.states.by == "trial_type" and len(conditions) > 1:
        suggestion.set("model.conditions", conditions, "Each task is a condition.")
    windows = _closed_windows(survey, closed, window)
    if windows < 2:
        raise NotPossible(
            f"it needs {2 * window:g} s of '{closed}' in the same session as another state"
        )
    if windows * window < 1.5 * baseline:
        why = f"The paper's {baseline:g} s would leave too little to score, so half is baseline."
        suggestion.set("model.baseline", windows // 2 * window, why)
    return suggestion


def _closed_state(survey: Survey) -> str:
    names = list(survey.states.selectors)
    for pattern in (CLOSED, DROWSY):
        if matching := [name for name in names if pattern.search(name)]:
            return matching[0]
    raise NotPossible(
        f"its baseline needs closed eyes, and no state ({listing(names)}) is named so. If one is "
        "such a state, add `theta_threshold: {model: {closed_state: ITS_NAME}}`"
    )


def _closed_windows(survey: Survey, closed: str, window: float) -> int:
    """How many windows of the closed state a typical session has, if it has another state too."""
    counts: dict[tuple[str, str], int] = {}
    scored = set()
    for facts in survey.analysed:
        session = (facts.recording.subject, facts.recording.labels["session"])
        for state, lengths in survey.stretches_in(facts).items():
            if state == closed:
                counts[session] = counts.get(session, 0) + sum(int(s // window) for s in lengths)
            elif lengths:
                scored.add(session)
    return median_high([count for session, count in counts.items() if session in scored] or [0])
