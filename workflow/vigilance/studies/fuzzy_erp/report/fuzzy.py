"""The fuzzy system as it was used, the rules that fired, and Tables 2-5."""

import matplotlib as mpl
import numpy as np
import pandas as pd

from vigilance.errors import NotPossible
from vigilance.models.fuzzy import membership, rule_matrix
from vigilance.models.fuzzy_system import COMPONENTS, INPUTS, OUTPUTS, FuzzySystem, load_system
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.studies.fuzzy_erp.report.common import (
    MEASURE_NAMES,
    fixed,
    load,
    of_phase,
    plus_minus,
)
from vigilance.studies.fuzzy_erp.stored import PHASE

_TITLES = {"component": "Each component", "erp": "ERP", "vigilance": "Vigilance"}
_SEGMENTS_SHOWN = 160


def _system(results: Results) -> FuzzySystem:
    return load_system(next(file for file in results.files if file.endswith("fuzzy_system.yaml")))


def _words(name: str) -> str:
    text = name.replace("_", " ").replace("n100", "N100").replace("p300", "P300")
    return "ERP" if text == "erp" else text[0].upper() + text[1:]


def memberships(results: Results) -> Exhibit:
    variables, values = _system(results).variables, results.table("vigilance.tsv")
    figure, axes = style.new_figure(4, 2, height=6.4)
    for ax, name in zip(axes, (*INPUTS, *OUTPUTS), strict=True):
        variable = variables[name]
        x = np.union1d(np.linspace(variable.low, variable.high, 200), [*variable.terms.values()])
        for term, degrees in membership(variable, x).items():
            (line,) = ax.plot(x, degrees.where(degrees.rolling(3, 1, center=True).max() > 0))
            peak = variable.terms[str(term)][1]
            side = {variable.low: "left", variable.high: "right"}.get(peak, "center")
            ax.text(peak, 1.03, str(term), ha=side, va="bottom", color=line.get_color())
        seen = values[name].astype(float).clip(variable.low, variable.high)
        ax.plot(seen, np.full(len(seen), -0.1), "|", color="black", alpha=0.5)
        unit = f" ({variable.unit})" if variable.unit else " strength" * (name in COMPONENTS)
        ax.set(xlabel=_words(name) + unit, ylim=(-0.2, 1.25), yticks=[0, 1], xmargin=0.02)
    data = pd.DataFrame(
        [(name, term, *abc) for name, own in variables.items() for term, abc in own.terms.items()],
        columns=["variable", "term", "left", "peak", "right"],
    )
    clipped = values["clipped_inputs"].str.split(", ").explode().value_counts()
    counts = [f"{_words(name)} in {clipped[name]}" for name in INPUTS if name in clipped]
    caption = (
        "How far a value belongs to each term: five inputs, the strengths of the two components, "
        "and the output. Dashes mark this data set's segments. Inputs clipped to their range, of "
        f"{len(values)} segments: {'; '.join(counts) or 'none'}."
    )
    return Exhibit(data, caption, figure)


def rule_matrices(results: Results) -> Exhibit:
    system = _system(results)
    orders = {
        "component": list(system.variables["p300"].terms),
        "erp": list(rule_matrix(system.tables["vigilance"]).index),
        "vigilance": list(system.variables["vigilance"].terms),
    }
    figure, _ = style.new_figure(height=3)
    figure.clear()
    matrices = {name: rule_matrix(system.tables[name]) for name in orders}
    axes = figure.subplots(1, 3, width_ratios=[own.shape[1] for own in matrices.values()])
    for ax, (name, matrix) in zip(axes, matrices.items(), strict=True):
        grades = matrix.map(orders[name].index).to_numpy(float)
        ax.pcolormesh(grades, cmap="Blues", vmin=0, vmax=2 * len(orders[name]), edgecolor="white")
        for (row, column), term in np.ndenumerate(matrix.to_numpy()):
            ax.text(column + 0.5, row + 0.5, term, ha="center", va="center", fontsize=7)
        ax.set_xticks(np.arange(matrix.shape[1]) + 0.5, matrix.columns, fontsize=7)
        ax.set_yticks(np.arange(matrix.shape[0]) + 0.5, matrix.index, fontsize=7)
        ax.set(title=_TITLES[name], xlabel=_words(str(matrix.columns.name)))
        ax.set(ylabel=_words(str(matrix.index.name)), ylim=(len(matrix), 0))
        ax.tick_params(axis="y", labelrotation=90)
        mpl.artist.setp(ax.get_yticklabels(), va="center")
        ax.grid(False)
    data = pd.DataFrame(
        [
            (name, table.rows, row, table.columns, column, then)
            for name, table in system.tables.items()
            for (row, column), then in table.cells.items()
        ],
        columns=["matrix", "first", "first_term", "second", "second_term", "then"],
    )
    caption = (
        "Level one grades the N100 and the P300 alike (left, in place of the paper's Fig. 7). "
        "Level two is the other two matrices in a row (the paper's Fig. 9)."
    )
    return Exhibit(data, caption, figure)


