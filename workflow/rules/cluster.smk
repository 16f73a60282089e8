# What a job asks a cluster for, and which jobs go there together. See docs/cluster.md.

from functools import cache

from vigilance import sizing

MAX_PERSON_GROUPS = 50  # for each data set; past this, several people share a submission


def needs(size, copies=0, minutes_per_gb=0):
    """A rule's resources. `size` gives its input's megabytes, of which it holds `copies`."""
    return {
        "mem_mb": lambda wildcards, attempt: sizing.memory_mb(size(wildcards), copies, attempt),
        "runtime": lambda wildcards, attempt: sizing.minutes(
            size(wildcards), minutes_per_gb, attempt
        ),
        "slots": 1,  # the profile limits these, and so the width of a group
    }


def no_signal(wildcards):
    return 0


def one_recording(wildcards):
    return dataset_of(wildcards).signal_mb[wildcards.recording]


def one_person(wildcards):
    dataset = dataset_of(wildcards)
    return sum(dataset.signal_mb[own.stem] for own in dataset.analysed[wildcards.subject])


def whole_dataset(wildcards):
    return dataset_of(wildcards).analysed_mb


def all_datasets(wildcards):
    return sum(dataset.analysed_mb for dataset in plan.datasets.values())


def uses_groups():
    """A dry run would form them for a local run too, which triples its time for a large cohort."""
    return not workflow.dryrun or bool(workflow.group_settings.group_components)


def person_group(wildcards):
    if not uses_groups():
        return None
    subject = wildcards.get("subject") or recording_of(wildcards).subject
    number = person_numbers(wildcards.dataset)[subject] % MAX_PERSON_GROUPS + 1
    name = f"{wildcards.dataset}-people{number}"
    # Under this name the profile joins a group's jobs, even if none of them waits for another.
    workflow.parent_groupids[name] = "people"
    return name


@cache
def person_numbers(name):
    dataset = plan.datasets[name]
    everyone = [*dataset.analysed, *(own.subject for own in dataset.recordings.values())]
    numbers = {subject: number for number, subject in enumerate(dict.fromkeys(everyone))}
    # A job over all of a person's sub- labels must not wait for another group.
    return numbers | {
        own.subject: numbers[first] for first, several in dataset.people.items() for own in several
    }


def study_group(study=None):
    def name(wildcards):
        return f"{wildcards.dataset}-{study or wildcards.study}" if uses_groups() else None

    return name
