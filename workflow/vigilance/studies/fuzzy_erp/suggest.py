"""The settings with which a BIDS tree can feed this study. Light: `vigilance configure` asks."""

import re
from collections import Counter
from dataclasses import replace
from statistics import median, mode

from vigilance.errors import NotPossible, listing
from vigilance.io.events import aliases
from vigilance.io.tables import read_table
from vigilance.project import Settings
from vigilance.studies.survey import FOREHEAD, Facts, Suggestion, Survey, paper_settings

MIN_TARGETS = 10  # in one recording
MAX_TRIAL_SECONDS = 20
MAX_TARGET_SHARE = 0.45
TARGETS_PER_SEGMENT = 15
MIN_SEGMENTS = 3  # for a trend
_ROLES = {
    "target": re.compile(r"targets?|deviants?|oddballs?|rare", re.IGNORECASE),
    "nontarget": re.compile(r"no[nt]?[\s_-]?targets?|standards?|frequent", re.IGNORECASE),
    "response": re.compile(r"resp(onses?)?|rt|(button|key)([\s_-]?press)?|press", re.IGNORECASE),
}
_MUSE_SITES = ["TP9", "TP10"]
_POSTERIOR = re.compile(r"(C|CP|P|PO|O|TP)(\d+|z)")


def suggest(survey: Survey) -> Suggestion:
    paper, suggestion = paper_settings("fuzzy_erp"), Suggestion()
    events = _name_events(suggestion, survey, paper["events"])
    with_targets = [f for f in survey.recordings if _count(f, events["target"]) >= MIN_TARGETS]
    if not with_targets:
        raise NotPossible(f"it needs {MIN_TARGETS} targets or more in one recording")
    suggestion.states = survey.by_task(with_targets)
    survey = replace(survey, states=suggestion.states)
    survey.require_frequency(paper["preprocess"]["lowpass"])
    _choose_channels(suggestion, survey, paper)
    _choose_notch(suggestion, survey, paper["preprocess"]["notch"])
    _choose_segment(suggestion, with_targets, events["target"], paper["segment"])
    return suggestion


def _count(facts: Facts, name: str | None) -> int:
    return sum(name in aliases(event.name) for event in facts.events)


def _has_response_times(facts: Facts) -> bool:
    tables = facts.recording.sidecars("events.tsv")
    return any("response_time" in read_table(file, ["onset"]).columns for file in tables)


def _name_events(suggestion: Suggestion, survey: Survey, papers: Settings) -> Settings:
    names = sorted({a for f in survey.recordings for e in f.events for a in aliases(e.name)})
    events = {role: next(filter(rule.fullmatch, names), None) for role, rule in _ROLES.items()}
    why = "The events were picked by their names."
    if not events["target"]:
        events["target"], frequent = _guess_stimuli(survey, events)
        events["nontarget"] = events["nontarget"] or frequent
        why = (
            f"CHECK THIS: no event is named as a target, so '{events['target']}' was taken, as the "
            f"{'rarer of two stimuli' if events['nontarget'] else 'only stimulus'}."
        )
    if not events["response"] and any(map(_has_response_times, survey.recordings)):
        events["response"] = papers["response"]  # null would switch the column off too
    if events != papers:
        suggestion.set("events", events, why)
    if not events["response"]:
        suggestion.notes.append("No event is named as a response, so behaviour is not scored.")
    return events


def _guess_stimuli(survey: Survey, named: Settings) -> tuple[str, str | None]:
    """The target, and the non-target if there is one, where the counts leave little doubt."""
    counts: Counter[str] = Counter()
    for facts in survey.recordings:
        own = Counter(event.name for event in facts.events if event.duration < 2)
        if own.total() * MAX_TRIAL_SECONDS >= facts.duration:
            counts.update({name: count for name, count in own.items() if count >= MIN_TARGETS})
    stimuli = [name for name, _ in counts.most_common() if named["response"] not in aliases(name)]
    if len(stimuli) == 1 and named["response"] and not named["nontarget"]:
        return stimuli[0], None
    if len(stimuli) == 2:
        frequent, rare = stimuli
        if counts[rare] <= MAX_TARGET_SHARE * (counts[rare] + counts[frequent]):
            return rare, frequent
    if not stimuli:
        raise NotPossible("it needs markers of target stimuli, and no recording has such events")
    raise NotPossible(
        f"it cannot tell which event is the target ({listing(stimuli, 12)}). If one is, add "
        "`fuzzy_erp: {events: {target: ITS_NAME, nontarget: null, response: null}}`"
    )


def _choose_channels(suggestion: Suggestion, survey: Survey, paper: Settings) -> None:
    present, blink_channel = survey.nameable_channels, paper["blinks"]["channel"]
    if missing := [name for name in paper["channels"] if name not in present]:
        papers = [name for name in paper["channels"] if name in present]
        posterior = list(filter(_POSTERIOR.fullmatch, present))
        chosen = papers if len(papers) >= len(missing) else posterior or present
        suggestion.set("channels", chosen, f"The data lacks the paper's {listing(missing)}.")
        if sorted(chosen) == sorted(_MUSE_SITES):
            why = "A Muse's reference is on the forehead, so its P300 is negative at TP9 and TP10."
            suggestion.set("erp.p300.polarity", "negative", why)
    frontal = survey.best_channel([blink_channel, *FOREHEAD])
    if frontal is None:
        raise NotPossible(
            f"it needs a frontal channel such as {blink_channel} for blinks, and there are "
            f"{listing(present, 20)}. If one of them is frontal, name it in `blinks.channel`"
        )
    if frontal != blink_channel:
        why = f"The paper's {blink_channel} is absent or bad; {frontal} stands in."
        suggestion.set("blinks.channel", frontal, why)


def _choose_notch(suggestion: Suggestion, survey: Survey, papers: float) -> None:
    mains = mode([f.line_frequency for f in survey.analysed if f.line_frequency] or [papers])
    if mains >= survey.nyquist:
        suggestion.set("preprocess.notch", None, "The rate is too low to hold the mains frequency.")
    elif mains != papers:
        suggestion.set("preprocess.notch", mains, "The mains frequency that the data states.")


def _choose_segment(
    suggestion: Suggestion, recordings: list[Facts], target: str, papers: float
) -> None:
    """The runs of a task are joined, so their lengths add up."""
    seconds: Counter[tuple[str, ...]] = Counter()
    for facts in recordings:
        labels = facts.recording.labels
        seconds[labels["subject"], labels["session"], labels["task"]] += round(facts.duration)
    length = median(seconds.values())
    if length < MIN_SEGMENTS * papers:
        interval = median(facts.duration / _count(facts, target) for facts in recordings)
        segment = int(min(max(length / MIN_SEGMENTS, TARGETS_PER_SEGMENT * interval), length))
        if segment < papers or length < papers:
            why = f"{length:.0f} s of a task give no trend over the paper's {papers:g} s segments."
            suggestion.set("segment", max(segment // 5 * 5, 5), why)
