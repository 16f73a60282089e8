rule qc_page:
    """Reads the raw recordings itself, so it needs no study, and no signal that a stage stores."""
    input:
        raw=qc_raw_files,
        records=qc_files(layout.epochs_qc),
        spectra=qc_files(layout.epochs_spectra),
        templates=qc_templates("qc"),
    output:
        directory(layout.qc_folder),
    log:
        layout.log("qc_page", "dataset", "subject"),
    priority: -1  # as for the timelines
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **qc_needs(),
    params:
        recordings=qc_recordings,
        settings=lambda wildcards: quality_settings(wildcards.dataset),
        studies=lambda wildcards: [studies for _, studies in qc_sections(wildcards)],
        dataset=qc_context,
        strict=plan.config["strict"],
        command=qc_command,
        code=code_digest("qc_page"),
    script:
        "../scripts/qc_page.py"


rule qc_cohort:
    input:
        people=lambda wildcards: person_folders(wildcards.dataset),
        templates=qc_templates("qc_cohort"),
    output:
        **layout.qc_cohort,
    log:
        layout.log("qc_cohort", "dataset"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(no_signal),
    params:
        dataset=qc_context,
        limits=lambda wildcards: quality_settings(wildcards.dataset)["limits"],
        states=lambda wildcards: list(dataset_of(wildcards).states),
        misfiled=lambda wildcards: dataset_of(wildcards).misfiled,
        exclusion=qc_exclusion_rules,
        command=qc_command,
        code=code_digest("qc_cohort"),
    script:
        "../scripts/qc_cohort.py"
