# What the rules of eeg_eye_fusion look up in the plan.

from functools import cache

from vigilance.io.eye_index import eye_file_suffixes
from vigilance.studies.eeg_eye_fusion import inputs as fusion_inputs

FUSION = "eeg_eye_fusion"


def fusion_eye_files(wildcards):
    return fusion_inputs.eye_files(analysis_of(wildcards, FUSION), recording_of(wildcards))


def fusion_has_eye_data(wildcards):
    return dataset_has_eye_data(wildcards.dataset)


@cache
def dataset_has_eye_data(name):
    return fusion_inputs.has_eye_data(plan.analyses[name, FUSION])


def fusion_features_of_person(wildcards):
    stems = [recording.stem for recording in dataset_of(wildcards).people[wildcards.subject]]
    return expand(layout.features_of(FUSION), dataset=wildcards.dataset, recording=stems)


def fusion_each_person(table):
    pattern = layout.result(f"people/sub-{{subject}}_{table}.tsv", FUSION)
    return lambda wildcards: expand(pattern, subject=dataset_of(wildcards).people, **wildcards)


def fusion_is_simulated(wildcards):
    return dataset_of(wildcards).about["simulated"]
