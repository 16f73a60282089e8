from vigilance.digest import users_digest
from vigilance.studies.pipelines.checks import files_of


rule pipelines_model:
    """Runs the user's code. Their files are inputs, so that the provenance lists them."""
    input:
        features=each_recording(layout.features, "pipelines"),
        own=lambda wildcards: files_of(analysis_of(wildcards, "pipelines").settings),
    output:
        **outcome_files("pipelines"),
    log:
        layout.log("pipelines_model", "dataset"),
    group:
        study_group("pipelines")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=4, minutes_per_gb=200),
    params:
        settings=settings_for("pipelines", "states", "models", "evaluation", "seed"),
        recordings=recording_names,
        own=lambda wildcards: users_digest(files_of(analysis_of(wildcards, "pipelines").settings)),
        code=code_digest("pipelines/model"),
    script:
        "../../scripts/pipelines/model.py"
