from vigilance.io.phenotype import SCALES
from vigilance.studies.fuzzy_erp import checks as fuzzy_erp_checks
from vigilance.studies.fuzzy_erp import inputs as fuzzy_erp_inputs


rule simulate_questionnaires:
    output:
        [
            f"{layout.bids_root}/phenotype/{scale}.{kind}"
            for scale in SCALES
            for kind in ("tsv", "json")
        ],
    log:
        layout.log("simulate_questionnaires", "dataset"),
    wildcard_constraints:
        dataset=datasets_with("questionnaires"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(no_signal),
    params:
        subjects=lambda wildcards: list(dataset_of(wildcards).analysed),
        effect_size=lambda wildcards: dataset_of(wildcards).simulation["effect_size"],
        seed=plan.seed,
        code=code_digest("fuzzy_erp/simulate_questionnaires"),
    script:
        "../../scripts/fuzzy_erp/simulate_questionnaires.py"


rule fuzzy_erp_features:
    """Blinks come from the signal before ICA, and trials from the signal after it."""
    input:
        raw=stage_file(layout.preprocessed, "preprocess", "fuzzy_erp"),
        sidecar=stage_file(layout.preprocessed_sidecar, "preprocess", "fuzzy_erp"),
        epochs=stage_file(layout.epochs, "epochs", "fuzzy_erp"),
        events=lambda wildcards: recording_of(wildcards).sidecars("events.tsv")[-1:],
    output:
        layout.features_of("fuzzy_erp"),
    log:
        layout.log("fuzzy_erp_features", "dataset", "recording"),
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(one_recording, copies=4, minutes_per_gb=20),
    params:
        settings=lambda wildcards: fuzzy_erp_inputs.feature_settings(
            analysis_of(wildcards, "fuzzy_erp"), recording_of(wildcards)
        ),
        code=code_digest("fuzzy_erp/features"),
    script:
        "../../scripts/fuzzy_erp/features.py"


rule fuzzy_erp_segments:
    """Peaks, blinks and behaviour by segment, and each person's trend lines."""
    input:
        each_recording(layout.features, "fuzzy_erp"),
    output:
        **{
            name: layout.result(f"{name}.tsv", "fuzzy_erp")
            for name in ("segments", "phases", "waveforms", "trends", "behaviour", "left_out")
        },
    log:
        layout.log("fuzzy_erp_segments", "dataset"),
    group:
        study_group("fuzzy_erp")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=1, minutes_per_gb=20),
    params:
        settings=settings_for(
            "fuzzy_erp", "seed", "states", "segment", "erp", "blinks", "behaviour"
        ),
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        order=recording_names,  # Snakemake sees no change in the order of inputs
        code=code_digest("fuzzy_erp/segments"),
    script:
        "../../scripts/fuzzy_erp/segments.py"


rule fuzzy_erp_model:
    input:
        segments=layout.result("segments.tsv", "fuzzy_erp"),
        phases=layout.result("phases.tsv", "fuzzy_erp"),
        system=lambda wildcards: fuzzy_erp_checks.system_file(
            analysis_of(wildcards, "fuzzy_erp").settings
        ),
    output:
        **{
            name: layout.result(f"{name}.tsv", "fuzzy_erp")
            for name in ("vigilance", "fired", "validation", "time_course")
        },
        system=layout.result("fuzzy_system.yaml", "fuzzy_erp"),
    log:
        layout.log("fuzzy_erp_model", "dataset"),
    group:
        study_group("fuzzy_erp")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, minutes_per_gb=5),
    params:
        settings=settings_for("fuzzy_erp", "erp", "model"),
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        code=code_digest("fuzzy_erp/model"),
    script:
        "../../scripts/fuzzy_erp/model.py"


rule fuzzy_erp_scores:
    input:
        validation=layout.result("validation.tsv", "fuzzy_erp"),
        tracking=tracking_scores("fuzzy_erp"),
    output:
        scores=layout.result("scores.tsv", "fuzzy_erp"),
        not_possible=layout.result("not_possible.tsv", "fuzzy_erp"),
    log:
        layout.log("fuzzy_erp_scores", "dataset"),
    group:
        study_group("fuzzy_erp")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, minutes_per_gb=0.1),
    params:
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        code=code_digest("fuzzy_erp/scores"),
    script:
        "../../scripts/fuzzy_erp/scores.py"


rule fuzzy_erp_questionnaires:
    input:
        tables=lambda wildcards: fuzzy_erp_checks.phenotype_files(dataset_of(wildcards)),
        scales=[project.RESOURCES / "questionnaires" / f"{scale}.yaml" for scale in SCALES],
    output:
        **{name: layout.result(f"{name}.tsv", "fuzzy_erp") for name in (*SCALES, "rating_warnings")},
    log:
        layout.log("fuzzy_erp_questionnaires", "dataset"),
    group:
        study_group("fuzzy_erp")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(no_signal),
    params:
        everyone=lambda wildcards: fuzzy_erp_checks.everyone(dataset_of(wildcards)),
        analysed=lambda wildcards: list(dataset_of(wildcards).analysed),
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        code=code_digest("fuzzy_erp/questionnaires"),
    script:
        "../../scripts/fuzzy_erp/questionnaires.py"
