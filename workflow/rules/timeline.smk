# A timeline for each recording. See docs/timeline.md.


include: "timeline_inputs.smk"


rule timeline:
    """A rule's outputs cannot depend on the person, so the list stands for the pages beside it."""
    input:
        signals=lambda wildcards: files_in(*timeline_recordings(wildcards).values()),
        courses=lambda wildcards: [own["file"] for own in timeline_courses(wildcards.dataset)],
        templates=templates("timeline") + timeline_inputs.PAGE_PARTS,
    output:
        layout.timelines,
    log:
        layout.log("timeline", "dataset", "subject"),
    priority: -1  # small jobs, to fill the cores while the last study draws its figures
    group:
        timeline_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **qc_needs(),
    params:
        recordings=timeline_recordings,
        courses=lambda wildcards: timeline_courses(wildcards.dataset),
        settings=lambda wildcards: timeline_inputs.settings_of(plan, wildcards.dataset),
        command=lambda wildcards: rebuild_command(Path(layout.timelines.format(**wildcards)).parent),
        code=code_digest("timeline"),
    script:
        "../scripts/timeline.py"
