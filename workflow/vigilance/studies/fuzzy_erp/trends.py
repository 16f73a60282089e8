"""Each person's straight line through the segments of a phase."""

import pandas as pd

from vigilance.stats.regression import fit_line, simple_regression
from vigilance.stats.results import result_table
from vigilance.studies.fuzzy_erp.stored import PHASE

PEAK_MEASURES = ("p300_amplitude_uv", "p300_latency_ms", "n100_amplitude_uv", "n100_latency_ms")
MEASURES = (*PEAK_MEASURES, "rt_mean_ms")


def middle_minutes(segments: pd.DataFrame) -> pd.Series:
    return (segments["start_min"] + segments["stop_min"]) / 2


def trend_table(segments: pd.DataFrame) -> pd.DataFrame:
    """Regression results: `estimate` is the slope per minute, and `effect_size` is R²."""
    labels, results, intercepts = [], [], []
    for key, own in segments.groupby(PHASE, sort=False):
        minutes = middle_minutes(own)
        for measure in MEASURES:
            if own[measure].notna().any():
                line = fit_line(minutes, own[measure])
                labels.append(key)
                results.append(simple_regression(minutes, own[measure], measure, "per minute"))
                intercepts.append(line[1] if line else None)
    table = pd.DataFrame(labels, columns=PHASE).join(result_table(results))
    return table.assign(intercept=pd.Series(intercepts, dtype=float))
