"""Table 6, and what the page opens with: the agreement beside what it has to beat."""

import pandas as pd

from vigilance.errors import NotPossible, listing
from vigilance.evaluation.scores import GROUP
from vigilance.features.erp import SIGNS
from vigilance.models.fuzzy_system import COMPONENTS
from vigilance.project import Settings
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import MISSING, percent
from vigilance.stats.results import Result
from vigilance.studies.fuzzy_erp import tests
from vigilance.studies.fuzzy_erp.report.common import fixed, load
from vigilance.studies.fuzzy_erp.stored import BEFORE_ICA
from vigilance.studies.fuzzy_erp.validation import (
    BASELINE,
    LEVELS,
    MODEL,
    compared,
    score_tables,
    why_not_compared,
    with_levels,
)

_NUMBERS = ["value", "ci_low", "ci_high", "chance", "n"]
_ROWS = {
    "Fuzzy rules": (MODEL, "real"),
    'Always "high"': (BASELINE, "real"),
    "Another person's vigilance": (MODEL, "sham"),
}
_NOTHING_FITTED = "the rules are not fitted: every person and every day is already new to them"


def printed_validation(published: Settings, model: Settings) -> pd.DataFrame:
    """The numbers of the paper's Table 6, with levels by the bands in `model`."""
    rows = [
        (row[0], state, row[first], row[first + 2] / 100)
        for row in published["tables"]["agreement"][1:]
        for state, first in (("I", 1), ("II", 5))
    ]
    table = pd.DataFrame(rows, columns=["subject", "state", "vigilance", "accuracy"])
    return with_levels(table, model)


def _group(scores: pd.DataFrame, metric: str) -> dict[str, Settings]:
    """By the labels of _ROWS, those that could be scored."""
    rows = scores[(scores["subject"] == GROUP) & (scores["metric"] == metric)]
    found = rows.set_index(["model", "labels"])[_NUMBERS].to_dict("index")
    return {label: found[key] for label, key in _ROWS.items() if key in found}


def opening(results: Results) -> Settings:
    validation, scores = results.table("validation.tsv"), results.table("scores.tsv")
    balanced = _group(scores, "balanced_accuracy")
    published = results.published["headline"]
    summary: Settings = {"published": {key: published[key] for key in ("value", "chance")}}
    summary |= {kind: {"reason": _NOTHING_FITTED} for kind in ("blocked", "session", "subject")}
    for kind, label in (("paper", "Fuzzy rules"), ("sham", "Another person's vigilance")):
        reason = "it needs two people" if balanced else why_not_compared(validation)
        summary[kind] = balanced.get(label, {"reason": reason})
    return {
        "verdict": _verdict(validation, _group(scores, "accuracy")),
        "summary": summary,
        "cautions": _cautions(results, compared(validation)),
    }


def _verdict(validation: pd.DataFrame, scores: dict[str, Settings]) -> str:
    if not scores:
        return f"The rules cannot be validated here, since {why_not_compared(validation)}."
    table = compared(validation)
    agreeing = (table["vigilance_level"] == table["accuracy_level"]).sum()
    ours, baseline = scores["Fuzzy rules"], scores['Always "high"']
    if ours["ci_low"] > ours["chance"]:
        judgement = "the rules beat every constant answer"
    else:
        judgement = "this does not show that the rules beat a constant answer"
    return (
        f"Vigilance and accuracy have the same level in {agreeing} of {len(table)} phases "
        f'({percent(ours["value"], 0)}), and always answering "high" gives '
        f"{percent(baseline['value'], 0)}: {judgement}."
    )


def _cautions(results: Results, table: pd.DataFrame) -> list[str]:
    cautions = []
    if len(levels := table["accuracy_level"].unique()) == 1:
        cautions.append(
            f"Accuracy is {levels[0]} in every phase, so agreement cannot show whether the rules "
            "tell levels apart."
        )
    segments = results.table("segments.tsv").dropna(subset="p300_amplitude_uv")
    flagged = {name.upper(): int((segments[f"{name}_flags"] != "").sum()) for name in COMPONENTS}
    if any(flagged.values()):
        counts = listing(f"the {name} in {count}" for name, count in flagged.items() if count)
        cautions.append(
            f"Some peaks lie on their window's edge or within the noise: "
            f"{counts} of {len(segments)} segments. The rules grade these like any other."
        )
    cautions += _taken_by_ica(results) + _doubtful_blinks(results)
    return cautions + results.table("rating_warnings.tsv")["warning"].tolist()


def _taken_by_ica(results: Results) -> list[str]:
    waves, p300 = load(results, "waveforms.tsv"), results.settings["erp"]["p300"]
    waves = waves[waves["time"].between(*p300["window"])]
    if not (waves["kind"] == BEFORE_ICA).any():
        return []
    means = (
        SIGNS[p300["polarity"]] * waves.groupby(["person", "state", "kind", "time"])["uv"].mean()
    )
    peaks = means.groupby(["person", "state", "kind"]).max().unstack()
    noise = load(results, "phases.tsv").set_index(["person", "state"])["p300_noise_uv"]
    lost = peaks[BEFORE_ICA] - peaks["target"]
    halved = peaks.index[lost.gt(peaks["target"]) & lost.gt(2 * noise[peaks.index])]
    if halved.empty:
        return []
    return [
        f"ICA removed over half of the P300 for {listing((f'{p} in {s}' for p, s in halved), 10)}. "
        "Either blinks follow the targets, or it took brain activity: see the QC page, and "
        "`ica.overrides`."
    ]


