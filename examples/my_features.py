"""Check features that I already have: does a high score come from the states, or from drift?

python examples/my_features.py [TABLE.csv]

The table has subject, state, start and stop in seconds, and a column for each feature. Without it,
the features are SIMULATED: they drift, and have nothing to do with the states.
"""

import sys

import numpy as np
import pandas as pd
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import vigilance

if simulated := len(sys.argv) == 1:
    start = np.tile(np.arange(0, 600, 10), 6)
    drifting = np.random.default_rng(0).normal(start[:, None] / 200, 1, (len(start), 3))
    table = pd.DataFrame(drifting, columns=["theta", "alpha", "beta"]).assign(
        subject=np.repeat(range(6), 60),
        state=np.where(start < 300, "alert", "tired"),
        start=start,
        stop=start + 10,
    )
else:
    table = pd.read_csv(sys.argv[1])

meta = table.filter(["subject", "session", "recording", "start", "stop"])
features = table.drop(columns=["state", *meta])
windows = vigilance.Windows(features, table["state"], meta, simulated=simulated)
result = vigilance.evaluate({"lda": LinearDiscriminantAnalysis()}, windows)
print(result)
print(*result.verdicts["evaluation"] + ": " + result.verdicts["reason"], sep="\n")
