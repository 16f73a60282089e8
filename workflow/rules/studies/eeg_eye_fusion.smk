include: "eeg_eye_fusion_inputs.smk"


rule eeg_eye_fusion_simulate_tracker:
    output:
        [f"{layout.bids_root}/{{recording}}{suffix}" for suffix in eye_file_suffixes(1)],
    log:
        layout.log("eeg_eye_fusion_simulate_tracker", "dataset", "recording"),
    wildcard_constraints:
        dataset=datasets_with("simulates_tracker"),
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(one_recording, copies=1, minutes_per_gb=5),
    params:
        root=lambda wildcards: layout.bids_root.format(**wildcards),
        settings=simulation_settings,
        code=code_digest("eeg_eye_fusion/simulate_tracker"),
    script:
        "../../scripts/eeg_eye_fusion/simulate_tracker.py"


rule eeg_eye_fusion_describe_screen:
    output:
        f"{layout.bids_root}/task-{{task}}_events.json",
    log:
        layout.log("eeg_eye_fusion_describe_screen", "dataset", "task"),
    wildcard_constraints:
        dataset=datasets_with("simulates_tracker"),
        task="[A-Za-z0-9]+",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(no_signal),
    params:
        code=code_digest("eeg_eye_fusion/describe_screen"),
    script:
        "../../scripts/eeg_eye_fusion/describe_screen.py"


rule eeg_eye_fusion_features:
    """Band power, and the eye features once the tracker is on the EEG's clock."""
    input:
        epochs=stage_file(layout.epochs, "epochs", FUSION),
        raw=stage_file(layout.preprocessed, "preprocess", FUSION),
        eye=fusion_eye_files,
    output:
        layout.features_of(FUSION),
    log:
        layout.log("eeg_eye_fusion_features", "dataset", "recording"),
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(one_recording, copies=3, minutes_per_gb=10),
    params:
        settings=settings_for(FUSION, "features", "eye"),
        code=code_digest("eeg_eye_fusion/features"),
    script:
        "../../scripts/eeg_eye_fusion/features.py"


rule eeg_eye_fusion_person:
    """Every model within one person, and the per-state control."""
    input:
        fusion_features_of_person,
    output:
        scores=layout.result("people/sub-{subject}_scores.tsv", FUSION),
        control=layout.result("people/sub-{subject}_control.tsv", FUSION),
    log:
        layout.log("eeg_eye_fusion_person", "dataset", "subject"),
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(one_person, copies=0.2, minutes_per_gb=20),
    params:
        settings=settings_for(FUSION, "model", "evaluation", "seed"),
        with_eye=fusion_has_eye_data,
        simulated=fusion_is_simulated,
        order=fusion_features_of_person,  # Snakemake sees no change in the order of inputs
        code=code_digest("eeg_eye_fusion/person"),
    script:
        "../../scripts/eeg_eye_fusion/person.py"


rule eeg_eye_fusion_new_person:
    input:
        each_recording(layout.features, FUSION),
    output:
        layout.result("people/held_out_scores.tsv", FUSION),
    log:
        layout.log("eeg_eye_fusion_new_person", "dataset"),
    group:
        study_group(FUSION)
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=0.1, minutes_per_gb=20),
    params:
        settings=settings_for(FUSION, "model", "evaluation", "seed"),
        with_eye=fusion_has_eye_data,
        simulated=fusion_is_simulated,
        order=recording_names,  # Snakemake sees no change in the order of inputs
        code=code_digest("eeg_eye_fusion/new_person"),
    script:
        "../../scripts/eeg_eye_fusion/new_person.py"


rule eeg_eye_fusion_scores:
    input:
        within=fusion_each_person("scores"),
        across=layout.result("people/held_out_scores.tsv", FUSION),
        controls=fusion_each_person("control"),
        tracking=tracking_scores(FUSION),
    output:
        scores=layout.result("scores.tsv", FUSION),
        not_possible=layout.result("not_possible.tsv", FUSION),
        control=layout.result("control.tsv", FUSION),
    log:
        layout.log("eeg_eye_fusion_scores", "dataset"),
    group:
        study_group(FUSION)
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, minutes_per_gb=0.5),
    params:
        simulated=fusion_is_simulated,
        code=code_digest("eeg_eye_fusion/scores"),
    script:
        "../../scripts/eeg_eye_fusion/scores.py"


rule eeg_eye_fusion_describe:
    input:
        each_recording(layout.features, FUSION),
    output:
        **{name: layout.result(f"{name}.tsv", FUSION) for name in fusion_inputs.DESCRIPTIONS},
        left_out=layout.result("left_out.tsv", FUSION),
    log:
        layout.log("eeg_eye_fusion_describe", "dataset"),
    group:
        study_group(FUSION)
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=0.1, minutes_per_gb=1),
    params:
        settings=settings_for(FUSION, "model", "seed"),
        simulated=fusion_is_simulated,
        code=code_digest("eeg_eye_fusion/describe"),
    script:
        "../../scripts/eeg_eye_fusion/describe.py"


rule eeg_eye_fusion_channel_tests:
    input:
        layout.result("band_power.tsv", FUSION),
    output:
        layout.result("channel_tests.tsv", FUSION),
    log:
        layout.log("eeg_eye_fusion_channel_tests", "dataset"),
    group:
        study_group(FUSION)
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, minutes_per_gb=0.1),
    params:
        simulated=fusion_is_simulated,
        code=code_digest("eeg_eye_fusion/channel_tests"),
    script:
        "../../scripts/eeg_eye_fusion/channel_tests.py"
