"""Label by reaction time: does the EEG before a stimulus tell a slow response from a fast one?

python examples/reaction_times.py [BIDS_FOLDER]

Its events must name each `target` and `response`. Without a folder, the data is SIMULATED.
"""

import sys

import vigilance

labels = {
    "trials": {"stimulus": "target", "response": "response", "rule": "thirds"},
    "states": {"fast": {"response": "fast"}, "slow": {"response": "slow"}},
}
if len(sys.argv) > 1:
    data = vigilance.load(sys.argv[1], **labels)
else:
    data = vigilance.load("simulated-mackworth", simulation={"people": 2, "minutes": 3}, **labels)

windows = data.windows(length=2)  # the two seconds before each stimulus
print(windows)
print(vigilance.evaluate("band_power", windows, permutations=19))
