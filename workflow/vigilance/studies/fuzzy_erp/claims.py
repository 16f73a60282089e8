"""The paper's printed numbers, recomputed from one another."""

from collections.abc import Iterator
from math import prod

import pandas as pd

from vigilance.audit.claim import Claim, check, derived, in_favour, unchecked
from vigilance.audit.paper import Paper, numbers
from vigilance.audit.rounding import exact, printed
from vigilance.audit.summaries import sd
from vigilance.config.schema import with_defaults
from vigilance.models.fuzzy_system import load_system
from vigilance.project import SCHEMAS, read_yaml
from vigilance.studies.fuzzy_erp import rating_claims
from vigilance.studies.fuzzy_erp.tests import correlation, kappa, within_people
from vigilance.studies.fuzzy_erp.validation import LEVELS, with_levels

PHASES = {"first": "phase I", "second": "phase II"}
_TABLES = {"first": ("Table 2", "Table 4"), "second": ("Table 3", "Table 5")}


def claims(paper: Paper) -> Iterator[Claim]:
    table_6 = (_support, _agreement, _levels)
    for part in (*table_6, _segments, rating_claims.claims, _discussion, _trials, _model):
        yield from part(paper)


def validation_of(paper: Paper) -> pd.DataFrame:
    """Table 6, a row for each person and phase, with the printed levels and the study's own."""
    table = paper.table("agreement")
    columns = ["vigilance", "printed_vigilance_level", "printed_accuracy", "printed_accuracy_level"]
    halves = (table.iloc[:, :4], table.iloc[:, 4:])
    rows = pd.concat(
        {phase: half.set_axis(columns, axis=1) for phase, half in zip(PHASES, halves, strict=True)},
        names=["state", "subject"],
    ).map(str.lower)
    rows = rows.assign(
        vigilance=numbers(rows["vigilance"]), accuracy=numbers(rows["printed_accuracy"]) / 100
    )
    schema = read_yaml(SCHEMAS / "studies" / "fuzzy_erp.yaml")["properties"]["model"]
    return with_levels(rows.reset_index(), with_defaults({}, schema))


def _support(paper: Paper) -> Iterator[Claim]:
    table = validation_of(paper)
    (r, reversed_, exchanged), (levels,) = within_people(table), kappa(table)
    yield in_favour(
        "Table 6: within a person, r of vigilance with accuracy",
        r.effect_size,
        f"Over {r.n} people's two phases; 95 % interval {r.ci_low:.2f} to {r.ci_high:.2f}.",
    )
    yield in_favour(
        "Table 6: p of the correlation within a person",
        r.p,
        f"Permuting whole people gives a one-sided p of {reversed_.p:.3f}, and of "
        f"{exchanged.p:.3f} beyond what the order of the phases does to everyone.",
    )
    yield in_favour(
        "Table 6: Cohen's kappa of the levels",
        levels.effect_size,
        f"By the paper's bands; 95 % interval {levels.ci_low:.2f} to {levels.ci_high:.2f}. Any "
        "constant answer has 0.",
    )
    agrees = (table["vigilance_level"] == table["accuracy_level"]).groupby(table["accuracy_level"])
    yield in_favour(
        "Table 6: balanced agreement, with each level of accuracy counting equally (%)",
        100 * agrees.mean().mean(),
        f"By the paper's bands. A constant answer has {100 / agrees.ngroups:.0f} at most.",
    )


def _agreement(paper: Paper) -> Iterator[Claim]:
    table = validation_of(paper)
    yield paper.check(
        "agreement",
        "agreement of vigilance with accuracy, by the levels printed in Table 6 (%)",
        100 * (table["printed_vigilance_level"] == table["printed_accuracy_level"]).mean(),
    )
    yield paper.check(
        "agreement",
        "agreement of vigilance with accuracy, by the section's own bands (%)",
        100 * (table["vigilance_level"] == table["accuracy_level"]).mean(),
        why="Not every accuracy in Table 6 has the level of its band.",
    )
    yield derived(
        "Table 6: agreement of always answering 'high' (%)",
        100 * (table["accuracy_level"] == LEVELS[-1]).mean(),
        "By the paper's bands. It is what the model's agreement has to be set against.",
    )
    phases, people = correlation(table)
    yield derived(
        "Table 6: r of vigilance with accuracy",
        phases.statistic,
        f"Over {phases.n} phases. Over {people.n} people, r = {people.statistic:.2f}.",
    )
    yield derived("Table 6: p of that correlation", phases.p, "Each phase counts as a case.")


def _levels(paper: Paper) -> Iterator[Claim]:
    table = validation_of(paper)
    for row in table.itertuples():
        level = row.printed_accuracy_level
        yield check(
            f"Table 6, {row.subject}, {PHASES[row.state]}: accuracy, against the band of its "
            f"level '{level}' (%)",
            paper["accuracy_bands"][level],
            float(row.printed_accuracy),
            why=f"By Section 3.5 it is '{row.accuracy_level}'. It may have been cut to a whole "
            "number first, with the border counted to the lower level.",
        )
    same = (table["vigilance_level"] == table["printed_vigilance_level"]).sum()
    yield unchecked(
        "Table 6: the levels of vigilance",
        ", ".join(table["printed_vigilance_level"].unique()),
        f"The paper gives no borders. The study's, which were read from this table, give the "
        f"printed level in {same} of {len(table)} cases.",
    )


