# What the timelines' rule looks up in the plan. No rules live here.

from vigilance.timeline import inputs as timeline_inputs

PEOPLE_PER_TIMELINE_GROUP = 100


def timeline_lists():
    return [
        layout.timelines.format(dataset=name, subject=subject)
        for name, dataset in plan.datasets.items()
        for subject in dataset.shown
    ]


def timeline_recordings(wildcards):
    return timeline_inputs.recordings_of(dataset_of(wildcards), wildcards.subject)


@cache
def timeline_courses(dataset):
    return timeline_inputs.courses_of(plan, dataset)


def timeline_group(wildcards):
    """Not the person's group: the studies wait for that one, and these jobs for the studies."""
    if not uses_groups():
        return None
    number = person_numbers(wildcards.dataset)[wildcards.subject] // PEOPLE_PER_TIMELINE_GROUP
    name = f"{wildcards.dataset}-timelines{number + 1}"
    workflow.parent_groupids[name] = "people"  # as in person_group
    return name


if workflow.is_main_process and not workflow.output_settings.dryrun:
    timeline_inputs.forget_incomplete(plan)
