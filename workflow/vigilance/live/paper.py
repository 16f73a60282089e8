"""The theta paper's session. Light: the command's --help needs it."""

TASKS = {"cued": "instructed", "tagged": "natural"}  # each protocol's name in the paper's Table 1
PLAIN_TASK = "monitor"
DURATION_SECONDS = 150  # after the baseline
CUE_SECONDS = 30  # assumed: the paper says only that the intervals are regular