def _segments(paper: Paper) -> Iterator[Claim]:
    """The segments' values lie on the model's grid, so they count as exact."""
    for phase, (place, summary_place) in _TABLES.items():
        table, summary = paper.table(f"{phase}_vigilance"), paper.table(f"{phase}_inputs")
        for person, (*cells, average) in table.iterrows():
            values, spread = list(map(float, cells)), summary.loc[person].iloc[-1]
            average = printed(average, decimals=3)
            why = _one_cell(values, average.value, spread)
            found = sum(values) / len(values)
            yield check(f"{place}, {person}: mean vigilance", average, found, why=why)
            claim = f"{summary_place}, {person}: SD of vigilance, from {place}"
            yield check(claim, printed(spread, decimals=9), sd(*values), why=why)


def _one_cell(values: list[float], average: float, spread: str) -> str:
    """Whether one other value in the row would give both the printed mean and the printed SD."""
    lacking = average * len(values) - sum(values)
    for index, value in enumerate(values):
        mended = sd(*values[:index], value + lacking, *values[index + 1 :])
        if printed(spread).admits(mended, mended):
            return (
                f"Both the mean and the SD would agree if one {value:g} in the row were "
                f"{value + lacking:g}."
            )
    return ""


def _discussion(paper: Paper) -> Iterator[Claim]:
    table = validation_of(paper).set_index(["state", "subject"])
    ranks = table["printed_vigilance_level"].map(LEVELS.index)
    change = ranks["second"] - ranks["first"]
    for verb, sign in (("falls", -1), ("rises", 1)):
        named, found = paper[f"level_{verb}"], change.index[sign * change > 0]
        yield check(
            f"Section 4: how many of {', '.join(named)} have a level that {verb} in phase II",
            exact(len(named)),
            len(set(named) & set(found)),
            why=f"In Table 6 the level {verb} for {', '.join(found)}. A number may be misprinted.",
        )
    person, latency = paper["long_latency"], numbers(paper.table("first_inputs")["P300 latency"])
    yield check(
        f"Section 4: P300 latency of {person} in phase I, called quite high, less the group's "
        "mean in Table 4 (ms)",
        "> 0",
        latency[person] - latency.mean(),
        why=f"{(latency > latency[person]).sum()} of the {len(latency)} people have a longer one. "
        "The text may mean single segments, which are not printed.",
    )


def _trials(paper: Paper) -> Iterator[Claim]:
    for phase, name in PHASES.items():
        trials = 60 * paper.number(f"{phase}_minutes") / paper.number("seconds_per_trial")
        yield paper.check_count(f"{phase}_trials", f"trials in {name}", trials)
    table, whole = validation_of(paper), 0
    for row in table.itertuples():
        trials = paper.number(f"{row.state}_trials")
        nearest = 100 * round(row.accuracy * trials) / trials
        whole += printed(row.printed_accuracy).admits(nearest, nearest)
    yield check(
        "Table 6: accuracies that are a whole number of the phase's trials, as Eq. 4 implies",
        exact(len(table)),
        whole,
        why="They may be means over segments, or rest on other numbers of trials.",
    )


def _model(paper: Paper) -> Iterator[Claim]:
    variables = load_system().variables
    rules = prod(len(variables[name].terms) for name in ("p300", "n100", "blink_interval"))
    yield paper.check_count("rules", "rules, as P300 × N100 × blink terms", rules)
    for key, name, term in (
        ("p300_medium", "p300_amplitude", "medium"),
        ("blink_normal", "blink_interval", "normal"),
    ):
        corners = " ".join(f"{corner:g}" for corner in variables[name].terms[term])
        reason = f"A triangle has three corners. The study reads it as [{corners}]."
        yield paper.unchecked(key, f"the triangle '{term}' of {name.replace('_', ' ')}", reason)
    inputs = pd.concat([paper.table(f"{phase}_inputs") for phase in PHASES])
    yield paper.check(
        "p300_range",
        "range of the P300 amplitude, against the largest mean in Tables 4 and 5 (µV)",
        numbers(inputs["P300 amplitude"]).max(),
        why="No term covers a value beyond the range. Inputs may have been clipped, as they are "
        "in the study.",
    )
    tables = [numbers(paper.table(f"{phase}_vigilance").drop(columns="Mean")) for phase in PHASES]
    values = pd.concat([table.stack() for table in tables])
    # The mean of a triangle's maximum moves from its peak to the middle of its base as it is cut.
    triangles = variables["vigilance"].terms.values()
    spans = [sorted((peak, (left + right) / 2)) for left, peak, right in triangles]
    inside = sum(any(low <= value <= high for low, high in spans) for value in values)
    yield unchecked(
        "Tables 2 and 3: the vigilance of each segment",
        f"{values.min():g} to {values.max():g}",
        f"The segments' inputs are not printed. {inside} of the {len(values)} values lie where "
        "the mean of maximum of one term can fall; a tie between terms could give the others.",
    )
