rule calibrated_model:
    input:
        each_recording(layout.features, "calibrated"),
    output:
        **outcome_files("calibrated"),
        model=layout.result("model.nc", "calibrated"),
        fitted=layout.result("fitted.tsv", "calibrated"),
    log:
        layout.log("calibrated_model", "dataset"),
    group:
        study_group("calibrated")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=2, minutes_per_gb=100),
    params:
        settings=settings_for(
            "calibrated", "states", "preprocess", "epochs", "features", "model", "evaluation"
        ),
        about=lambda wildcards: about(wildcards, "simulated")
        | {"name": wildcards.dataset, "states": dataset_of(wildcards).states}
        | dataset_of(wildcards).corrections,
        order=recording_names,  # Snakemake sees no change in the order of inputs
        code=code_digest("calibrated/model"),
    script:
        "../../scripts/calibrated/model.py"


rule calibrated_whole_recording:
    input:
        each_recording(layout.features, "calibrated"),
    output:
        layout.result("whole_recording.tsv", "calibrated"),
    log:
        layout.log("calibrated_whole_recording", "dataset"),
    group:
        study_group("calibrated")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=2, minutes_per_gb=30),
    params:
        settings=settings_for("calibrated", "states", "features", "model", "evaluation"),
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        order=recording_names,  # Snakemake sees no change in the order of inputs
        code=code_digest("calibrated/whole_recording"),
    script:
        "../../scripts/calibrated/whole_recording.py"
