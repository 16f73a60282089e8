"""The settings with which a BIDS tree can feed this study. Light: `vigilance configure` asks."""

from collections import Counter
from dataclasses import replace

from vigilance.errors import NotPossible, listing
from vigilance.io.attachments import BEHAVIOUR_TASKS, MEDIA_SUFFIXES, behaviour_globs, media_glob
from vigilance.recording import entities_of
from vigilance.studies.survey import States, Suggestion, Survey, paper_settings


def suggest(survey: Survey) -> Suggestion:
    paper, found = paper_settings("multimodal_alertness"), _besides_eeg(survey)
    if not found:
        raise NotPossible(
            "there is no eye video, speech, rating or behaviour table to set beside the EEG; "
            "`vigilance import` attaches them. For alpha energy alone, with the states in the "
            "order of their recording, add `multimodal_alertness: {}`"
        )
    suggestion = Suggestion(notes=[f"Besides EEG, the data has: {listing(found)}."])
    if stages := _repeats_as_stages(survey, paper["features"]["window"]):
        by, suggestion.states = stages
        suggestion.set("stages", by, "These are the stages, in their order.")
        survey = replace(survey, states=suggestion.states)
    else:
        survey.require_two_states()
        suggestion.notes.append("The states are its stages: list them in the order of recording.")
    survey.require_frequency(paper["preprocess"]["lowpass"])
    survey.require_stretch(paper["features"]["window"])
    if survey.every_channel != paper["channels"]:
        suggestion.set("channels", survey.every_channel, "The channels that most recordings have.")
    if "rating" in found:
        why = "CHECK THIS: the most alert and the sleepiest rating on your form."
        suggestion.set("rating_scale", paper["rating_scale"], why)
    return suggestion


def _besides_eeg(survey: Survey) -> list[str]:
    recordings = [facts.recording for facts in survey.recordings]
    media = [
        kind
        for kind in MEDIA_SUFFIXES
        if any(any(survey.root.glob(media_glob(recording, kind))) for recording in recordings)
    ]
    tables = (file for glob in behaviour_globs("*") for file in survey.root.glob(glob))
    tasks = {entities_of(file.name).get("task", "").casefold() for file in tables}
    return media + [task for task in BEHAVIOUR_TASKS if task in tasks]


def _repeats_as_stages(survey: Survey, window: float) -> tuple[str, States] | None:
    """With one task, what repeats in it: a marked block, else the sessions, else the runs."""
    if survey.states.by != "minutes":
        return None
    whole = survey.by_task(survey.analysed)
    (task,) = whole.selectors
    for facts in survey.analysed:
        blocks = Counter(event.name for event in facts.events if event.duration >= window)
        if blocks and (commonest := blocks.most_common(1)[0])[1] > 1:
            name = commonest[0]
            return "events", States("trial_type", {name: {"task": task, "trial_type": name}})
    for label in ("session", "run"):
        names = {facts.recording.labels[label] for facts in survey.analysed}
        if len(names) > 1 and "" not in names:
            return f"{label}s", whole
    return None
