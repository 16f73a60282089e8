"""The table of measures, as each analysis needs it."""

import pandas as pd

from vigilance.studies.multimodal_alertness.measures import MEASURES, PHYSIOLOGY, TESTS
from vigilance.studies.multimodal_alertness.metric import share_of_own_maximum

# The paper's Table V shows these as shares of a maximum.
NORMALISED = [*PHYSIOLOGY, *TESTS]


def present(measures: pd.DataFrame, names: list[str] = MEASURES) -> list[str]:
    return [name for name in names if measures[name].notna().any()]


def normalised(measures: pd.DataFrame) -> pd.DataFrame:
    return measures.assign(**share_of_own_maximum(measures, NORMALISED))


def stage_means(measures: pd.DataFrame) -> pd.DataFrame:
    """By stage number, the means over the people who reached it: the paper's unit of analysis."""
    return normalised(measures).groupby("stage_number")[MEASURES].mean().astype(float)


def stage_names(measures: pd.DataFrame) -> pd.Series:
    return measures.groupby("stage_number")["stage"].first().astype(str)


def common_stages(measures: pd.DataFrame) -> list[int]:
    """The stages that everyone finished. Someone with a single stage does not count."""
    staying = measures[measures["subject"].duplicated(keep=False)]
    people = staying.groupby("stage_number")["subject"].nunique()
    return people.index[people == staying["subject"].nunique()].tolist()


def by_person(measures: pd.DataFrame, name: str) -> pd.DataFrame:
    """One measure, with a row for each person and a column for each stage number."""
    return measures.pivot(index="subject", columns="stage_number", values=name).astype(float)
