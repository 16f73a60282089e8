rule ica:
    """Fit and score the components. The epochs rule removes them, so an override needs no new fit."""
    input:
        raws=member_files(layout.preprocessed),
        sidecars=member_files(layout.preprocessed_sidecar),
    output:
        layout.ica,
    log:
        layout.log("ica", "dataset", "key", "recording"),
    group:
        session_group("ica")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **session_needs("ica", copies=5, minutes_per_gb=60, sample_mb=FITTING_SAMPLE_MB),
    params:
        names=lambda wildcards: [own.name for own in members(wildcards, "ica")],
        max_components=lambda wildcards: sharer(wildcards, "ica").settings["ica"]["max_components"],
        iclabel=lambda wildcards: "iclabel" in sharer(wildcards, "ica").settings["ica"],
        seed=plan.seed,
        code=code_digest("ica"),
    script:
        "../scripts/ica.py"
