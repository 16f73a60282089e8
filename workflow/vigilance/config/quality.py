"""What the plan tells the jobs of quality control. Light."""

from collections.abc import Iterator, Sequence

from vigilance.config.dataset import Dataset
from vigilance.config.schema import config_schema, with_defaults
from vigilance.io.channel_names import is_site
from vigilance.labels.states import by_response
from vigilance.project import Settings
from vigilance.recording import Recording

# The settings of a study whose values are channels that it cannot do without.
_CHANNEL_KEYS = ("channel", "channels", "reference")
_LIMIT_UNITS = ("_uv", "_share", "_factor")  # the keys of `bad_channels` that are limits


def pass_on_limits(quality: Settings, study: Settings) -> None:
    """The limits enter a study's settings, and so its folders' keys, only if they can change it."""
    own = study["preprocess"]["bad_channels"]
    own.pop("doubtful", None)  # a run's stored config has it, and the data set's `quality` decides
    if quality["doubtful_is_bad"]:
        own["doubtful"] = {key: value for key, value in quality.items() if key != "doubtful_is_bad"}


def settings_for_quality(dataset: Dataset, entry: Settings) -> Settings:
    """`entry` is the data set's in the config, with every default."""
    stages = [study["preprocess"] for study in entry.get("studies", {}).values()]
    rules = [
        {key: value for key, value in own["bad_channels"].items() if key.endswith(_LIMIT_UNITS)}
        for own in stages or [_default_preprocess()]
    ]
    lengths = [window["length"] for window in dataset.trial_windows.values()]
    return {
        "corrections": dataset.corrections,
        "limits": entry["quality"],
        "bad_limits": [own for index, own in enumerate(rules) if own not in rules[:index]],
        "trial_seconds": max(min(lengths, default=1), 1),
    }


def _default_preprocess() -> Settings:
    dataset = config_schema()["properties"]["datasets"]["additionalProperties"]
    any_study = next(iter(dataset["properties"]["studies"]["properties"].values()))
    return with_defaults({}, any_study["properties"]["preprocess"])


def labels_for_quality(dataset: Dataset, recording: Recording) -> Settings:
    return dataset.labels_of(recording, by_response(dataset.states))


def exclusion_rules(dataset: Dataset, entry: Settings, shown: Sequence[Recording]) -> Settings:
    """What the config excludes now, and the groups of which something must stay if it is to run."""
    states: dict[str, list[str]] = {state: [] for state in dataset.states}
    for recording in shown:
        for state in dataset.states_in(recording):
            states[state].append(recording.name)
    return {
        "present": entry["exclude"],
        "channels": list(_named_channels(entry.get("studies", {}))),
        "recordings": list(states.values()),
    }


def _named_channels(settings: Settings) -> Iterator[list[str]]:
    """A study works with any one of its `channels`, but needs each channel of a reference."""
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _named_channels(value)
        elif key == "channels" and isinstance(value, list):
            yield value
        elif isinstance(value, str | list):
            names = [value] if isinstance(value, str) else value
            yield from (
                [name]
                for name in names
                if isinstance(name, str) and (key in _CHANNEL_KEYS or is_site(name))
            )
