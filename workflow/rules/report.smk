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
            files=[layout.report_file(name, study) for name in catalog.exhibit_files(study)],
            exhibits=layout.result("exhibits.json", study),
        log:
            layout.log(f"{study}_figures", "dataset"),
        conda:
            ENVIRONMENT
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
        templates=templates("study"),
    output:
        page=layout.report_file("index.html"),
        tables=[layout.report_file(name) for name in PAGE_TABLES],
    log:
        layout.log("study_page", "dataset", "study"),
    conda:
        ENVIRONMENT
    params:
        study=lambda wildcards: catalog.describe(wildcards.study),
        dataset=lambda wildcards: dataset_context(wildcards.dataset),
        settings=settings_for(None),
        code=code_digest("study_page"),
    script:
        "../scripts/study_page.py"


rule qc_page:
    input:
        records=qc_files(layout.epochs_qc),
        spectra=qc_files(layout.epochs_spectra),
        templates=templates("qc"),
    output:
        directory(layout.qc_folder),
    log:
        layout.log("qc_page", "dataset", "subject"),
    conda:
        ENVIRONMENT
    params:
        studies=lambda wildcards: [studies for _, studies in qc_sections(wildcards)],
        simulated=lambda wildcards: dataset_of(wildcards).about["simulated"],
        code=code_digest("qc_page"),
    script:
        "../scripts/qc_page.py"


rule overview:
    input:
        exhibits=each_analysis(layout.result("exhibits.json")),
        pages=each_analysis(layout.report_file("index.html")),
        qc=qc_pages(),
        left_out=each_analysis(layout.result("left_out.tsv")),
        templates=templates("index"),
    output:
        page=layout.index,
        figure=layout.overview_figure,
        coverage=layout.coverage,
        left_out=layout.left_out,
    log:
        layout.log("overview"),
    conda:
        ENVIRONMENT
    params:
        analyses=[
            {"dataset": dataset, "study": study, "title": catalog.describe(study)["title"]}
            for dataset, study in plan.analyses
        ],
        datasets={name: dataset_context(name) for name in plan.datasets},
        misfiled={name: dataset.misfiled for name, dataset in plan.datasets.items()},
        strict=plan.config["strict"],
        code=code_digest("overview"),
    script:
        "../scripts/overview.py"
