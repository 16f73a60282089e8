"""The study's measures by name, in the order of the paper's Table III."""

PHYSIOLOGY = ["alpha", "psv", "vur"]
# Each test's column, and the task label of its table.
TESTS = {"srt": "stroop", "art1": "art1", "art2": "art2", "vrt": "vrt", "lc": "letters"}
RATING, METRIC = "rating", "m_a"
MEASURES = [*PHYSIOLOGY, *TESTS, RATING, METRIC]
ACCURACIES = [f"{test}_accuracy" for test in TESTS]

# As the paper writes them.
SHORT = {name: name.upper() for name in MEASURES} | {"alpha": "Alpha", RATING: "Sub", METRIC: "M_a"}
LONG = {
    "alpha": "Relative alpha energy",
    "psv": "Peak saccadic velocity",
    "vur": "Voiced-to-unvoiced ratio",
    "srt": "Stroop time",
    "art1": "Auditory response time, same digit",
    "art2": "Auditory response time, other digit",
    "vrt": "Visual response time",
    "lc": "Letter counting time",
    RATING: "Subjective score",
    METRIC: "M_a",
}
MODALITIES = {"alpha": "EEG", "psv": "video", "vur": "speech"}
