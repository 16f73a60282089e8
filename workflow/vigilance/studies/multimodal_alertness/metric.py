"""The paper's metric M_a (Eq. 24-29), which rises as alertness falls."""

import pandas as pd

from vigilance.studies.multimodal_alertness.measures import METRIC, MODALITIES, PHYSIOLOGY


def share_of_own_maximum(measures: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Each value over the largest that its person reached in any stage."""
    values = measures[columns].astype(float)
    return values / values.groupby(measures["subject"]).transform("max")


def with_metric(measures: pd.DataFrame, weights: dict[str, float], rescale: str) -> pd.DataFrame:
    """Add M_a, and the `modalities` that made it. The weights of those present sum to 1.

    With `rescale` = person, a modality that one of a person's stages lacks is used in none.
    """
    terms = share_of_own_maximum(measures, PHYSIOLOGY)
    terms[["psv", "vur"]] = 1 - terms[["psv", "vur"]]
    present = terms.notna() & (pd.Series(weights)[PHYSIOLOGY] > 0)
    if rescale == "person":
        unmeasured = ~present.any(axis=1)
        present &= present.apply(unmeasured.__or__).groupby(measures["subject"]).transform("all")
    used = present * pd.Series(weights)[PHYSIOLOGY]
    metric = (terms * used).sum(axis=1) / used.sum(axis=1).where(present.any(axis=1))
    modalities = [
        ", ".join(MODALITIES[name] for name in PHYSIOLOGY if row[name]) or "none"
        for row in present.to_dict("records")
    ]
    return measures.assign(**{METRIC: metric, "modalities": modalities})
