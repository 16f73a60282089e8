"""Controls that show what a score is made of."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vigilance.evaluation.timeline import STRADDLES, covered_seconds, cut_into_parts


def longest_state(windows: pd.DataFrame, states: Sequence[str]) -> str:
    return max(states, key=lambda state: round(covered_seconds(windows[windows["state"] == state])))


def sham_labels(windows: pd.DataFrame, state: str, count: int) -> np.ndarray:
    """Cut each recording of one state into `count` parts, and call these classes; -1 elsewhere.

    A window across a cut is left out, like one across a real change of state.
    """
    labels = np.full(len(windows), STRADDLES)
    for (_, own), rows in windows.groupby(["recording", "state"]).indices.items():
        if own == state:
            labels[rows] = cut_into_parts(windows.iloc[rows], count)
    return labels


def drift_confound(windows: pd.DataFrame) -> str:
    """Why the design cannot tell drift from vigilance, or '' if it can."""
    orders = set()
    for _, own in windows.sort_values("start").groupby("recording")["state"]:
        orders.add(tuple(own[own != own.shift()]))
    several = {order for order in orders if len(order) > 1}
    if not several:
        return "Each state is its own recording"
    # A recording that lacks a state still follows the order; a state that returns breaks it.
    steps = {(a, b) for order in several for i, a in enumerate(order) for b in order[i + 1 :]}
    return (
        "" if any((b, a) in steps for a, b in steps) else "The states always come in the same order"
    )
