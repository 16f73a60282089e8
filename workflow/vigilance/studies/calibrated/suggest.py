"""The settings with which a BIDS tree can feed this study. Light: `vigilance configure` asks."""

from vigilance.errors import NotPossible
from vigilance.studies.survey import Suggestion, Survey, paper_settings

MIN_STRETCH_SECONDS = 10
MIN_FREQUENCY = 13  # alpha
WINDOWS_PER_STRETCH = 5
MAX_CHANNELS = 32
TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"


def suggest(survey: Survey) -> Suggestion:
    defaults, suggestion = paper_settings("calibrated"), Suggestion()
    survey.require_two_states()
    survey.require_frequency(MIN_FREQUENCY)
    stretch = survey.require_stretch(MIN_STRETCH_SECONDS)
    if len({facts.recording.subject for facts in survey.analysed}) < 2:
        raise NotPossible("it learns from other people, and there is only one")
    _choose_channels(suggestion, survey)

    first = next(iter(survey.states.selectors))
    start = "each session" if survey.states.by == "response" else f"the first state, '{first}',"
    suggestion.notes.append(f"The start of {start} calibrates each person.")
    if (window := int(stretch / WINDOWS_PER_STRETCH)) < defaults["features"]["window"]:
        why = f"A state lasts only {stretch:.0f} s without a break."
        suggestion.set("features.window", window, why)
    if (half := int(survey.typical_stretch(first) / 2)) < defaults["model"]["calibration"]:
        suggestion.set("model.calibration", half, f"This leaves half of '{first}' to be scored.")
    bands = [band for band in defaults["features"]["bands"] if band[1] <= survey.nyquist]
    if bands != defaults["features"]["bands"]:
        why = f"At {2 * survey.nyquist:g} Hz there is nothing above {survey.nyquist:g} Hz."
        suggestion.set("features.bands", bands, why)
    return suggestion


def _choose_channels(suggestion: Suggestion, survey: Survey) -> None:
    names = survey.nameable_channels
    if len(names) > MAX_CHANNELS:
        standard = [name for name in TEN_TWENTY.split() if name in names]
        spread = names[:: -(-len(names) // MAX_CHANNELS)]
        why = f"Covariances grow with the square of the channels, and there are {len(names)}."
        suggestion.set("channels", standard if len(standard) > MAX_CHANNELS / 2 else spread, why)
    elif survey.every_channel != "all":
        suggestion.set("channels", survey.every_channel, "Most recordings have these.")
