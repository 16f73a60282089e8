"""Test my classifier: does its score hold on a new day and on a new person?

python examples/my_classifier.py [SOURCE]

SOURCE is a name in the registry, such as eegmat. Without it, the data is SIMULATED.
"""

import sys

from pyriemann.classification import MDM
from pyriemann.estimation import Covariances
from sklearn.pipeline import make_pipeline

import vigilance

if len(sys.argv) > 1:
    data = vigilance.load(sys.argv[1])
else:
    data = vigilance.load("simulated-fusion", simulation={"people": 3, "minutes": 2})

mine = make_pipeline(Covariances("oas"), MDM(metric="logeuclid"))
result = vigilance.evaluate({"mine": mine, "baseline": "band_power"}, data.windows(length=4))
print(result)
print("The report is", result.report("my-classifier"))
