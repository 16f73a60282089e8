# The {recording} wildcard may name a session, as in sessions.smk.


rule autoreject_limit:
    """Learn the peak-to-peak limit that the epochs rule then applies, once for a session."""
    input:
        raws=member_files(layout.preprocessed, "epochs"),
        sidecars=member_files(layout.preprocessed_sidecar, "epochs"),
        tables=member_tables,
        ica=upstream(layout.ica, "ica", of="epochs"),
    output:
        layout.autoreject,
    log:
        layout.log("autoreject_limit", "dataset", "key", "recording"),
    group:
        session_group("epochs")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **session_needs("epochs", copies=5, minutes_per_gb=20, sample_mb=FITTING_SAMPLE_MB),
    params:
        settings=member_settings,
        seed=plan.seed,
        code=code_digest("autoreject_limit"),
    script:
        "../scripts/autoreject_limit.py"
