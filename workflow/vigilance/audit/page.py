"""The audit's page."""

import shutil
from math import isnan
from pathlib import Path

import pandas as pd

from vigilance.audit.catalog import audited_studies, figures_of
from vigilance.audit.claim import AGREES, CUT_OFF, DIFFERS, IN_FAVOUR, NOT_PRINTED, beside
from vigilance.audit.rounding import HEDGE_SHARE
from vigilance.config.catalog import describe
from vigilance.io.atomic import StrPath, atomic
from vigilance.io.tsv import MISSING, restore
from vigilance.project import Settings
from vigilance.report import words
from vigilance.report.html import write_page

_GROUPS = ("in_favour", "differs", "cut_off", "agrees", "unchecked", "derived")


def write_audit_page(claims: StrPath, page: Path, command: Settings | None = None) -> None:
    """The table is copied beside the page, so that the report's folder is complete."""
    with atomic(page.parent / Path(claims).name) as path:
        shutil.copyfile(claims, path)
    # As text, or a printed 0.50 would lose its last digit.
    table = pd.read_csv(claims, sep="\t", dtype=str, keep_default_na=False).map(restore)
    papers = [
        {
            "name": study,
            "about": describe(study),
            "claims": grouped(table[table["study"] == study]),
            "figures": figures_of(study).values(),
        }
        for study in audited_studies()
    ]
    hedge = words.percent(HEDGE_SHARE, 0)
    write_page("audit", page, papers=papers, claims=grouped(table), command=command, hedge=hedge)


def grouped(claims: pd.DataFrame) -> dict[str, list[Settings]]:
    """Differences in the last digit are kept apart, so that they do not bury the others."""
    groups: dict[str, list[Settings]] = {name: [] for name in _GROUPS}
    for claim in claims.to_dict("records"):
        value = float(claim["recomputed"].replace(MISSING, "nan"))
        shown = words.MISSING if isnan(value) else beside(claim["printed"], value)
        note = claim["note"].removeprefix(IN_FAVOUR).strip()  # its heading says so
        groups[_group(claim)].append(claim | {"recomputed": shown, "note": note})
    return groups


def _group(claim: Settings) -> str:
    if claim["verdict"] == DIFFERS:
        return "cut_off" if CUT_OFF in claim["note"] else "differs"
    if claim["verdict"] == AGREES:
        return "agrees"
    if claim["note"].startswith(IN_FAVOUR):
        return "in_favour"
    return "derived" if claim["printed"] == NOT_PRINTED else "unchecked"
