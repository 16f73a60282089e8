# What the report's rules look up in the plan.

from functools import cache

from vigilance.layout import DERIVATIVE_FILES
from vigilance.provenance.commands import run_options
from vigilance.provenance.derivatives import stage_settings
from vigilance.provenance.lineage import lineage
from vigilance.report.words import HEADLINE_TITLE
from vigilance.tracking import inputs as tracking_inputs

PAGE_TABLES = ("scores.tsv", "statistics.tsv", "not_possible.tsv", "left_out.tsv")


def templates(page):
    names = (f"{page}.html.j2", "base.html.j2", "parts.html.j2", "style.css", "tables.js")
    return [project.TEMPLATES / name for name in names]


def method_settings(wildcards):
    model = "models" if "models" in analysis_of(wildcards).settings else "model"
    return settings_for(None, "states", "features", model, "evaluation", "seed")(wildcards)


def timing_of(wildcards):
    dataset = dataset_of(wildcards)
    return {"started": dataset.started, "counterbalanced": dataset.counterbalanced}


@cache
def rating_sources(dataset, study):
    return tracking_inputs.rating_sources(plan.analyses[dataset, study])


def rating_scale_of(wildcards):
    """The scale of the rating tables, if some study on this data set states it."""
    scales = (own.settings.get("rating_scale") for own in plan.analyses_of(wildcards.dataset))
    return next(filter(None, scales), None)


def behaviour_inputs(wildcards):
    ratings = rating_sources(wildcards.dataset, wildcards.study)
    has_own = "behaviour.tsv" in catalog.describe(wildcards.study)["results"]
    return {
        "ratings": ratings["tables"] + ratings["files"],
        "trials": (
            [] if dataset_of(wildcards).trials is None else [layout.trials.format(**wildcards)]
        ),
        "own": [layout.result("behaviour.tsv").format(**wildcards)] if has_own else [],
    }


def tracking_scores(study="{study}"):
    return layout.result(catalog.PERFORMANCE_FILES["scores"], study)


def tracking_scores_if_any(wildcards):
    tracked = catalog.has_time_course(wildcards.study)
    return [tracking_scores().format(**wildcards)] if tracked else []


def published_files(study):
    """None for a study without a paper."""
    return [file for file in [catalog.published_file(study)] if Path(file).exists()]


def with_studies(files):
    """A run without any study has nothing to compare, and no paper to audit."""
    return files if plan.analyses else []


def each_analysis(pattern):
    return [pattern.format(dataset=dataset, study=study) for dataset, study in plan.analyses]


def methods_sources():
    return [project.TEMPLATES / "methods.txt.j2", project.RESOURCES / "references.yaml"]


def analysis_names():
    return [
        {"dataset": dataset, "study": study}
        | {key: catalog.describe(study).get(key, "") for key in ("title", "question")}
        for dataset, study in plan.analyses
    ]


def dataset_contexts():
    return {name: dataset_context(name) for name in plan.datasets}


def rebuild_command(folder):
    """What a page needs to show how a file in its folder is rebuilt."""
    options = run_options(workflow.overwrite_configfiles, workflow.config_settings.config)
    return options | {"folder": str(folder)} | ({"program": "snakemake"} if IS_MODULE else {})


def exhibit_outputs(study):
    """A study's figure and table files, with one of each marked for `snakemake --report`."""
    about = catalog.describe(study)
    exhibits = {catalog.HEADLINE: {"kind": "figure", "title": HEADLINE_TITLE}} | about["exhibits"]
    if catalog.has_time_course(study):
        figures = catalog.TRACKING_FIGURES.items()
        exhibits |= {name: {"kind": "figure", "title": title} for name, title in figures}
    paths = {name: layout.report_file(name, study) for name in catalog.exhibit_files(study)}
    for name, exhibit in exhibits.items():
        file = f"{name}.png" if exhibit["kind"] == "figure" else f"{name}.tsv"
        paths[file] = report(
            paths[file],
            category="{dataset}",
            subcategory=about["title"],
            labels={"Title": exhibit["title"], "In the paper": exhibit.get("paper", "–")},
        )
    return list(paths.values())


def shown_figures(folder, names, category):
    """Output paths, with the PNG files marked for `snakemake --report`."""
    paths = (f"{folder}/{name}" for name in names)
    return [report(path, category=category) if path.endswith(".png") else path for path in paths]


def stage_folders():
    """By path, each folder of derivatives, with its stage, its settings and its data set."""
    return {
        layout.derivatives.format(dataset=name, stage=stage, key=key): {
            "stage": stage,
            "settings": stage_settings(analysis.settings, stage),
            "dataset": dataset_context(name) | {"root": str(analysis.dataset.root)},
        }
        for (name, _), analysis in plan.analyses.items()
        for stage, key in analysis.keys.items()
        if analysis.dataset.all_analysed
    }


def derivative_descriptions():
    return [f"{folder}/{name}" for folder in stage_folders() for name in DERIVATIVE_FILES]


def provenance_lineage(wildcards, input):
    """Taking `input` tells Snakemake that this follows from the inputs, and is no setting."""
    job = next(job for job in workflow.dag.jobs if layout.provenance["page"] in job.output)
    return lineage(job, workflow.dag.dependencies, [rule.name for rule in workflow.rules])


def override_tables():
    """The one kind of input that the plan reads, and no rule."""
    tables = (analysis.settings["ica"]["overrides"] for analysis in plan.analyses.values())
    return sorted(set(filter(None, tables)))
