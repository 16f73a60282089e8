"""Ratings of people who come rested to a dull task, as BIDS phenotype tables.

The sizes are round numbers. At effect size 0 every item has the same mean.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from vigilance.io.atomic import write_json
from vigilance.io.phenotype import load_scale
from vigilance.io.tsv import write_tsv
from vigilance.seeds import rng_for

# How far each item's mean lies from the middle of its scale, as a share of the scale.
SHIFTS = {
    "gva": {"alert": 0.2, "effort": -0.2, "weary": -0.2, "sleepy": -0.2}
    | {"happy": 0.2, "calm": 0.2, "sad": -0.3, "tense": -0.3},
    "vas": {"mood_before": 0.2, "mood_after": 0.0},
    "nasa_tlx": {"mental_demand": 0.2, "physical_demand": -0.2, "performance": 0.1},
}
PERSON_SD, ITEM_SD = 0.08, 0.1


def simulate_ratings(
    name: str, subjects: Sequence[str], seed: int, effect_size: float
) -> pd.DataFrame:
    scale = load_scale(name)
    means = 0.5 + effect_size * np.array([SHIFTS[name].get(item, 0) for item in scale.items])
    rows = []
    for subject in subjects:
        rng = rng_for(seed, "ratings", subject, name)
        shares = np.clip(rng.normal(means + rng.normal(0, PERSON_SD), ITEM_SD), 0, 1)
        rows.append([f"sub-{subject}", *np.round(scale.low + shares * (scale.high - scale.low), 1)])
    return pd.DataFrame(rows, columns=["participant_id", *scale.items])


def write_questionnaires(
    folder: Path, subjects: Sequence[str], seed: int, effect_size: float
) -> None:
    for name in SHIFTS:
        scale = load_scale(name)
        write_tsv(simulate_ratings(name, subjects, seed, effect_size), folder / f"{name}.tsv")
        limits = {"Minimum": scale.low, "Maximum": scale.high}
        sidecar = {"MeasurementToolMetadata": {"Description": f"{scale.title} (simulated)"}} | {
            item: {"Description": f"Rating of '{item}'"} | limits for item in scale.items
        }
        write_json(sidecar, folder / f"{name}.json")
