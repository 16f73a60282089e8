"""The workflow's own pages, for results that were made in Python."""

import re
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from vigilance.api.runs import Run
from vigilance.config.jobs import context_of
from vigilance.io.text import read_json
from vigilance.io.tsv import write_tsv
from vigilance.project import Settings, read_yaml
from vigilance.provenance.methods import describe_methods
from vigilance.report.comparison import contenders, score_rows
from vigilance.report.comparison_figure import comparison_figure
from vigilance.report.exhibit import Results
from vigilance.report.figures import make_exhibits
from vigilance.report.overview import write_overview
from vigilance.report.paired_tests import paired_tests
from vigilance.report.study_page import write_study_page
from vigilance.report.style import save_figure
from vigilance.studies import catalog

_PAGE_TABLES = ("scores.tsv", "statistics.tsv", "not_possible.tsv", "left_out.tsv")


def results_of(run: Run) -> Results:
    """A paper's own figures and tables need its further rules, and are left to the workflow."""
    study: Settings = (
        {"name": run.study} | catalog.describe(run.study) | ({"exhibits": {}} if run.name else {})
    )
    printed = Path(catalog.published_file(run.study))
    return Results(
        list(map(str, run.scratch.path.iterdir())),
        run.prepared.features if run.prepared else [],
        run.settings,
        study,
        read_yaml(printed) if printed.exists() else {},
    )


def analysis_of(run: Run, dataset: str, folder: Path | None = None) -> Settings:
    """What the comparison takes of a study. Its figures go into `folder`, if there is one."""
    results = results_of(run)
    with tempfile.TemporaryDirectory() as unused:
        exhibits = make_exhibits(run.study, results, folder or Path(unused), run.simulated)
    names = {"dataset": dataset, "study": run.study, "question": "", "simulated": run.simulated}
    own = {"method": run.name, "title": run.name} if run.name else {"title": results.study["title"]}
    return names | own | exhibits


def write_report(
    runs: Sequence[Run], dataset: str, tables: Mapping[str, pd.DataFrame], folder: Path
) -> Path:
    name = re.sub(r"[^\w-]+", "-", dataset).strip("-") or "data"
    about, analyses = _about(runs[0], dataset) | {"name": name}, []
    for number, run in enumerate(runs):
        repeated = run.study in [earlier.study for earlier in runs[:number]]
        page = f"{run.study}-{number + 1}" if repeated else run.study
        analyses.append(analysis_of(run, name, folder / name / page) | {"study": page})
        _write_page(run, about, analyses[-1], folder / name / page)
    for title, table in tables.items():
        write_tsv(table, folder / f"{title}.tsv")
    rivals = contenders(analyses)
    tests = paired_tests(rivals, {name: runs[0].settings["states"]})
    write_tsv(tests, folder / "paired_tests.tsv")
    write_tsv(score_rows(rivals), folder / "overview.tsv")
    save_figure(comparison_figure(rivals), folder / "overview", simulated=False)
    lost = [run.table("left_out.tsv").assign(dataset=name, studies=run.study) for run in runs]
    paths = {"page": folder / "index.html"}
    paths |= {key: folder / f"{key}.tsv" for key in ("coverage", "left_out")}
    context = {"datasets": {name: about}, "command": None, "from_python": True}
    write_overview(analyses, tests, pd.concat(lost), context, paths)
    return paths["page"]


def _about(run: Run, dataset: str) -> Settings:
    about = {"title": dataset, "description": "", "credit": "", "licence": "", "caveats": []}
    if run.prepared:
        about = context_of(run.prepared.analysis.dataset)
    return about | {"simulated": run.simulated, "subjects": []}  # so none has a link to a QC page


def _write_page(run: Run, about: Settings, exhibits: Settings, folder: Path) -> None:
    context = {"study": results_of(run).study, "dataset": about, "settings": run.settings}
    context |= {"results": exhibits, "states": {}, "corrections": {}}
    page: Settings = context | {"command": None, "from_python": True, "recordings": []}
    qc = run.prepared.qc if run.prepared else []
    if run.prepared:
        dataset = run.prepared.analysis.dataset
        page |= {"states": dataset.states, "corrections": dataset.corrections}
        page |= {"recordings": run.prepared.recordings}
    page["methods"] = describe_methods(page, list(map(read_json, qc)))
    tables = [str(run.path(name)) for name in _PAGE_TABLES]
    write_study_page(folder / "index.html", tables, qc, page)
