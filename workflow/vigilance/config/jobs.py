"""What the plan tells a job, whether Snakemake or Python runs it. Light."""

from vigilance.config.dataset import Dataset
from vigilance.config.plan import Analysis
from vigilance.labels.states import by_response, counts_from_end
from vigilance.project import Settings
from vigilance.recording import Recording


def simulator_settings(dataset: Dataset, seed: int) -> Settings:
    """What one recording depends on, which the number of people or sessions is not."""
    settings = dataset.simulation | {"seed": seed}
    return {key: value for key, value in settings.items() if key not in ("people", "sessions")}


def context_of(dataset: Dataset) -> Settings:
    """What the pages say about a data set."""
    keys = ("title", "description", "credit", "licence", "caveats", "simulated")
    names = {"name": dataset.name, "subjects": list(dataset.analysed)}
    return names | {key: dataset.about[key] for key in keys}


def labels_for_trials(dataset: Dataset) -> dict[str, Settings]:
    """By recording. The signal is an input only where a state counts from its end."""
    found = {}
    for recording in (own for person in dataset.shown.values() for own in person):
        labels = found[recording.name] = dataset.labels_of(recording, with_trials=True)
        if counts_from_end(labels["states"]):
            labels["files"]["signal"] = list(map(str, recording.files))
    return found


def settings_for_epochs(analysis: Analysis, recording: Recording) -> Settings:
    dataset = analysis.dataset
    labels = dataset.labels_of(recording, by_response(dataset.states))
    epochs = analysis.settings["epochs"]
    return {
        "channels": analysis.settings["channels"],
        "epochs": epochs | {"events": dataset.events_meant(epochs["events"], recording)},
        "states": labels.pop("states"),
        "labels": labels,
        "trial_window": dataset.trial_windows.get(analysis.study),
        "ica": analysis.settings["ica"] if "ica" in analysis.keys else None,
        "overrides": analysis.overrides.get(recording.name, {}),
    }
