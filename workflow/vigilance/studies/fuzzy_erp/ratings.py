"""The questionnaires of the people whom the study analyses."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from vigilance.features.questionnaires import score_questionnaire
from vigilance.io.phenotype import SCALES, find_tables, load_scale


def collect(
    files: Sequence[Path], everyone: Sequence[str], analysed: Sequence[str]
) -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
    """By scale, each person's items and scores (no rows if it is absent); and the warnings."""
    found, tables, warnings = find_tables(files), {}, []
    for name in SCALES:
        scale = load_scale(name)
        tables[name] = pd.DataFrame(columns=["subject", *scale.items, *scale.scores])
        if name in found:
            scored = score_questionnaire(found[name], name, everyone)
            table = scored.items.join(scored.scores).reset_index()
            tables[name] = table[table["subject"].isin(analysed)]
            warnings += [(name, warning) for warning in scored.warnings]
    return tables, pd.DataFrame(warnings, columns=["scale", "warning"])


def why_absent(name: str) -> str:
    return f"there are no ratings; they go in phenotype/{name}.tsv of the BIDS folder"


def items_of(ratings: pd.DataFrame, name: str, score: str) -> pd.DataFrame:
    """People × the items that make up one score."""
    return ratings.set_index("subject")[list(load_scale(name).scores[score].items)]
