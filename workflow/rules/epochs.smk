rule epochs:
    input:
        raw=upstream(layout.preprocessed, "preprocess", of="epochs"),
        tables=lambda wildcards: files_in(epochs_labels(wildcards)),
        sidecar=upstream(layout.preprocessed_sidecar, "preprocess", of="epochs"),
        spectra=upstream(layout.preprocessed_spectra, "preprocess", of="epochs"),
        ica=ica_file,
        limits=autoreject_file,
    output:
        epochs=intermediate(layout.epochs),
        qc=layout.epochs_qc,
        spectra=layout.epochs_spectra,
    log:
        layout.log("epochs", "dataset", "key", "recording"),
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(one_recording, copies=5, minutes_per_gb=10),
    params:
        settings=epochs_settings,
        code=code_digest("epochs"),
    script:
        "../scripts/epochs.py"


rule trials:
    """Every trial's reaction time and state, from the events tables."""
    input:
        lambda wildcards: files_in(*trial_labels(wildcards).values()),
    output:
        layout.trials,
    log:
        layout.log("trials", "dataset"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, minutes_per_gb=0.1),
    params:
        recordings=trial_labels,
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        code=code_digest("trials"),
    script:
        "../scripts/trials.py"
