# What the rules of quality control look up in the plan. No rules live here.

from functools import cache

from vigilance.config import quality as quality_plan


def person_folders(name):
    return [layout.qc_folder.format(dataset=name, subject=s) for s in plan.datasets[name].shown]


def qc_pages():
    """The cohorts' pages, which ask for each person's."""
    shown = [name for name, dataset in plan.datasets.items() if dataset.shown]
    return expand(layout.qc_cohort["page"], dataset=shown)


def shown_recordings(wildcards):
    return dataset_of(wildcards).shown[wildcards.subject]


def qc_sections(wildcards):
    """For each of a person's recordings and each set of epochs: its wildcards, and who uses it."""
    name = wildcards.dataset
    return [
        (
            {"dataset": name, "key": key, "recording": recording.stem},
            [analysis.study for analysis in plan.sharing(name, "epochs", key)],
        )
        for recording in shown_recordings(wildcards)
        for key in dict.fromkeys(analysis.keys["epochs"] for analysis in plan.analyses_of(name))
    ]


def qc_files(pattern):
    return lambda wildcards: [pattern.format(**names) for names, _ in qc_sections(wildcards)]


def qc_recordings(wildcards):
    """By name, each of a person's recordings' files and labels."""
    return {
        own.name: {
            "files": list(map(str, own.files)),
            "labels": quality_plan.labels_for_quality(dataset_of(wildcards), own),
        }
        for own in shown_recordings(wildcards)
    }


def qc_raw_files(wildcards):
    each = qc_recordings(wildcards).values()
    return [file for own in each for file in (*own["files"], *files_in(own["labels"]))]


@cache
def quality_settings(name):
    return quality_plan.settings_for_quality(plan.datasets[name], plan.config["datasets"][name])


def qc_exclusion_rules(wildcards):
    dataset = dataset_of(wildcards)
    shown = [recording for own in dataset.shown.values() for recording in own]
    return quality_plan.exclusion_rules(dataset, plan.config["datasets"][dataset.name], shown)


def qc_context(wildcards):
    return {"name": wildcards.dataset, "simulated": dataset_of(wildcards).about["simulated"]}


def qc_command(wildcards):
    return rebuild_command(Path(layout.qc_cohort["page"].format(**wildcards)).parent)


def qc_templates(page):
    return [*templates(page), project.TEMPLATES / "quality.css"]


def qc_needs():
    """Memory for one recording at a time, and time for all of a person's."""

    def sizes(wildcards):
        return [dataset_of(wildcards).signal_mb[own.stem] for own in shown_recordings(wildcards)]

    in_turn = needs(lambda wildcards: sum(sizes(wildcards)), minutes_per_gb=5)
    return needs(lambda wildcards: max(sizes(wildcards)), copies=3) | {
        "runtime": in_turn["runtime"]
    }
