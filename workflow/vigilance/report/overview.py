"""The report's first page, and the list of where each paper's figures and tables are."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from vigilance.io.tsv import write_tsv
from vigilance.names import TRACKING
from vigilance.project import Settings
from vigilance.report.comparison import by_dataset, contenders, method_name, standings
from vigilance.report.html import write_page
from vigilance.report.tracking import NOT_TRACKED


def write_overview(
    analyses: Sequence[Settings],
    tests: pd.DataFrame,
    left_out: pd.DataFrame,
    context: Settings,
    paths: Any,
    timelines: Sequence[Settings] = (),
) -> None:
    """Each analysis is its exhibits.json, with `dataset`, `study`, `title` and `question`.

    `context` has the `datasets` and the `command`, and `paths` the outputs of the rule by name.
    Each of the `timelines` is one person's list of them.
    """
    analyses = [a | {"simulated": context["datasets"][a["dataset"]]["simulated"]} for a in analyses]
    untracked: Settings = {TRACKING: NOT_TRACKED}
    analyses = [untracked | a for a in analyses]
    items = [
        (a["study"], exhibit["paper"], f"{a['dataset']}/{a['study']}/index.html", exhibit["name"])
        for a in analyses
        for exhibit in a["exhibits"]
        if "paper" in exhibit and "reason" not in exhibit
    ]
    write_tsv(pd.DataFrame(items, columns=["study", "item", "page", "anchor"]), paths["coverage"])
    write_tsv(left_out, paths["left_out"])
    analyses = contenders(analyses)
    write_page(
        "index",
        paths["page"],
        **context,
        groups=by_dataset(analyses),
        standings=standings(analyses),
        titles={method_name(analysis): analysis["title"] for analysis in analyses},
        analyses={(a["dataset"], method_name(a)): a for a in analyses},
        tests=tests.to_dict("records"),
        timelines={
            name: [person for person in timelines if person["dataset"] == name]
            for name in context["datasets"]
        },
        left_out=left_out.to_dict("records"),
    )
