# One rule for each study, since each has its own list of figures.
for study in study_names():

    rule:
        name:
            f"{study}_figures"
        input:
            results=[layout.result(name, study) for name in catalog.result_files(study)],
            features=each_recording(layout.features, study),
            published=published_files(study),
        output:
            files=exhibit_outputs(study),
            exhibits=layout.result("exhibits.json", study),
        log:
            layout.log(f"{study}_figures", "dataset"),
        group:
            study_group(study)
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **needs(whole_dataset, copies=0.3, minutes_per_gb=5),
        params:
            study={"name": study} | catalog.describe(study),
            settings=settings_for(study),
            simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
            code=code_digest("figures", f"vigilance.studies.{study}.exhibits"),
        script:
            "../scripts/figures.py"


rule study_page:
    input:
        exhibits=layout.result("exhibits.json"),
        figures=lambda wildcards: [
            layout.report_file(name).format(**wildcards)
            for name in catalog.exhibit_files(wildcards.study)
        ],
        tables=[layout.result(name) for name in PAGE_TABLES],
        qc=each_recording(layout.epochs_qc),
        templates=templates("study") + methods_sources(),
    output:
        page=layout.report_file("index.html"),
        tables=[layout.report_file(name) for name in PAGE_TABLES],
        methods=layout.result("methods.json"),
    log:
        layout.log("study_page", "dataset", "study"),
    group:
        study_group()
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(whole_dataset, minutes_per_gb=0.1),
    params:
        study=lambda wildcards: catalog.describe(wildcards.study),
        dataset=lambda wildcards: dataset_context(wildcards.dataset),
        settings=settings_for(None),
        states=lambda wildcards: analysis_of(wildcards).dataset.states,
        corrections=lambda wildcards: dataset_of(wildcards).corrections,
        recordings=recording_names,
        command=lambda wildcards: rebuild_command(layout.report_file("").format(**wildcards)),
        code=code_digest("study_page"),
    script:
        "../scripts/study_page.py"


rule comparison:
    """Every method on every data set in one figure, and paired tests between methods."""
    input:
        each_analysis(layout.result("exhibits.json")),
    output:
        figure=shown_figures(
            layout.report, [Path(f).name for f in layout.overview_figure], "Comparison"
        ),
        tests=report(layout.paired_tests, category="Comparison"),
        verdicts=report(layout.verdicts, category="Comparison"),
    log:
        layout.log("comparison"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(all_datasets, minutes_per_gb=0.1),
    params:
        analyses=analysis_names(),
        simulated={name: dataset.about["simulated"] for name, dataset in plan.datasets.items()},
        states={name: list(dataset.states) for name, dataset in plan.datasets.items()},
        code=code_digest("comparison"),
    script:
        "../scripts/comparison.py"


rule describe_derivatives:
    output:
        derivative_descriptions(),
    log:
        layout.log("describe_derivatives"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(no_signal),
    params:
        folders=stage_folders(),
        code=code_digest("describe_derivatives"),
    script:
        "../scripts/describe_derivatives.py"


rule provenance:
    """Local, since only the main process knows the whole graph of jobs."""
    input:
        methods=each_analysis(layout.result("methods.json")),
        others=[*qc_pages(), *bids_descriptions(), *derivative_descriptions()],
        timelines=timeline_lists(),
        compared=with_studies([layout.paired_tests, rules.audit_page.output.page]),
        overrides=override_tables(),
        templates=templates("provenance"),
    output:
        **layout.provenance,
    log:
        layout.log("provenance"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(all_datasets, minutes_per_gb=0.5),
    params:
        lineage=provenance_lineage,
        config=plan.config,
        analyses=analysis_names(),
        datasets=dataset_contexts(),
        code=code_digest("provenance"),
    script:
        "../scripts/provenance.py"


rule overview:
    input:
        exhibits=each_analysis(layout.result("exhibits.json")),
        pages=each_analysis(layout.report_file("index.html")),
        qc=qc_pages(),
        timelines=timeline_lists(),
        figure=with_studies(layout.overview_figure),
        tests=with_studies(layout.paired_tests),
        verdicts=with_studies(layout.verdicts),
        audit=with_studies(rules.audit_page.output.page),
        provenance=list(layout.provenance.values()),
        left_out=each_analysis(layout.result("left_out.tsv")),
        templates=templates("index"),
    output:
        page=layout.index,
        coverage=layout.coverage,
        left_out=layout.left_out,
    log:
        layout.log("overview"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(all_datasets, minutes_per_gb=0.1),
    params:
        analyses=analysis_names(),
        datasets=dataset_contexts(),
        misfiled={name: dataset.misfiled for name, dataset in plan.datasets.items()},
        strict=plan.config["strict"],
        command=rebuild_command(layout.report),
        code=code_digest("overview"),
    script:
        "../scripts/overview.py"
