"""Table 6, and what the page opens with: the agreement beside what it has to beat."""

import pandas as pd
from matplotlib.axes import Axes

from vigilance.errors import NotPossible, listing
from vigilance.evaluation.scores import GROUP
from vigilance.features.erp import SIGNS
from vigilance.models.fuzzy_system import COMPONENTS
from vigilance.names import HELD_OUT, NOT_POSSIBLE
from vigilance.project import Settings
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import MISSING, p_is, percent
from vigilance.stats.results import Result
from vigilance.studies.fuzzy_erp import tests
from vigilance.studies.fuzzy_erp.report.common import fixed, load
from vigilance.studies.fuzzy_erp.report.verdict import verdict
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
_LOOKS = {
    "As printed": style.LOOKS["published"],
    "Fuzzy rules": style.LOOKS["paper"],
    'Always "high"': {"color": style.GREY, "marker": "s"},
    "Another person's vigilance": style.LOOKS["sham"],
}
_OURS, _THEIRS = "This data set", "The paper's own data"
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
    plain = _group(scores, "accuracy")  # as in the paper, and everywhere on the page
    published = results.published["headline"]
    summary: Settings = {"published": {key: published[key] for key in ("value", "chance")}}
    summary |= {kind: {"reason": _NOTHING_FITTED} for kind in HELD_OUT}
    for kind, label in (("paper", "Fuzzy rules"), ("sham", "Another person's vigilance")):
        reason = "it needs two people" if plain else why_not_compared(validation)
        summary[kind] = (
            plain[label] | {"metric": "accuracy"} if label in plain else {"reason": reason}
        )
        if summary[kind].get("chance") == 1:
            summary[kind] = {"reason": "accuracy has the same level in every phase"}
    return {
        "verdict": verdict(validation),
        "summary": summary,
        "verdicts": [
            {"model": MODEL, "evaluation": kind, "verdict": NOT_POSSIBLE, "p": None} | summary[kind]
            for kind in HELD_OUT
        ],
        "cautions": _cautions(results, compared(validation)),
    }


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
    printed = printed_validation(results.published, results.settings["model"])
    printed_scores, _ = score_tables(printed)
    as_printed = {"As printed": {"value": results.published["headline"]["value"]}}
    within = {
        source: tests.within_people(table)[0]
        for source, table in ((_OURS, results.table("validation.tsv")), (_THEIRS, printed))
    }
    groups = {
        _OURS: _group(results.table("scores.tsv"), "accuracy"),
        _THEIRS: as_printed | _group(printed_scores, "accuracy"),
    }
    figure, (top, ours, theirs) = style.new_figure(3, 1, height=5)
    _draw_correlations(top, within)
    _draw_agreement(ours, _OURS, groups[_OURS], list(_ROWS))
    _draw_agreement(theirs, _THEIRS, groups[_THEIRS], [*as_printed, *_ROWS])
    theirs.set_xlabel("Phases in which the level agrees with that of accuracy (%)")
    rows = [
        {"source": source, "answer": label} | score
        for source, scores in groups.items()
        for label, score in scores.items()
    ] + [
        {"source": source, "answer": "r within a person", "value": r.effect_size}
        | {"ci_low": r.ci_low, "ci_high": r.ci_high, "chance": 0, "n": r.n}
        for source, r in within.items()
    ]
    balanced = _group(printed_scores, "balanced_accuracy")["Fuzzy rules"]["value"]
    caption = (
        "The paper's own data is its Table 6, under the same bands as ours. In its favour, "
        f"vigilance follows accuracy within a person (r = {_effect(within[_THEIRS])}), kappa is "
        f"{fixed(tests.kappa(printed)[0].effect_size, 2)}, and with each level counting equally "
        f"the agreement is {percent(balanced, 0)}. The sham control pairs each person's accuracy "
        "with other people's vigilance in the same phase. Bars are 95 % intervals."
    )
    return Exhibit(pd.DataFrame(rows), caption, figure)


def _draw_correlations(ax: Axes, within: dict[str, Result]) -> None:
    look = style.LOOKS["paper"]
    for y, r in enumerate(within.values()):
        if pd.isna(r.effect_size):
            ax.text(-0.98, y, "not possible", va="center", color=style.GREY, style="italic")
            continue
        ax.hlines(y, r.ci_low, r.ci_high, color=look["color"])
        ax.plot(r.effect_size, y, markersize=8, **look)
        ax.text(1.08, y, fixed(r.effect_size, 2), va="center")
    ax.axvline(0, color=style.GREY, linewidth=1)
    ax.set_yticks(range(len(within)), within)
    ax.set(title="Within a person", xlim=(-1.04, 1.06), ylim=(len(within) - 0.5, -0.5))
    ax.set_xlabel("Correlation of vigilance with accuracy (r)")


def _draw_agreement(ax: Axes, title: str, scores: dict[str, Settings], labels: list[str]) -> None:
    for y, label in enumerate(labels):
        if (score := scores.get(label)) is None:
            ax.text(1, y, "not possible", va="center", color=style.GREY, style="italic")
            continue
        look = _LOOKS[label]
        if "ci_low" in score:
            ax.hlines(y, 100 * score["ci_low"], 100 * score["ci_high"], color=look["color"])
        ax.plot(100 * score["value"], y, markersize=8, **look)
        ax.text(104, y, percent(score["value"], 0), va="center")
    ax.set_yticks(range(len(labels)), labels)
    ax.set(title=title, xlim=(-2, 103), ylim=(len(labels) - 0.5, -0.5))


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
        "95 % intervals. Balanced agreement counts each level of accuracy equally. Kappa and the "
        "correlation over phases count each phase as a case."
    )
    return Exhibit(shown, caption, shown=shown)


def _checks(validation: pd.DataFrame) -> dict[str, str]:
    scores, _ = score_tables(validation)
    plain, balanced = _group(scores, "accuracy"), _group(scores, "balanced_accuracy")
    by_phase, by_person = tests.correlation(validation)
    within = tests.within_people(validation)[0]
    (exchanged,) = tests.agreement(validation)
    return (
        {"Correlation with accuracy, within a person": _effect(within)}
        | {
            f"Agreement: {label.lower()}": percent(plain[label]["value"])
            if label in plain
            else MISSING
            for label in _ROWS
        }
        | {
            "Own against other people's vigilance": (
                _effect(exchanged) if pd.isna(exchanged.p) else p_is(exchanged.p)
            ),
            "Balanced agreement: fuzzy rules": percent(balanced["Fuzzy rules"]["value"]),
            "Cohen's kappa": _effect(tests.kappa(validation)[0]),
            "Correlation with accuracy, over phases": _effect(by_phase),
            "Correlation with accuracy, over people": _effect(by_person),
        }
    )


def _effect(result: Result) -> str:
    if pd.isna(result.effect_size):
        return next(part for part in result.note.split("; ") if part.startswith("not possible"))
    text = fixed(result.effect_size, 2)
    if pd.notna(result.ci_low):
        text += f" [{result.ci_low:.2f}, {result.ci_high:.2f}]"
    return text if pd.isna(result.p) else f"{text}, p = {result.p:.2g}"
