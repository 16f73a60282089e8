rule scores:
    input:
        layout.result("predictions.nc"),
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
