"""What the page says first: within a person, and then the paper's agreement of levels."""

from math import isnan

import pandas as pd

from vigilance.names import SIGNIFICANT
from vigilance.report.words import counted, p_is, percent
from vigilance.stats.permutation import FEWEST_TO_EXCHANGE, FEWEST_TO_REVERSE
from vigilance.studies.fuzzy_erp import tests
from vigilance.studies.fuzzy_erp.validation import LEVELS, compared, why_not_compared


def verdict(validation: pd.DataFrame) -> str:
    table = compared(validation)
    if table.empty:
        return f"The rules cannot be validated here, since {why_not_compared(validation)}."
    return f"{_within_a_person(table)} {_agreement(table)}"


def _within_a_person(table: pd.DataFrame) -> str:
    r, reversed_, exchanged = tests.within_people(table)
    if isnan(r.effect_size):
        return "Judging the rules within a person takes phases between which both measures change."
    size = f"r = {r.effect_size:z.2f}"
    if reversed_.p <= SIGNIFICANT:
        found = f"Within a person, vigilance follows accuracy ({size}, {p_is(reversed_.p)})"
        if exchanged.p <= SIGNIFICANT:
            return f"{found}, beyond what the order of the phases does to everyone."
        return f"{found}, though the order of the phases could be the cause."
    if r.effect_size < 0 and reversed_.p > 1 - SIGNIFICANT / 2:
        return f"Within a person, vigilance moves against accuracy ({size})."
    grounds = p_is(reversed_.p)
    if isnan(reversed_.p):
        grounds = (
            f"both change in {counted(reversed_.n, 'person', 'people')}, and a test needs "
            f"{FEWEST_TO_REVERSE}"
        )
    return (
        f"Within a person, this data cannot tell whether vigilance follows accuracy "
        f"({size}; {grounds})."
    )


def _agreement(table: pd.DataFrame) -> str:
    agrees = table["vigilance_level"] == table["accuracy_level"]
    always_high = (table["accuracy_level"] == LEVELS[-1]).mean()
    return (
        f"Vigilance and accuracy have the same level in {agrees.sum()} of "
        f"{counted(len(table), 'phase')} ({percent(agrees.mean(), 0)}), and always answering "
        f'"high" gives {percent(always_high, 0)}: {_against_other_people(table)}.'
    )


def _against_other_people(table: pd.DataFrame) -> str:
    (test,) = tests.agreement(table)
    if isnan(test.p):
        return f"a test needs {FEWEST_TO_EXCHANGE} people with the same phases"
    if (table.groupby("state")["accuracy_level"].nunique() == 1).all():
        return "in each phase everyone's accuracy has one level, so there is nobody to tell apart"
    if test.p <= SIGNIFICANT:
        return f"a person's own vigilance fits better than other people's ({p_is(test.p)})"
    return (
        "this data cannot tell whether a person's own vigilance fits better than other people's "
        f"({p_is(test.p)})"
    )