def rules_fired(results: Results) -> Exhibit:
    data = load(results, "fired.tsv")
    fired = data[data["stage"] == "vigilance"]
    if fired.empty:
        raise NotPossible("no segment has all the model's inputs")
    segments = fired.groupby(["person", "state", "segment"], sort=False).ngroup()
    fired = fired.assign(x=segments)[segments < _SEGMENTS_SHOWN]
    terms = list(_system(results).variables["vigilance"].terms)
    rules = fired.drop_duplicates("rule").assign(rank=lambda own: own["then"].map(terms.index))
    rules = rules.sort_values(["rank", "rule"])
    y = fired["rule"].map(rules["rule"].tolist().index)

    figure, (ax,) = style.new_figure(height=1.9 + 0.17 * len(rules))
    colours = np.where(fired["decisive"], style.BLUE, style.ORANGE)
    largest = min(50, 2500 / fired["x"].nunique())
    ax.scatter(fired["x"], y, 2 + largest * fired["strength"], colours, linewidths=0)
    labels = rules["rule"].str.replace("blink_interval", "blinks").map(_words)
    ax.set_yticks(range(len(rules)), labels + " → " + rules["then"], fontsize=8)
    blocks = fired.groupby(["person", "state"], sort=False)["x"].agg(["min", "max"])
    ax.vlines(blocks["min"][1:] - 0.5, -1, len(rules), color=style.PALE, linewidth=0.8)
    names = [f"{person}, {state}" for person, state in blocks.index]
    ax.set_xticks(blocks.mean(axis=1), names, rotation=90 * (len(names) > 3), fontsize=8)
    ax.set(xlabel="Segments, by person and phase", ylim=(-0.7, len(rules) - 0.3))
    ax.set_xlim(-0.7, fired["x"].max() + 0.7)
    ax.grid(False, axis="x")
    caption = (
        f"Level two, in {fired['x'].nunique()} of {segments.nunique()} segments. A larger dot is "
        "a stronger rule. The blue ones decide, since the mean of maximum ignores the weaker, "
        "orange ones. The data has the rules of level one too."
    )
    return Exhibit(data, caption, figure)


def vigilance(results: Results, phase: int) -> Exhibit:
    state, data = of_phase(results, "vigilance.tsv", phase)
    wide = data.pivot(index="person", columns="segment", values="vigilance")
    wide = wide.loc[data["person"].unique()]
    borders = data.groupby("segment").agg({"start_min": "min", "stop_min": "max"})
    wide.columns = [f"{start:.3g}–{stop:.3g} min" for start, stop in borders.to_numpy()]
    shown = wide.assign(Mean=wide.mean(axis=1)).map(fixed, digits=2)
    caption = (
        f"State '{state}'. The mean of maximum follows the strongest rule alone, so values jump "
        "between a few levels."
    )
    return Exhibit(data, caption, shown=shown.rename_axis("Person").reset_index())


def inputs(results: Results, phase: int) -> Exhibit:
    state, segments = of_phase(results, "segments.tsv", phase)
    segments = segments.merge(results.table("vigilance.tsv"), on=[*PHASE, "segment"])
    titles = {name: title for name, title in MEASURE_NAMES.items() if name != "rt_mean_ms"}
    titles |= {"blinks": "Blinks", "vigilance": "Vigilance"}
    summary = segments.groupby("person", sort=False)[list(titles)].agg(["mean", "std"])
    shown = pd.DataFrame(
        {"Person": summary.index}
        | {
            title: plus_minus(
                summary[name].iloc[:, 0], summary[name].iloc[:, 1], digits=0 if "ms" in name else 1
            )
            for name, title in titles.items()
        }
    )
    summary.columns = [f"{name}_{'sd' if what == 'std' else what}" for name, what in summary]
    caption = f"State '{state}': mean ± SD over its segments. Blinks are counts in a segment."
    return Exhibit(summary.rename_axis("subject").reset_index(), caption, shown=shown)
