"""One-sided permutation tests that move whole people, never their single observations."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import permutations, product
from math import factorial, prod

import numpy as np

from vigilance.names import SIGNIFICANT
from vigilance.stats.results import Result

# With this many, all arrangements but one are still over 95 %.
FEWEST_TO_REVERSE, FEWEST_TO_EXCHANGE = 5, 4
# Up to this many arrangements are all tried; of more, this many are drawn.
ARRANGEMENTS = 10_000
_SEED = 0  # fixed, so that a table always has the same p
_TIE = 1e-9


def reversal_test(
    people: int, statistic: Callable[[np.ndarray], np.ndarray], result: Result
) -> Result:
    """Is the statistic larger than with some people's effects reversed?

    `statistic` takes signs, arrangement by person, and gives a value for each arrangement.
    """
    result = replace(result, n=people)
    if people < FEWEST_TO_REVERSE:
        return result.not_possible(f"needs {FEWEST_TO_REVERSE} people, has {people}")
    if 2**people <= ARRANGEMENTS:
        signs = np.array(list(product([1, -1], repeat=people)))
    else:
        signs = np.random.default_rng(_SEED).choice([1, -1], (ARRANGEMENTS, people))
        signs[0] = 1
    return _ranked(statistic(signs), result)


def sign_flip_test(effects: Sequence[float] | np.ndarray, measure: str, contrast: str) -> Result:
    """Is the mean of one effect for each person above 0?"""
    values = np.asarray(effects, float)
    result = Result("sign flips of whole people", measure, contrast)
    return reversal_test(len(values), lambda signs: signs @ values / len(values), result)


def exchange_test(fits: Sequence[np.ndarray], measure: str, contrast: str) -> Result:
    """Do people's measurements fit their own outcomes better than each other's?

    Each square matrix is a group of people who can be exchanged, and holds how well the row's
    measurements fit the column's outcomes. The statistic is the sum of the diagonals.
    """
    sizes = [len(fit) for fit in fits]
    result = Result("exchange of whole people", measure, contrast, n=sum(sizes))
    count = prod(map(factorial, sizes))
    if count * SIGNIFICANT < 1:
        return result.not_possible(f"needs {FEWEST_TO_EXCHANGE} people with the same phases")
    if count <= ARRANGEMENTS:
        every = product(*(permutations(range(size)) for size in sizes))
        orders = [np.array(group) for group in zip(*every, strict=True)]
    else:
        rng = np.random.default_rng(_SEED)
        orders = [np.tile(np.arange(size), (ARRANGEMENTS, 1)) for size in sizes]
        for order in orders:
            order[1:] = rng.permuted(order[1:], axis=1)
    sums = [
        fit[order, range(len(fit))].sum(axis=1) for fit, order in zip(fits, orders, strict=True)
    ]
    return _ranked(np.sum(sums, axis=0), result)


def _ranked(values: np.ndarray, result: Result) -> Result:
    """The first value is that of the data as they are."""
    p = float(np.mean(values >= values[0] - _TIE * np.abs(values).max()))
    tested = replace(result, statistic=float(values[0]), p=p, p_adjusted=p)
    return tested.noting(f"one-sided, among {len(values)} arrangements")
