rule epochs:
    input:
        raw=upstream(layout.preprocessed, "preprocess", of="epochs"),
        sidecar=upstream(layout.preprocessed_sidecar, "preprocess", of="epochs"),
        spectra=upstream(layout.preprocessed_spectra, "preprocess", of="epochs"),
        ica=ica_file,
    output:
        epochs=layout.epochs,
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
