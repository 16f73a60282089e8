"""What holds: the page's verdict, and the exhibits that it rests on."""

from math import isclose, isnan

import numpy as np
import pandas as pd

from vigilance.errors import NotPossible, listing
from vigilance.evaluation.scores import GROUP
from vigilance.names import SIGNIFICANT, TRACKING
from vigilance.project import Settings
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.headline import draw_score, with_verdicts
from vigilance.report.verdict import against_null
from vigilance.report.words import MISSING, VERDICTS, interval, p_is, percent
from vigilance.stats.permutation import FEWEST_TO_REVERSE
from vigilance.stats.results import Result, result_table
from vigilance.studies.multimodal_alertness import tests
from vigilance.studies.multimodal_alertness.measures import METRIC, MODALITIES, PHYSIOLOGY
from vigilance.studies.multimodal_alertness.prediction import AS_PUBLISHED, CHANCE, NO_CLOCK
from vigilance.studies.multimodal_alertness.tables import MIN_STAGES, fixed
from vigilance.studies.multimodal_alertness.verdicts import NOT_WITHIN

NAMES = {
    AS_PUBLISHED: "Within a person: M_a as published",
    "m_a": "New person: M_a",
    "alpha_alone": "New person: alpha alone",
    "stage_alone": "New person: stage alone",
    "stage_and_m_a": "New person: stage and M_a",
}
_WAYS = {
    "stage_means": "Stage means, as published",
    "within_person": "Within people",
    "trend_removed": "Within people, trend removed",
}
_NUMBERS = ["value", "ci_low", "ci_high", "chance", "n"]
_WARNINGS_SHOWN = 3


def _summary(results: Results) -> Settings:
    scores = results.table("scores.tsv")
    groups, skipped = _groups(scores, "balanced_accuracy"), results.table("not_possible.tsv")
    printed = results.published["headline"]["correlation"]
    summary: Settings = {
        "published": {"reason": f"the paper gives a correlation (r = {printed}) and no accuracy"},
        "paper": {},
        "blocked": {"reason": NOT_WITHIN},
        "session": {"reason": NOT_WITHIN},
        "subject": {},
        "sham": {"reason": "parts of a stage have no ratings; the stage alone is the control"},
    }
    for kind, model in results.study["headline"].items():
        summary[kind] = (
            groups.loc[[model], _NUMBERS].to_dict("records")[0]
            if model in groups.index
            else {"reason": skipped.loc[skipped["model"] == model, "reason"].mode()[0]}
        )
    return with_verdicts(summary, results, scores)


def opening(results: Results) -> Settings:
    scores, measures = results.table("scores.tsv"), results.table("measures.tsv")
    summary, skipped = _summary(results), results.table("not_possible.tsv")
    cautions = _modality_cautions(measures) + _design_cautions(_groups(scores, "balanced_accuracy"))
    if (skipped["reason"] == NO_CLOCK).any():
        summary["sham"] = {"reason": "parts of a stage have no ratings"}
        cautions.append(
            f"M_a is not set against the stage alone: {NO_CLOCK}. Whatever else differs between "
            "them, such as the day or the recording, could pass for alertness. If they are listed "
            "in the order of time, set `stage_is_time: true`."
        )
    media = results.table("media.tsv")
    for warning, count in media["warnings"].value_counts().head(_WARNINGS_SHOWN).items():
        cautions.append(f"In {count} of {len(media)} video and audio files: {warning}")
    sentence = verdict(measures, scores, summary["subject"])
    return {"verdict": sentence, "summary": summary, "cautions": cautions}


def _groups(scores: pd.DataFrame, metric: str) -> pd.DataFrame:
    return scores[(scores["subject"] == GROUP) & (scores["metric"] == metric)].set_index("model")


