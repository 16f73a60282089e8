"""The paper's printed numbers, recomputed from one another."""

from collections.abc import Iterator
from operator import add, truediv

import pandas as pd

from vigilance.audit.claim import Claim, check, derived
from vigilance.audit.paper import Paper, numbers
from vigilance.audit.rounding import Formula, exact, printed
from vigilance.audit.summaries import mean, sd
from vigilance.stats.anova import one_way_anova
from vigilance.stats.results import Result
from vigilance.studies.theta_threshold.tests import conditions

CONDITIONS = ["Instructed", "Natural"]
_CONFUSIONS = {"Table 2": "first_confusion", "Table 3": "second_confusion"}


def claims(paper: Paper) -> Iterator[Claim]:
    for part in (_combined, _summary_rows, _t_test, _windows, _confusions, _errors):
        yield from part(paper)


def sessions_of(paper: Paper) -> pd.DataFrame:
    return paper.table("session_accuracy").drop(index=["Average", "STD"])


def _combined(paper: Paper) -> Iterator[Claim]:
    for session, (*both, combined) in sessions_of(paper).iterrows():
        yield check(f"Table 1, {session}: combined accuracy (%)", combined, Formula(mean, *both))


def _summary_rows(paper: Paper) -> Iterator[Claim]:
    table, sessions = paper.table("session_accuracy"), sessions_of(paper)
    pooled = numbers(sessions[CONDITIONS]).to_numpy().ravel()
    why = (
        f"The {len(pooled)} accuracies of both conditions together have an SD of {sd(*pooled):.2f}."
    )
    for name, cells in sessions.items():
        place = f"Table 1, {name}"
        yield check(f"{place}: mean (%)", table.at["Average", name], Formula(mean, *cells))
        yield check(f"{place}: SD (%)", table.at["STD", name], Formula(sd, *cells), why=why)
    for name in CONDITIONS:
        what = f"mean accuracy, {name.lower()} (%)"
        yield paper.check(name.lower(), what, Formula(mean, *sessions[name]))


def _t_test(paper: Paper) -> Iterator[Claim]:
    cells = sessions_of(paper)[CONDITIONS].stack()

    def tests(*accuracies: float) -> list[Result]:
        rows = [(*session.split("-"), condition) for session, condition in cells.index]
        table = pd.DataFrame(rows, columns=["subject", "session", "condition"])
        return conditions(table.assign(accuracy=accuracies))

    sessions, people = tests(*numbers(cells))
    # Of two groups, the one-way ANOVA is the unpaired t test.
    unpaired = one_way_anova(numbers(cells).unstack(), "accuracy", "")
    yield paper.check(
        "p",
        "p of the t test between the conditions",
        Formula(lambda *accuracies: tests(*accuracies)[0].p, *cells, value=sessions.p),
        note=f"The paper does not name the test. This is the paired one, t({sessions.df1:g}) = "
        f"{sessions.statistic:.3f}.",
    )
    yield derived("Section 4: t of the paired test", sessions.statistic, "Instructed less natural.")
    yield derived("Section 4: p of the unpaired t test", unpaired.p, "With equal variances.")
    yield derived(
        "Section 4: p of the paired t test over people",
        people.p,
        f"The {sessions.n} sessions come from {people.n} people, so they are not independent.",
    )


def _windows(paper: Paper) -> Iterator[Claim]:
    window = paper.number("window_seconds")
    baseline = paper.number("baseline_seconds") / window
    yield paper.check_count("baseline_windows", "windows in the baseline", baseline)

    stated = round(paper.number("scored_seconds") / window)
    cells = [printed(cell) for cell in sessions_of(paper)[CONDITIONS].to_numpy().ravel()]

    def fitting(windows: int) -> int:
        nearest = (100 * round(cell.value / 100 * windows) / windows for cell in cells)
        return sum(cell.admits(share, share) for cell, share in zip(cells, nearest, strict=True))

    best = max(range(1, 2 * stated), key=fitting)
    yield check(
        "Section 3.2: scored windows that the text implies, against the count that fits Table 1",
        exact(stated),
        best,
        f"Of the {len(cells)} accuracies, {fitting(best)} are multiples of 1/{best} and "
        f"{fitting(stated)} of 1/{stated}.",
        why="The sessions may have run longer, or some baseline windows may have been scored.",
    )
    yield paper.unchecked(
        "factor",
        "the factor that gives the best accuracy",
        "It takes the recordings. The paper chose it on a few sessions, and does not say whether "
        "Table 1 includes them.",
    )


def _confusions(paper: Paper) -> Iterator[Claim]:
    for place, name in _CONFUSIONS.items():
        table = paper.table(name)
        for state, cells in table.iterrows():
            yield check(
                f"{place}: sum of the row for eyes {state.lower()}, which as shares of an actual "
                "state make 100 (%)",
                exact(100),
                Formula(add, *cells),
                why="The axes' labels may be swapped: the text reads the columns as actual states.",
            )
        for column, cells in table.items():
            claim = f"{place}: sum of the column '{column}', if it is an actual state (%)"
            yield check(claim, exact(100), Formula(add, *cells))
        yield derived(
            f"{place}: balanced accuracy (%)",
            numbers(table).to_numpy().diagonal().mean(),
            "The mean of the diagonal, with the columns read as actual states.",
        )


def _errors(paper: Paper) -> Iterator[Claim]:
    instructed, natural = (paper.table(name).iloc[1, 0] for name in _CONFUSIONS.values())
    what = "closed eyes taken for open"
    yield paper.check("instructed_errors", f"{what}, instructed (%)", Formula(float, instructed))
    yield paper.check("natural_errors", f"{what}, natural (%)", Formula(float, natural))
    yield paper.check(
        "error_ratio", f"{what}, natural over instructed", Formula(truediv, natural, instructed)
    )
