include: "sessions.smk"


rule bad_channels:
    """Once for a session of several recordings, so that cleaning treats them alike."""
    input:
        lambda wildcards: sum(raw_files_by_name(wildcards).values(), []),
    output:
        layout.bad_channels,
    log:
        layout.log("bad_channels", "dataset", "key", "recording"),
    group:
        session_group("preprocess")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **session_needs("preprocess", copies=3, minutes_per_gb=5),
    params:
        files=raw_files_by_name,
        settings=lambda wildcards: sharer(wildcards, "preprocess").settings["preprocess"],
        corrections=lambda wildcards: dataset_of(wildcards).corrections,
        code=code_digest("bad_channels"),
    script:
        "../scripts/bad_channels.py"


rule preprocess:
    """Channel names, positions, gaps, bad channels, filters, reference and rate."""
    input:
        files=lambda wildcards: recording_of(wildcards).files,
        session=session_bad_channels,
    output:
        raw=intermediate(layout.preprocessed),
        sidecar=layout.preprocessed_sidecar,
        spectra=layout.preprocessed_spectra,
    log:
        layout.log("preprocess", "dataset", "key", "recording"),
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(one_recording, copies=4, minutes_per_gb=10),
    params:
        settings=lambda wildcards: sharer(wildcards, "preprocess").settings["preprocess"],
        corrections=lambda wildcards: dataset_of(wildcards).corrections,
        code=code_digest("preprocess"),
    script:
        "../scripts/preprocess.py"
