"""The settings with which a BIDS tree can feed this study. Light: `vigilance configure` asks."""

from math import ceil

from vigilance.errors import listing
from vigilance.studies.survey import Suggestion, Survey, paper_settings

MIN_STRETCH_SECONDS = 5
MIN_FREQUENCY = 8  # theta
# A held-out block, a training block and the gap between them each take one window's span.
SPANS_PER_STRETCH = 3.3
MAX_CHANNELS_TO_ELIMINATE = 20


def suggest(survey: Survey) -> Suggestion:
    paper, suggestion = paper_settings("attention_svm"), Suggestion()
    survey.require_two_states()
    survey.require_frequency(MIN_FREQUENCY)
    stretch = survey.require_stretch(MIN_STRETCH_SECONDS)
    _choose_channels(suggestion, survey, paper["channels"])

    features = paper["features"]
    span = features["window"] + features["smoothing"]
    if stretch < SPANS_PER_STRETCH * span:
        window = max(int(stretch / SPANS_PER_STRETCH / 2), 1)
        why = (
            f"A state lasts only {stretch:.0f} s without a break. With the paper's {span:g} s of "
            "window and running mean, too little would be left to hold out."
        )
        suggestion.set("features.window", window, why)
        suggestion.set("features.smoothing", window)
        sizes = {window, *(size for size in paper["window_sizes"] if size + window <= stretch / 2)}
        suggestion.set("window_sizes", sorted(sizes))
    if survey.nyquist < features["max_frequency"]:
        why = f"At {2 * survey.nyquist:g} Hz there is nothing at {features['max_frequency']:g} Hz."
        suggestion.set("features.max_frequency", ceil(survey.nyquist) - 1, why)
    return suggestion


def _choose_channels(suggestion: Suggestion, survey: Survey, papers: list[str]) -> None:
    missing = [name for name in papers if name not in survey.nameable_channels]
    if not missing:
        return
    why = f"The data lacks the paper's {listing(missing)}, so its own channels are used."
    suggestion.set("channels", survey.every_channel, why)
    if len(survey.channels) > MAX_CHANNELS_TO_ELIMINATE:
        why = f"Removing {len(survey.channels)} electrodes one by one would take long."
        suggestion.set("elimination", False, why)
