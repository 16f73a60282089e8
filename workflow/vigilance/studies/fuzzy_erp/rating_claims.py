"""What the paper prints about its questionnaires (Section 3.1), recomputed."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import chain

import numpy as np
import pandas as pd
from scipy import stats

from vigilance.audit.claim import Claim, check, derived
from vigilance.audit.paper import Paper
from vigilance.audit.rounding import Formula
from vigilance.audit.summaries import paired_p
from vigilance.features.questionnaires import score_items
from vigilance.io.phenotype import load_scale
from vigilance.stats.anova import one_way_anova_from_summary, tukey_from_summary
from vigilance.stats.results import Result

_SCALES = {"vigor": "gva", "affect": "gva", "workload": "nasa_tlx"}


def claims(paper: Paper) -> Iterator[Claim]:
    for score in _SCALES:
        yield from chain(_score(paper, score), _anova(paper, score), _pairs(paper, score))
    people = int(paper["people"])
    yield paper.check(
        "mood_p",
        f"p of the change in mood, from t({people - 1}) = {paper['mood_t']}",
        paired_p(lambda t: (t, np.sqrt(people)), people, paper["mood_t"]),
    )
    yield paper.unchecked("mood_t", "t of the change in mood", "The ratings are not printed.")


def tukey_of(paper: Paper, score: str) -> list[Result]:
    rows = tuple(_items(paper, score).astype(float).itertuples(name=None))
    return _tukey(rows, int(paper["people"]), score)


@cache
def _tukey(rows: tuple[tuple[str, float, float], ...], people: int, score: str) -> list[Result]:
    """Slow, and wanted by both the claims and the figures."""
    means, sds = ({row[0]: float(row[column]) for row in rows} for column in (1, 2))
    return tukey_from_summary(means, sds, people, score)


def _items(paper: Paper, score: str) -> pd.DataFrame:
    return pd.DataFrame.from_dict(paper["items"][score], orient="index", columns=["mean", "sd"])


def _score(paper: Paper, score: str) -> Iterator[Claim]:
    """The scores are linear in the items, so the score of the means is the mean of the scores."""
    means, scale = _items(paper, score)["mean"], load_scale(_SCALES[score])

    def scored(*values: float) -> float:
        ratings = pd.DataFrame([values], columns=means.index).reindex(columns=list(scale.items))
        return score_items(ratings, _SCALES[score]).at[0, score]

    found, definition = Formula(scored, *means), scale.scores[score]
    why = "This is the unweighted mean. The paper may use the weighted one; it prints no weights."
    if definition.reversed:
        flipped = len(definition.reversed) / len(definition.items)
        unscaled = found.value / definition.factor + flipped * (100 - scale.high)
        why = (
            "Monk's formula takes ratings from 0 to 100, and the printed ones run to 10. Without "
            f"rescaling them it gives {unscaled:.2f}, which is nearer."
        )
    yield paper.check(score, f"mean {score}, from the means of its items", found, why=why)
    yield paper.unchecked(f"{score}_sd", f"SD of {score}", "It takes each person's ratings.")


def _anova(paper: Paper, score: str) -> Iterator[Claim]:
    items = _items(paper, score)

    def anova(*summary: float) -> Result:
        means, sds = (pd.Series(half, items.index) for half in np.reshape(summary, (2, -1)))
        return one_way_anova_from_summary(means, sds, int(paper["people"]), score, "items")

    cells = [*items["mean"], *items["sd"]]
    result, what = anova(*map(float, cells)), f"the ANOVA between the items of {score}"
    yield paper.check(
        "anova_p", f"p of {what}", Formula(lambda *given: anova(*given).p, *cells, value=result.p)
    )
    yield derived(
        f"{paper.places['anova_p']}: F({result.df1}, {result.df2}) of {what}",
        result.statistic,
        "One-way, as published. The same people rated every item, which calls for the "
        "repeated-measures test; that takes each person's ratings.",
    )


def _pairs(paper: Paper, score: str) -> Iterator[Claim]:
    items, results = _items(paper, score), {r.contrast: r for r in tukey_of(paper, score)}
    for pair, stated in paper["tukey_p"][score].items():
        result, means = results[pair], items.loc[pair.split(" - "), "mean"]
        yield check(
            f"{paper.places['tukey_p']}: Tukey's p for {pair.replace('_', ' ')}",
            stated,
            Formula(partial(_pair_p, result), *means, *items["sd"], value=result.p),
            why="Software that shows three decimals would print it as 0.001.",
        )


def _pair_p(result: Result, first: float, second: float, *sds: float) -> float:
    """One pair's p alone: repeating the whole test for each rounded input would take seconds."""
    q = abs(first - second) / np.sqrt(np.mean(np.square(sds)) / (result.n / 2))
    return float(stats.studentized_range.sf(q, result.df1, result.df2))
