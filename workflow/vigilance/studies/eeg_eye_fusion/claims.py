"""The paper's printed numbers, recomputed from one another."""

from collections.abc import Iterator

import pandas as pd

from vigilance.audit.claim import AGREES, DIFFERS, Claim, check, derived, unchecked
from vigilance.audit.paper import Paper, numbers
from vigilance.audit.rounding import Formula, printed
from vigilance.audit.summaries import mean, paired_p

EEG, EYES, FUSED, REGIONS = "Table 1", "Table 2", "Table 4", "Table 5"
ALL_EYE_FEATURES = "All features"
_LOST = "–"


def claims(paper: Paper) -> Iterator[Claim]:
    for part in (_accuracies, _quoted, _t_tests, _design):
        yield from part(paper)


def scores_of(paper: Paper) -> pd.DataFrame:
    """As text, a row for each classifier: its three scores, and the SD of its accuracy."""
    regions = paper.table("region_scores")
    regions.index = regions.index.to_series().replace("", None).ffill()
    by_region = regions.set_index("Measure", append=True).stack().unstack("Measure", sort=False)
    by_region.index = [f"{region}, {band}" for region, band in by_region.index]
    tables = {
        EEG: paper.table("band_scores").T,
        EYES: paper.table("eye_scores"),
        FUSED: paper.table("fusion_scores").T,
        REGIONS: by_region,
    }
    cells = pd.concat(tables, names=["table", "classifier"])
    spread = cells["Accuracy"].map(lambda cell: cell.partition("±")[2])
    return cells.map(lambda cell: cell.partition("±")[0]).assign(SD=spread)


def _accuracies(paper: Paper) -> Iterator[Claim]:
    """Both states last five minutes, so accuracy is the mean of sensitivity and specificity."""
    for (place, name), row in scores_of(paper).iterrows():
        claim = f"{place}, {name}: accuracy, as the mean of sensitivity and specificity (%)"
        implied = 2 * float(row["Accuracy"]) - float(row["Sensitivity"])
        if row["Specificity"] == _LOST:
            reason = f"Our copy of the paper lacks the specificity, which would be {implied:.1f}."
            yield unchecked(claim, row["Accuracy"], reason)
            continue
        yield check(
            claim,
            row["Accuracy"],
            Formula(mean, row["Sensitivity"], row["Specificity"]),
            why=f"A specificity of {implied:.1f} in place of {row['Specificity']} would fit. "
            "A cell may be misprinted, or the states may have unequal numbers of windows.",
        )


def _quoted(paper: Paper) -> Iterator[Claim]:
    """What the text says of the tables."""
    cells = scores_of(paper)["Accuracy"]
    accuracy = numbers(cells)
    ranked = {
        "best_band": (f"highest accuracy in {EEG}", accuracy[EEG], 1),
        "best_eye_feature": (
            f"highest accuracy of one feature in {EYES}",
            accuracy[EYES].drop(ALL_EYE_FEATURES),
            1,
        ),
        "best_whole_scalp": (f"highest accuracy in {FUSED}", accuracy[FUSED], 1),
        "best_region": (f"highest accuracy in {REGIONS}", accuracy[REGIONS], 1),
        "second_region": (f"second highest accuracy in {REGIONS}", accuracy[REGIONS], 2),
    }
    for key, (what, values, rank) in ranked.items():
        value = values.nlargest(rank).iloc[-1]
        yield paper.check(
            key,
            f"{what} (%)",
            value,
            note=f"In the table: {' and '.join(values.index[values == value])}.",
            why="The text may mean the next best region on the right side, or that cell may be "
            "misprinted.",
        )
    yield check(
        f"{EEG}, Delta: accuracy, against the {paper['delta_alone']} of the abstract (%)",
        cells[EEG, "Delta"],
        Formula(float, paper["delta_alone"]),
    )
    regions, whole = accuracy[REGIONS], accuracy[FUSED]
    above = sum(value > whole[name.split(", ")[1]] for name, value in regions.items())
    yield derived(
        f"{REGIONS}: accuracies above that of the whole scalp in the same band",
        above,
        f"Of {len(regions)}. The best of many was picked on the scores that are reported.",
    )


def _t_tests(paper: Paper) -> Iterator[Claim]:
    """The SD of paired differences lies between the difference and the sum of the two SDs."""
    scores, people = scores_of(paper)[["Accuracy", "SD"]], int(paper["people"])

    def p_if(correlation: int, band: str) -> Formula:
        def gain(eeg: float, eeg_sd: float, fused: float, fused_sd: float) -> tuple[float, float]:
            return fused - eeg, abs(eeg_sd - correlation * fused_sd)

        return paired_p(gain, people, *scores.loc[(EEG, band)], *scores.loc[(FUSED, band)])

    for band, stated in paper["fusion_p"].items():
        claim = f"{paper.places['fusion_p']}, {band}: p of fusion against EEG alone"
        least, most = p_if(1, band), p_if(-1, band)
        note = (
            f"The printed means and SDs, read as those of {people} people, allow p from "
            f"{least.value:.4f} to {most.value:.4f}, depending on how the scores pair up."
        )
        ends = [check(claim, stated, end, note) for end in (least, most)]
        if all(end.verdict == AGREES for end in ends):
            yield ends[-1]
        elif not printed(stated).admits(least.range[0], most.range[1]):
            yield next(end for end in ends if end.verdict == DIFFERS)
        elif printed(stated).admits(least.value, most.value):
            yield unchecked(claim, stated, note)
        else:
            yield unchecked(claim, stated, f"{note} Their rounding just admits the printed value.")


def _design(paper: Paper) -> Iterator[Claim]:
    channels = paper.number("electrodes") - len(paper["references"])
    yield paper.check_count("eeg_features", "EEG features, as electrodes less references", channels)
    yield paper.check_count(
        "fused_features",
        "size of the fused vector, by Eq. 12",
        2 * min(channels, paper.number("eye_features")),
        why="Eq. 12 joins the variates of both signals. The text may count pairs of variates.",
    )
    correlations = numbers(paper.table("region_correlations")).to_numpy()
    yield unchecked(
        "Table 3: the canonical correlations",
        f"{correlations.min()} to {correlations.max()}",
        "They take the recordings.",
    )
    scores = numbers(scores_of(paper)[["Accuracy", "SD"]])
    regions, alone = scores.loc[REGIONS], scores.loc[EEG]
    yield unchecked(
        f"{REGIONS}: the accuracy of fusion in every region (%)",
        f"{regions['Accuracy'].min()} to {regions['Accuracy'].max()}",
        f"It takes the recordings. The SDs are {regions['SD'].min()} to {regions['SD'].max()}, "
        f"against {alone['SD'].min()} to {alone['SD'].max()} for EEG alone, though the fused "
        "features are linear in the inputs. Fitting CCA to each state apart can give such "
        "scores, as the study's control shows; the paper does not say that this was done.",
    )
