"""What the study's figures and tables share: picking a phase, naming people, writing cells."""

from collections.abc import Sequence
from math import floor, log10

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vigilance.errors import NotPossible
from vigilance.report.exhibit import Results
from vigilance.report.words import MISSING, number

MEASURE_NAMES = {
    "n100_amplitude_uv": "N100 amplitude (µV)",
    "n100_latency_ms": "N100 latency (ms)",
    "p300_amplitude_uv": "P300 amplitude (µV)",
    "p300_latency_ms": "P300 latency (ms)",
    "rt_mean_ms": "Mean reaction time (ms)",
}


def load(results: Results, name: str) -> pd.DataFrame:
    """A table with a `person` column, which names the session where someone has several."""
    table = results.table(name)
    several = (results.table("phases.tsv").groupby("subject")["session"].nunique() > 1).any()
    sessions = ", session " + table["session"].astype(str) if several else ""
    return table.assign(person=table["subject"].astype(str) + sessions)


def of_phase(results: Results, name: str, phase: int) -> tuple[str, pd.DataFrame]:
    """The name of the first or second state with stimuli, and its rows of a table."""
    with_stimuli = set(results.table("phases.tsv")["state"])
    states = [state for state in results.settings["states"] if state in with_stimuli]
    if phase >= len(states):
        raise NotPossible("there is one phase; each entry of `states` that has stimuli is a phase")
    table = load(results, name)
    return states[phase], table[table["state"] == states[phase]]


def fixed(value: float, digits: int = 1) -> str:
    return MISSING if pd.isna(value) else f"{value:z.{digits}f}"


def plus_minus(values: Sequence[float], spreads: Sequence[float], digits: int = 1) -> list[str]:
    return [
        fixed(value, digits) + ("" if pd.isna(spread) else f"\u00a0±\u00a0{spread:.{digits}f}")
        for value, spread in zip(values, spreads, strict=True)
    ]


def estimate_text(row: pd.Series) -> str:
    """A test's estimate with its interval and p, or why there is none."""
    if pd.isna(row["p"]):
        return str(row["note"])
    # Two digits of the interval's width, which is all that the estimate is good for.
    digits = max(1 - floor(log10(row["estimate_high"] - row["estimate_low"])), 0)
    value, low, high = (fixed(row[f"estimate{end}"], digits) for end in ("", "_low", "_high"))
    return f"{value} [{low},\u00a0{high}], p\u00a0=\u00a0{number(row['p'], 2)}"


def legend_below(figure: Figure, ax: Axes, columns: int = 6) -> None:
    """Each label once."""
    handles = dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True))
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=columns)
