# Where the rules of multimodal_alertness find their files.

from vigilance.datasets.registry import describe
from vigilance.studies.multimodal_alertness import inputs as alertness

FAT_WAKE_RATINGS = describe("fat-wake")["ratings"]


def alertness_result(name):
    return layout.result(name, alertness.STUDY)


def alertness_states_in_recording(wildcards):
    dataset = analysis_of(wildcards, alertness.STUDY).dataset
    return dataset.states_meant(dataset.states, recording_of(wildcards))


def beside_recording(find, *arguments):
    """Input function: the files that accompany one recording."""
    return lambda wildcards: find(dataset_of(wildcards), recording_of(wildcards), *arguments)


def each_with_media(kind):
    """Input function: what was measured in each recording's video or audio, where it has any."""

    def paths(wildcards):
        pattern = alertness_result(f"{kind}/{{recording}}_{kind}.nc")
        recordings = alertness.with_media(dataset_of(wildcards), kind)
        return [pattern.format(recording=r.stem, **wildcards) for r in recordings]

    return paths


def simulated_clips(wildcards):
    """Megabytes of video or of audio, for `needs`: a second of either takes under 0.1."""
    simulation = dataset_of(wildcards).simulation
    return 0.1 * simulation.get("stages", 0) * simulation.get("clip_seconds", 0)


def media_size(kind):
    """For `needs`: the megabytes of one recording's video or audio."""
    files = beside_recording(alertness.media_files, kind)
    return lambda wildcards: simulated_clips(wildcards) or sum(
        sizing.file_mb(Path(file)) for file in files(wildcards)
    )


def promised_by(source, recording=""):
    """Output patterns: the files that a registry entry promises besides its EEG."""
    names = describe(source)["extra_files"]
    return [f"{layout.bids_root}/{name.replace('{recording}' , recording)}" for name in names]