def _doubtful_blinks(results: Results) -> list[str]:
    """A fixed threshold takes large slow waves for blinks, and the rules lean on their rate."""
    phases = results.table("phases.tsv")
    used, adaptive = phases["blinks"], phases["adaptive_blinks"]
    apart = (used - adaptive).abs() > (adaptive / 2).clip(lower=phases["stop_min"])
    if not apart.any():
        return []
    return [
        f"In {apart.sum()} of {len(phases)} phases the paper's rule counts {used[apart].sum():.0f} "
        f"blinks where the adaptive detector counts {adaptive[apart].sum():.0f}. Vigilance depends "
        "on this count: see the detected blinks below, and `blinks.method`."
    ]


def headline(results: Results) -> Exhibit:
    printed, _ = score_tables(printed_validation(results.published, results.settings["model"]))
    groups = {
        "The paper's Table 6": {"As printed": {"value": results.published["headline"]["value"]}}
        | _group(printed, "accuracy"),
        "This data set": _group(results.table("scores.tsv"), "accuracy"),
    }
    figure, axes = style.new_figure(2, 1, height=3.6)
    kinds = dict(
        zip(["As printed", *_ROWS], ("published", "paper", "blocked", "sham"), strict=True)
    )
    rows = (list(kinds), list(_ROWS))
    for ax, (title, scores), labels in zip(axes, groups.items(), rows, strict=True):
        for y, label in enumerate(labels):
            if (score := scores.get(label)) is None:
                ax.text(1, y, "not possible", va="center", color=style.GREY, style="italic")
                continue
            look = dict(style.LOOKS[kinds[label]])
            if "high" in label:
                look["color"] = style.GREY
            if "ci_low" in score:
                ax.hlines(y, 100 * score["ci_low"], 100 * score["ci_high"], color=look["color"])
            ax.plot(100 * score["value"], y, markersize=8, **look)
            ax.text(104, y, percent(score["value"], 0), va="center")
        ax.set_yticks(range(len(labels)), labels)
        ax.set(title=title, xlim=(-2, 103), ylim=(len(labels) - 0.5, -0.5))
    axes[-1].set_xlabel("Phases in which the level agrees with that of accuracy (%)")
    data = pd.DataFrame(
        {"source": source, "answer": label} | score
        for source, scores in groups.items()
        for label, score in scores.items()
    )
    caption = (
        "Above, the paper's figure and what its printed numbers give under the same bands as ours. "
        "The sham control here pairs each person's accuracy with other people's vigilance in the "
        "same phase. Bars are 95 % intervals that count people."
    )
    return Exhibit(data, caption, figure)


def agreement(results: Results) -> Exhibit:
    data = load(results, "validation.tsv")
    if compared(data).empty:
        raise NotPossible(why_not_compared(data))
    alike = (data["vigilance_level"] == data["accuracy_level"]).map({True: "yes", False: "no"})
    shown = pd.DataFrame(
        {
            "Person": data["person"],
            "Phase": data["state"],
            "Vigilance": data["vigilance"].apply(fixed, digits=2),
            "Its level": data["vigilance_level"],
            "Accuracy": data["accuracy"].map(percent),
            "Accuracy's level": data["accuracy_level"],
            "d'": data["d_prime"].apply(fixed, digits=2),
            "Agree": alike[compared(data).index],
        }
    ).fillna(MISSING)
    model = results.settings["model"]
    bands = zip(LEVELS[1:], model["vigilance_levels"], model["accuracy_levels"], strict=True)
    starts = "; ".join(f"{level} at {v:g} and {percent(a, 0)}" for level, v, a in bands)
    caption = f"Vigilance is the mean over a phase's segments. The levels begin: {starts}."
    return Exhibit(data, caption, shown=shown)


def agreement_checks(results: Results) -> Exhibit:
    validation = results.table("validation.tsv")
    if compared(validation).empty:
        raise NotPossible(why_not_compared(validation))
    tables = {
        "This data set": validation,
        "The paper's printed numbers": printed_validation(
            results.published, results.settings["model"]
        ),
    }
    shown = pd.DataFrame({source: _checks(table) for source, table in tables.items()})
    shown = shown.rename_axis("Measure").reset_index()
    caption = (
        "Kappa is agreement beyond chance: 0 for any constant answer, and 1 at best. Brackets hold "
        "95 % intervals. Kappa and the first correlation count each phase as a case."
    )
    return Exhibit(shown, caption, shown=shown)


def _checks(validation: pd.DataFrame) -> dict[str, str]:
    scores, _ = score_tables(validation)
    plain, balanced = _group(scores, "accuracy"), _group(scores, "balanced_accuracy")
    by_phase, by_person = tests.correlation(validation)
    return {
        f"Agreement: {label.lower()}": percent(plain[label]["value"]) if label in plain else MISSING
        for label in _ROWS
    } | {
        "Balanced agreement: fuzzy rules": percent(balanced["Fuzzy rules"]["value"]),
        "Cohen's kappa": _effect(tests.kappa(validation)[0]),
        "Correlation with accuracy, over phases": _effect(by_phase),
        "Correlation with accuracy, over people": _effect(by_person),
    }


def _effect(result: Result) -> str:
    if pd.isna(result.effect_size):
        return next(part for part in result.note.split("; ") if part.startswith("not possible"))
    text = fixed(result.effect_size, 2)
    if pd.notna(result.ci_low):
        text += f" [{result.ci_low:.2f}, {result.ci_high:.2f}]"
    return text if pd.isna(result.p) else f"{text}, p = {result.p:.2g}"
