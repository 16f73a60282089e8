# Lookups for the rules that clean a session's recordings together. No rules live here.
# Their {recording} wildcard may name a session, such as sub-01/ses-1/eeg/sub-01_ses-1.

from snakemake.iocontainers import Wildcards

# A session's sample for ICA is capped, and needs no more memory than a recording of this size.
FITTING_SAMPLE_MB = 300


def members(wildcards, stage):
    """The recordings that the wildcard stands for."""
    session = sharer(wildcards, stage).sessions.get(wildcards.recording)
    return session or [recording_of(wildcards)]


def member_files(pattern, stage="ica"):
    """Input function: a preprocessed file of each recording that a session's job reads."""

    def paths(wildcards):
        names = {"dataset": wildcards.dataset, "key": sharer(wildcards, stage).keys["preprocess"]}
        return [pattern.format(recording=own.stem, **names) for own in members(wildcards, stage)]

    return paths


def raw_files_by_name(wildcards):
    return {own.name: list(map(str, own.files)) for own in members(wildcards, "preprocess")}


def session_bad_channels(wildcards):
    """No file for a recording that is cleaned alone, since its own job finds them."""
    stem = sharer(wildcards, "preprocess").cleaned_as(recording_of(wildcards))
    if stem == wildcards.recording:
        return []
    return layout.bad_channels.format(**{**wildcards, "recording": stem})


def ica_file(wildcards):
    """The file with a recording's fit, or none if ICA is off."""
    analysis = sharer(wildcards, "epochs")
    if "ica" not in analysis.keys:
        return []
    stem = analysis.cleaned_as(recording_of(wildcards))
    return layout.ica.format(dataset=wildcards.dataset, key=analysis.keys["ica"], recording=stem)


def member_settings(wildcards):
    analysis = sharer(wildcards, "epochs")
    return {r.name: jobs.settings_for_epochs(analysis, r) for r in members(wildcards, "epochs")}


def member_tables(wildcards):
    return files_in(*(own["labels"] for own in member_settings(wildcards).values()))


def autoreject_file(wildcards):
    """The file with a recording's limit, or none if autoreject is off."""
    analysis = sharer(wildcards, "epochs")
    if "autoreject" not in analysis.settings["epochs"]:
        return []
    stem = analysis.cleaned_as(recording_of(wildcards))
    return layout.autoreject.format(**{**wildcards, "recording": stem})


def session_group(stage):
    def name(wildcards):
        first = {"dataset": wildcards.dataset, "recording": members(wildcards, stage)[0].stem}
        return person_group(Wildcards(fromdict=first))

    return name


def session_needs(stage, copies, minutes_per_gb, sample_mb=0):
    """Memory for one recording at a time, or for a sample of all; and time for all."""

    def sizes(wildcards):
        return [dataset_of(wildcards).signal_mb[own.stem] for own in members(wildcards, stage)]

    def held(wildcards):
        each = sizes(wildcards)
        return max(*each, min(sum(each), sample_mb))

    in_turn = needs(lambda wildcards: sum(sizes(wildcards)), minutes_per_gb=minutes_per_gb)
    return needs(held, copies) | {"runtime": in_turn["runtime"]}
