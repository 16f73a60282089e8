"""The page of one study on one data set."""

import shutil
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import yaml

from vigilance.evaluation.predictions import PROTOCOL_COLUMNS
from vigilance.evaluation.scores import GROUP
from vigilance.io.atomic import atomic
from vigilance.io.text import read_json
from vigilance.io.tsv import read_tsv
from vigilance.left_out import usable
from vigilance.names import TRACKING
from vigilance.project import Settings
from vigilance.report.html import write_page
from vigilance.studies.catalog import has_own_rule


def write_study_page(
    page: Path, tables: Sequence[str], qc_files: Sequence[str], context: Settings
) -> None:
    """`tables` are copied beside the page, so that the report's folder is complete."""
    for file in tables:
        with atomic(page.parent / Path(file).name) as path:
            shutil.copyfile(file, path)
    table = {Path(file).stem: read_tsv(file) for file in tables}
    write_page(
        "study",
        page,
        **context,
        scores=[] if has_own_rule(context["study"], "scores") else _group_scores(table["scores"]),
        statistics=table["statistics"].to_dict("records"),
        not_possible=_by_reason(table["not_possible"]),
        left_out=table["left_out"].to_dict("records"),
        bad_channels=_bad_channels_in_use(qc_files),
        settings_text=yaml.safe_dump(
            context["settings"], sort_keys=False, allow_unicode=True, default_flow_style=None
        ),
    )


def _group_scores(scores: pd.DataFrame) -> list[Settings]:
    """One row for each protocol, with its metrics by name."""
    scores = scores[scores["evaluation"] != TRACKING]
    groups = scores[scores["subject"] == GROUP].groupby(PROTOCOL_COLUMNS, sort=False)
    return [
        dict(zip(PROTOCOL_COLUMNS, key, strict=True)) | own.set_index("metric").to_dict("index")
        for key, own in groups
    ]


def _by_reason(not_possible: pd.DataFrame) -> list[Settings]:
    groups = not_possible.groupby([*PROTOCOL_COLUMNS, "reason"], sort=False)["subject"]
    return groups.agg(list).reset_index().to_dict("records")


def _bad_channels_in_use(qc_files: Sequence[str]) -> list[Settings]:
    return [
        {"recording": record["recording"], "channel": name, "reason": bad["reason"]}
        for record in map(read_json, usable(qc_files))
        for name, bad in record["bad_channels"].items()
        if name in record["channels"] and not bad["interpolated"]
    ]
