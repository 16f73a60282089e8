rule scores:
    input:
        predictions=layout.result("predictions.nc"),
        tracking=tracking_scores_if_any,
    output:
        layout.result("scores.tsv"),
    log:
        layout.log("scores", "dataset", "study"),
    wildcard_constraints:
        study=studies_using("scores"),
    group:
        study_group()
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=0.1, minutes_per_gb=2),
    params:
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        code=code_digest("scores"),
    script:
        "../scripts/scores.py"


rule verdicts:
    """Permutation tests of the held-out scores, and time alone beside them."""
    input:
        features=each_recording(layout.features),
        scores=layout.result("scores.tsv"),
        not_possible=layout.result("not_possible.tsv"),
    output:
        verdicts=layout.result("verdicts.tsv"),
        controls=layout.result("controls.tsv"),
    log:
        layout.log("verdicts", "dataset", "study"),
    wildcard_constraints:
        study=one_of(filter(catalog.has_method, study_names())),
    group:
        study_group()
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=3, minutes_per_gb=200),
    params:
        settings=method_settings,
        timing=timing_of,
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        code=lambda wildcards: code_digest(
            "verdicts", f"vigilance.studies.{wildcards.study}.method"
        ),
    script:
        "../scripts/verdicts.py"


rule statistical_test:
    input:
        lambda wildcards: layout.result(test_of(wildcards)["table"]).format(**wildcards),
    output:
        layout.test,
    log:
        layout.log("statistical_test", "dataset", "study", "test"),
    group:
        study_group()
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, minutes_per_gb=0.1),
    params:
        module=lambda wildcards: test_of(wildcards)["module"],
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        code=lambda wildcards: code_digest("statistical_test", test_of(wildcards)["module"]),
    script:
        "../scripts/statistical_test.py"


rule statistics:
    input:
        lambda wildcards: expand(layout.test, test=catalog.tests_of(wildcards.study), **wildcards),
    output:
        layout.result("statistics.tsv"),
    log:
        layout.log("statistics", "dataset", "study"),
    group:
        study_group()
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(no_signal),
    params:
        code=code_digest("join_tests"),
    script:
        "../scripts/join_tests.py"


rule time_course:
    """For a study with a method.py. Any other writes its own."""
    input:
        each_recording(layout.features),
    output:
        layout.result("time_course.tsv"),
    log:
        layout.log("time_course", "dataset", "study"),
    wildcard_constraints:
        study=one_of(filter(catalog.has_method, study_names())),
    group:
        study_group()
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=3, minutes_per_gb=30),
    params:
        settings=method_settings,
        vigilant_state=lambda wildcards: tracking_inputs.vigilant_state(analysis_of(wildcards)),
        within_person=lambda wildcards: "within_person" in catalog.describe(wildcards.study),
        by_response=lambda wildcards: by_response(dataset_of(wildcards).states),
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        code=lambda wildcards: code_digest(
            "time_course", f"vigilance.studies.{wildcards.study}.method"
        ),
    script:
        "../scripts/time_course.py"


rule follows_performance:
    input:
        unpack(behaviour_inputs),
        course=layout.result("time_course.tsv"),
    output:
        **{key: layout.result(name) for key, name in catalog.PERFORMANCE_FILES.items()},
    log:
        layout.log("follows_performance", "dataset", "study"),
    group:
        study_group()
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, copies=0.05, minutes_per_gb=1),
    params:
        ratings=lambda wildcards: rating_sources(wildcards.dataset, wildcards.study),
        rating_scale=rating_scale_of,
        early_and_late=lambda wildcards: tracking_inputs.early_and_late(
            dataset_of(wildcards).states
        ),
        timing=timing_of,
        seed=plan.seed,
        strict=plan.config["strict"],
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        code=code_digest("follows_performance"),
    script:
        "../scripts/follows_performance.py"
