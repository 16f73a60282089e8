rule ica:
    """Fit and score the components. The epochs rule removes them, so an override needs no new fit."""
    input:
        upstream(layout.preprocessed, "preprocess", of="ica"),
    output:
        layout.ica,
    log:
        layout.log("ica", "dataset", "key", "recording"),
    conda:
        ENVIRONMENT
    params:
        max_components=lambda wildcards: sharer(wildcards, "ica").settings["ica"]["max_components"],
        seed=plan.seed,
        code=code_digest("ica"),
    script:
        "../scripts/ica.py"