def verdict(measures: pd.DataFrame, scores: pd.DataFrame, judged: Settings | None = None) -> str:
    """Within a person first, as the paper uses M_a. `judged` is the new person's summary."""
    value = _groups(scores, "balanced_accuracy")["value"]
    if AS_PUBLISHED not in value:
        return "Nobody has two stages with M_a and different ratings, so M_a cannot be checked."
    within, new_person = tests.against_reversal(measures)
    start = (
        f"Within a person, M_a as published picks the sleepier of two stages in "
        f"{percent(value[AS_PUBLISHED], 0)} of pairs (chance {percent(CHANCE, 0)}), "
        f"{_against_chance(within)}{_against_the_clock(scores, value, within)}."
    )
    if "m_a" not in value:
        return f"{start} No test on a new person was possible."
    alpha = f" (alpha alone: {percent(value['alpha_alone'], 0)})" if "alpha_alone" in value else ""
    judgement = "" if isnan(new_person.p) else f", {_against_chance(new_person)}"
    if judged and "verdict" in judged:
        judgement = f", {against_null(judged)}"
    return (
        f"{start} Fitted on other people, it scores {percent(value['m_a'], 0)} on a new "
        f"person{alpha}{judgement}."
    )


def _against_chance(test: Result) -> str:
    if isnan(test.p):
        return f"but a test needs {FEWEST_TO_REVERSE} people and has {test.n}"
    if test.p <= SIGNIFICANT:
        return f"which is above chance ({p_is(test.p)})"
    if test.statistic < 0 and test.p > 1 - SIGNIFICANT / 2:
        return "which is the wrong way round"
    return f"which this data cannot tell from chance ({p_is(test.p)})"


def _against_the_clock(scores: pd.DataFrame, value: pd.Series, within: Result) -> str:
    above_chance = within.p <= SIGNIFICANT
    if "stage_alone" not in value:
        return ", though time or the recording could be the cause" if above_chance else ""
    clock = f"; the stage number alone scores {percent(value['stage_alone'], 0)}"
    test = tests.beyond_the_clock(scores, AS_PUBLISHED)
    if test.p <= SIGNIFICANT:
        return f"{clock}, and M_a does better ({p_is(test.p)})"
    return f"{clock}, so time could be the cause" if above_chance else clock


def _modality_cautions(measures: pd.DataFrame) -> list[str]:
    cautions = []
    made = measures.dropna(subset=METRIC)
    for modalities, own in made.groupby("modalities"):
        if modalities != ", ".join(MODALITIES[name] for name in PHYSIOLOGY):
            where = "every stage" if len(own) == len(made) else f"{len(own)} of {len(made)} stages"
            cautions.append(
                f"In {where}, M_a uses {modalities.replace(', ', ' and ')} alone, with the weights "
                "rescaled" + (", so it equals normalised alpha." if modalities == "EEG" else ".")
            )
    mixed = made.groupby("subject")["modalities"].nunique() > 1
    if mixed.any():
        cautions.append(
            f"The modalities change from stage to stage for person {listing(mixed.index[mixed])}, "
            "which by itself shifts M_a. `metric.rescale: person` keeps them the same."
        )
    if given := (measures["ready_made"] != "none").sum():
        cautions.append(f"{given} of {len(measures)} stages use values from the ready-made table.")
    return cautions


def _design_cautions(groups: pd.DataFrame) -> list[str]:
    value, cautions = groups["value"], []
    if value.get("stage_alone", 0) == 1:
        cautions.append(
            "Everyone's ratings follow the order of the stages, so the stage alone is always "
            "right. No signal could beat it here, and drift cannot be told from alertness."
        )
    if value.get(AS_PUBLISHED, 1) < CHANCE < value.get("m_a", 0):
        cautions.append(
            "M_a tends to fall as these people get sleepier, the reverse of the paper's claim. "
            "The fitted model scores higher only because it learns that reversed direction."
        )
    return cautions


