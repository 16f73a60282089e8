rule theta_threshold_model:
    input:
        each_recording(layout.features, "theta_threshold"),
    output:
        **outcome_files("theta_threshold"),
        windows=layout.result("windows.tsv", "theta_threshold"),
        accuracy=layout.result("accuracy.tsv", "theta_threshold"),
        blink_check=layout.result("blink_check.tsv", "theta_threshold"),
    log:
        layout.log("theta_threshold_model", "dataset"),
    group:
        study_group("theta_threshold")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=0.2, minutes_per_gb=10),
    params:
        settings=settings_for("theta_threshold", "states", "model", "evaluation"),
        recordings=recording_names,
        code=code_digest("theta_threshold/model"),
    script:
        "../../scripts/theta_threshold/model.py"


rule theta_threshold_sweep:
    input:
        each_recording(layout.epochs, "theta_threshold"),
    output:
        layout.result("sweep.tsv", "theta_threshold"),
    log:
        layout.log("theta_threshold_sweep", "dataset"),
    group:
        study_group("theta_threshold")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=0.5, minutes_per_gb=20),
    params:
        settings=settings_for("theta_threshold", "features", "model", "window_sizes"),
        order=recording_names,  # Snakemake sees no change in the order of inputs
        code=code_digest("theta_threshold/sweep"),
    script:
        "../../scripts/theta_threshold/sweep.py"
