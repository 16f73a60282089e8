"""The settings with which a BIDS tree can feed this study. Light: `vigilance configure` asks."""

from dataclasses import replace

from vigilance.errors import NotPossible
from vigilance.io.eye_index import find_eye_files, has_eye_channels
from vigilance.studies.survey import CLOSED, DROWSY, States, Suggestion, Survey, paper_settings

STATE_MINUTES = 5
MIN_STRETCH_SECONDS = 10


def suggest(survey: Survey) -> Suggestion:
    paper, suggestion = paper_settings("eeg_eye_fusion"), Suggestion()
    tracked = [
        f
        for f in survey.analysed
        if has_eye_channels(f.recording) or find_eye_files(survey.root, f.recording)
    ]
    if not tracked:
        raise NotPossible(
            "no recording has eye-tracking files, which `vigilance import --eye` attaches, or "
            "channels of the type PUPIL or EYEGAZE. For its EEG half alone, on two states, add "
            "`eeg_eye_fusion: {}`"
        )
    if len(tracked) < len(survey.analysed):
        suggestion.notes.append(
            f"{len(tracked)} of {len(survey.analysed)} recordings have eye data."
        )

    skipped = paper["eye"]["skip_minutes"]
    minutes = min(facts.duration for facts in survey.analysed) / 60
    if survey.states.by == "minutes" and minutes >= skipped + 2 * STATE_MINUTES:
        suggestion.states = _papers_states(tracked[0].recording.labels["task"], skipped)
        survey = replace(survey, states=suggestion.states)
    elif minutes < skipped + 2 * STATE_MINUTES:
        why = f"The paper drops the first {skipped:g} minutes, which these recordings cannot spare."
        suggestion.set("eye.skip_minutes", 0, why)
    survey.require_two_states()
    survey.require_stretch(MIN_STRETCH_SECONDS)
    survey.require_frequency(max(high for _, high in paper["features"]["bands"].values()))

    if not suggestion.states:
        names = sorted(
            survey.states.selectors, key=lambda n: bool(DROWSY.search(n) or CLOSED.search(n))
        )
        why = "The two states to compare. Check that the alert one comes first."
        suggestion.set("model.states", [names[0], names[-1]], why)
    if survey.every_channel != paper["channels"]:
        suggestion.set("channels", survey.every_channel, "The channels that most recordings have.")
    if survey.nyquist <= paper["epochs"]["lowpass"]:
        suggestion.set("epochs.lowpass", None, "The rate is too low for the paper's low-pass.")
    return suggestion


def _papers_states(task: str, skipped: float) -> States:
    selectors = {
        "alert": {"task": task, "minutes": [skipped, skipped + STATE_MINUTES]},
        "decrement": {"task": task, "minutes": [-STATE_MINUTES, None]},
    }
    return States("minutes", selectors, ["The paper's stretches, early and late in the task."])
