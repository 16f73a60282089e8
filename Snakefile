include: "workflow/Snakefile"


# With only an include, Snakemake would run nothing and report success.
rule all:
    default_target: True
    input:
        rules.full_report.input,
