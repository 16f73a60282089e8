rule attention_svm_model:
    input:
        each_recording(layout.features, "attention_svm"),
    output:
        **outcome_files("attention_svm"),
        weights=layout.result("weights.nc", "attention_svm"),
        model=layout.result("model.nc", "attention_svm"),
    log:
        layout.log("attention_svm_model", "dataset"),
    group:
        study_group("attention_svm")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=3, minutes_per_gb=30),
    params:
        settings=settings_for("attention_svm", "states", "model", "evaluation", "seed"),
        stages=settings_for("attention_svm", "channels", "preprocess", "ica", "epochs", "features"),
        about=lambda wildcards: about(wildcards, "simulated")
        | {"name": wildcards.dataset, "states": dataset_of(wildcards).states}
        | dataset_of(wildcards).corrections,
        recordings=recording_names,
        code=code_digest("attention_svm/model"),
    script:
        "../../scripts/attention_svm/model.py"


rule attention_svm_elimination:
    input:
        each_recording(layout.features, "attention_svm"),
    output:
        layout.result("elimination.tsv", "attention_svm"),
    log:
        layout.log("attention_svm_elimination", "dataset"),
    group:
        study_group("attention_svm")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=3, minutes_per_gb=30),
    params:
        settings=settings_for(
            "attention_svm", "states", "model", "evaluation", "seed", "elimination"
        ),
        order=recording_names,  # Snakemake sees no change in the order of inputs
        code=code_digest("attention_svm/elimination"),
    script:
        "../../scripts/attention_svm/elimination.py"


rule attention_svm_window_sizes:
    input:
        each_recording(layout.epochs, "attention_svm"),
    output:
        layout.result("window_sizes.tsv", "attention_svm"),
    log:
        layout.log("attention_svm_window_sizes", "dataset"),
    group:
        study_group("attention_svm")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=3, minutes_per_gb=150),
    params:
        settings=settings_for(
            "attention_svm", "states", "features", "model", "evaluation", "seed", "window_sizes"
        ),
        order=recording_names,  # Snakemake sees no change in the order of inputs
        code=code_digest("attention_svm/window_sizes"),
    script:
        "../../scripts/attention_svm/window_sizes.py"