def headline(results: Results) -> Exhibit:
    scores = results.table("scores.tsv")
    scores = scores[scores["metric"] == "balanced_accuracy"]
    if scores.empty:
        raise NotPossible("nobody has two stages with M_a and different ratings")
    groups, judged = _groups(scores, "balanced_accuracy"), _summary(results)["subject"]
    figure, (ax,) = style.new_figure(height=2.7)
    for row, model in enumerate(NAMES):
        if model not in groups.index:
            ax.text(1, row, "not possible", va="center", color=style.GREY, style="italic")
            continue
        people = (
            100 * scores.loc[(scores["model"] == model) & (scores["subject"] != GROUP), "value"]
        )
        heights = row + np.linspace(0.18, 0.38, len(people))
        ax.plot(people, heights, ".", color=style.GREY, markersize=3)
        score = groups.loc[model].to_dict() | (judged if model == "m_a" else {})
        draw_score(ax, row, score["evaluation"], score)
        word = VERDICTS.get(score.get("verdict", ""), "")
        ax.text(104, row, f"{percent(score['value'], 0)}  {word}", va="center")
    ax.set_yticks(range(len(NAMES)), NAMES.values())
    ax.set(xlim=(-2, 103), ylim=(len(NAMES) - 0.4, -0.6), xlabel="Pairs of stages put in order (%)")
    caption = (
        "Which of two stages did the person rate sleepier? Means over people with 95 % intervals; "
        "grey dots are people, and the upright dash is chance. The paper gives no accuracy, but "
        f"r = {results.published['headline']['correlation']} "
        f"({results.published['headline']['source']})."
    )
    return Exhibit(scores, caption, figure)


def left_out_person(results: Results) -> Exhibit:
    scores = results.table("scores.tsv").query(f"evaluation != '{TRACKING}'")
    if not (scores["evaluation"] == "subject").any():
        raise NotPossible("it needs two people whose stages have M_a and different ratings")
    pairs = _groups(scores, "balanced_accuracy")
    recovery, error = (
        _groups(scores, m).reindex(pairs.index) for m in ("recovery_accuracy", "rmse")
    )
    shown = pd.DataFrame(
        {
            "Model": pairs.index.map(NAMES),
            "People": pairs["n"],
            "Pairs right": pairs["value"].map(percent, digits=0),
            "95 % interval": list(map(interval, pairs["ci_low"], pairs["ci_high"])),
            "Recoveries right": recovery["value"].map(percent, digits=0),
            "Error (rating points)": error["value"].map(fixed),
        }
    )
    own = scores[(scores["model"] == "m_a") & (scores["subject"] != GROUP)]
    count = own.groupby("metric")["n"].sum()
    caption = (
        "A pair is two stages of one person with different ratings. A recovery is a pair whose "
        "later stage was rated more alert, which a clock cannot foresee: here "
        f"{count.get('recovery_accuracy', 0)} of {count['accuracy']} pairs. The error is the root "
        "mean square, with ratings counted from the person's own mean; always guessing that mean "
        f"gives {fixed(error.loc['m_a', 'chance'])}."
    )
    return Exhibit(scores, caption, shown=shown)


def beyond_the_trend(results: Results) -> Exhibit:
    families = tests.correlation_families(results.table("measures.tsv"))
    if not families["within_person"]:
        raise NotPossible("it needs a signal, and a rating or a behavioural test")
    shown = pd.DataFrame(
        {"Pair": [test.contrast for test in families["within_person"]]}
        | {title: map(_r_text, families[way]) for way, title in _WAYS.items()}
    )
    caption = (
        "r with its 95 % interval; Sub is the subjective score. Two measures that both trend with "
        "time correlate whatever they are. The last column takes each person's own straight line "
        "over the stages out of both, so it asks whether they also rise and fall together. The "
        f"first and last columns need {MIN_STAGES} stages."
    )
    data = result_table([test for family in families.values() for test in family])
    return Exhibit(data, caption, shown=shown)


def _r_text(test: Result) -> str:
    if isnan(test.statistic):
        return MISSING
    if isclose(test.ci_low, test.ci_high):  # an exact fit
        return fixed(test.statistic)
    return f"{fixed(test.statistic)} [{fixed(test.ci_low)}, {fixed(test.ci_high)}]"
