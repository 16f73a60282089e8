rule download:
    output:
        layout.download,
    log:
        layout.log("download", "source", "file"),
    wildcard_constraints:
        file=r"(?!.*\.(?:tsv|json)$).+",  # an archive's tables are fetched while planning
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(no_signal),
    # No code digest: the checksum alone decides whether a file is right.
    params:
        url=lambda wildcards: source_files(wildcards.source)[wildcards.file].url,
        sha256=lambda wildcards: source_files(wildcards.source)[wildcards.file].sha256,
    script:
        "../scripts/download.py"


rule convert:
    input:
        lambda wildcards: dataset_of(wildcards).origins[wildcards.recording][1],
        parts=published_parts,
    output:
        layout.bids_files,
    log:
        layout.log("convert", "dataset", "recording"),
    wildcard_constraints:
        dataset=datasets_with("reader"),
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(one_recording, copies=4, minutes_per_gb=10),
    params:
        root=lambda wildcards: layout.bids_root.format(**wildcards),
        source=lambda wildcards: dataset_of(wildcards).source,
        file=lambda wildcards: dataset_of(wildcards).origins[wildcards.recording][0].name,
        about=lambda wildcards: about(wildcards, "reader", "line_frequency"),
        code=lambda wildcards: code_digest("convert", dataset_of(wildcards).about["reader"]),
    script:
        "../scripts/convert.py"


rule simulate:
    output:
        bids=layout.bids_files,
        truth=layout.truth,
    log:
        layout.log("simulate", "dataset", "recording"),
    wildcard_constraints:
        dataset=datasets_with("simulator"),
    group:
        person_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(one_recording, copies=4, minutes_per_gb=20),
    params:
        root=lambda wildcards: layout.bids_root.format(**wildcards),
        simulator=lambda wildcards: dataset_of(wildcards).about["simulator"],
        settings=simulation_settings,
        code=lambda wildcards: code_digest("simulate", dataset_of(wildcards).about["simulator"]),
    script:
        "../scripts/simulate.py"


rule describe_bids:
    output:
        layout.bids_root_files,
    log:
        layout.log("describe_bids", "dataset"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs(no_signal),
    params:
        about=lambda wildcards: dataset_context(wildcards.dataset),
        code=code_digest("describe_bids"),
    script:
        "../scripts/describe_bids.py"
