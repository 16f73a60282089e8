include: "multimodal_alertness_inputs.smk"


SITTING = "sub-{subject}/ses-{session}/eeg/sub-{subject}_ses-{session}_task-battery"


rule simulate_sitting:
    """The video, audio and behaviour tables that go with a simulated recording."""
    output:
        files=promised_by("simulated-alertness", SITTING),
        truth=layout.truth.format(dataset="{dataset}", recording=f"{SITTING}_desc-media"),
    log:
        layout.log("simulate_sitting", "dataset", "subject", "session"),
    wildcard_constraints:
        dataset=datasets_with("renders_sitting"),
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(simulated_clips, minutes_per_gb=2000),
    params:
        root=lambda wildcards: layout.bids_root.format(**wildcards),
        recording=lambda wildcards: Path(SITTING.format(**wildcards)).name,
        settings=simulation_settings,
        code=code_digest("multimodal_alertness/simulate_sitting"),
    script:
        "../../scripts/multimodal_alertness/simulate_sitting.py"


ruleorder: download_ratings > download


rule download_ratings:
    output:
        layout.download,
    log:
        layout.log("download_ratings", "source", "file"),
    wildcard_constraints:
        source="fat-wake",
        file=one_of([FAT_WAKE_RATINGS["file"]]),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(no_signal),
    params:
        url=FAT_WAKE_RATINGS["url"],
        sha256=FAT_WAKE_RATINGS["sha256"],
    script:
        "../../scripts/download.py"


rule convert_ratings:
    input:
        layout.download.format(source="fat-wake", file=FAT_WAKE_RATINGS["file"]),
    output:
        promised_by("fat-wake"),
    log:
        layout.log("convert_ratings", "dataset", "subject"),
    wildcard_constraints:
        dataset=datasets_with("ratings"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(no_signal),
    params:
        code=code_digest("multimodal_alertness/convert_ratings"),
    script:
        "../../scripts/multimodal_alertness/convert_ratings.py"


rule multimodal_alertness_eeg:
    input:
        epochs=stage_file(layout.epochs, "epochs", alertness.STUDY),
        raw=stage_file(layout.preprocessed, "preprocess", alertness.STUDY),
    output:
        layout.features_of(alertness.STUDY),
    log:
        layout.log("multimodal_alertness_eeg", "dataset", "recording"),
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(one_recording, copies=4, minutes_per_gb=10),
    params:
        settings=settings_for(alertness.STUDY, "stages", "features"),
        states=alertness_states_in_recording,
        code=code_digest("multimodal_alertness/eeg"),
    script:
        "../../scripts/multimodal_alertness/eeg.py"


rule multimodal_alertness_video:
    input:
        video=beside_recording(alertness.media_files, "video"),
        sidecar=beside_recording(alertness.description, "video", ".json"),
    output:
        track=alertness_result("video/{recording}_video.nc"),
        strip=alertness_result("video/{recording}_strip.png"),
    log:
        layout.log("multimodal_alertness_video", "dataset", "recording"),
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(media_size("video"), copies=1, minutes_per_gb=2000),
    params:
        settings=settings_for(alertness.STUDY, "video"),
        code=code_digest("multimodal_alertness/video"),
    script:
        "../../scripts/multimodal_alertness/video.py"


rule multimodal_alertness_speech:
    input:
        audio=beside_recording(alertness.media_files, "audio"),
        labels=beside_recording(alertness.description, "voicing", ".tsv"),
    output:
        alertness_result("audio/{recording}_audio.nc"),
    log:
        layout.log("multimodal_alertness_speech", "dataset", "recording"),
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(media_size("audio"), copies=20, minutes_per_gb=100),
    params:
        settings=settings_for(alertness.STUDY, "speech"),
        code=code_digest("multimodal_alertness/speech"),
    script:
        "../../scripts/multimodal_alertness/speech.py"


rule multimodal_alertness_measures:
    """Every measure and M_a, by person and stage."""
    input:
        unpack(lambda wildcards: alertness.tables(dataset_of(wildcards))),
        eeg=each_recording(layout.features, alertness.STUDY),
        video=each_with_media("video"),
        audio=each_with_media("audio"),
    output:
        measures=alertness_result("measures.tsv"),
        media=alertness_result("media.tsv"),
        tracking=alertness_result("tracking.nc"),
        course=alertness_result("time_course.tsv"),
        behaviour=alertness_result("behaviour.tsv"),
        left_out=alertness_result("left_out.tsv"),
    log:
        layout.log("multimodal_alertness_measures", "dataset"),
    group:
        study_group(alertness.STUDY)
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=0.1, minutes_per_gb=5),
    params:
        settings=settings_for(alertness.STUDY, "stages", "stage_is_time", "rating_scale", "metric"),
        has_trials=lambda wildcards: dataset_of(wildcards).trials is not None,
        states=lambda wildcards: analysis_of(wildcards, alertness.STUDY).dataset.states,
        recordings=recording_names,
        stray=lambda wildcards: alertness.stray_media(dataset_of(wildcards)),
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        code=code_digest("multimodal_alertness/measures"),
    script:
        "../../scripts/multimodal_alertness/measures.py"


rule multimodal_alertness_scores:
    input:
        measures=alertness_result("measures.tsv"),
        course=alertness_result("time_course.tsv"),
        tracking=tracking_scores(alertness.STUDY),
    output:
        verdicts=alertness_result("verdicts.tsv"),
        controls=alertness_result("controls.tsv"),
        scores=alertness_result("scores.tsv"),
        not_possible=alertness_result("not_possible.tsv"),
    log:
        layout.log("multimodal_alertness_scores", "dataset"),
    group:
        study_group(alertness.STUDY)
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, minutes_per_gb=1),
    params:
        settings=settings_for(alertness.STUDY, "stage_is_time"),
        timing=timing_of,
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        code=code_digest("multimodal_alertness/scores"),
    script:
        "../../scripts/multimodal_alertness/scores.py"
