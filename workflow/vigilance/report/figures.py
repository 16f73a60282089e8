"""Make and save all of a study's figures and tables."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import pandas as pd

from vigilance.config.catalog import HEADLINE, TRACKING_FIGURES
from vigilance.errors import NotPossible
from vigilance.io.tsv import with_origin, write_tsv
from vigilance.project import Settings
from vigilance.report import style, tracking_figures
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.headline import headline, opening, scores_by_person
from vigilance.report.tracking import NOT_TRACKED, tracking_summary
from vigilance.report.verdict import UNSEEN
from vigilance.report.words import DOES_NOT_APPLY, HEADLINE_TITLE, KINDS, and_list


def make_exhibits(study: str, results: Results, folder: Path, simulated: bool) -> Settings:
    """Returns all that the pages need to know about them."""
    functions = import_module(f"vigilance.studies.{study}.exhibits")
    exhibits = [
        _make(getattr(functions, name), entry | {"name": name}, results, folder, simulated)
        | {"printed": results.published.get("tables", {}).get(name)}
        for name, entry in results.study["exhibits"].items()
    ]
    entry = {"name": HEADLINE, "kind": "figure", "title": HEADLINE_TITLE}
    figure = _make(getattr(functions, HEADLINE, headline), entry, results, folder, simulated)
    text = getattr(functions, "opening", opening)(results)
    absent = {kind: {"reason": DOES_NOT_APPLY} for kind in KINDS}
    people = scores_by_person(results) if "headline" in results.study else {}
    defaults: Settings = {
        "classes": [],
        "sham_state": "",
        "cautions": [],
        "verdicts": [],
        "people": people,
    }
    defaults |= {"within_person": "within_person" in results.study, "sees": _sees(results)}
    if results.has("verdicts.tsv"):
        verdicts = results.table("verdicts.tsv")[["model", "evaluation", "verdict", "p", "reason"]]
        defaults["verdicts"] = (
            verdicts.astype(object).where(verdicts.notna(), None).to_dict("records")
        )
    summary = absent | text["summary"]
    page = defaults | text | {"headline": figure, "summary": summary, "exhibits": exhibits}
    page["cautions"] = [*_design_cautions(results), *page["cautions"]]
    return page | {"tracking": _tracking(results, folder, simulated)}


def _design_cautions(results: Results) -> list[str]:
    """Said whatever the score, since more people would not mend it."""
    if not results.has("verdicts.tsv") or "obstacle" not in (
        table := results.table("verdicts.tsv")
    ):
        return []
    obstacles = table.dropna(subset="obstacle").set_index("evaluation")["obstacle"].to_dict()
    if not (kinds := [kind for kind in UNSEEN if kind in obstacles]):
        return []
    why = obstacles[kinds[0]]
    where = and_list(UNSEEN[kind] for kind in kinds)
    return [f"{why[0].upper()}{why[1:]}. So {where}, drift cannot be told from vigilance."]


def _tracking(results: Results, folder: Path, simulated: bool) -> Settings:
    if not results.has("time_course.tsv"):
        return NOT_TRACKED
    figures = [
        _make(getattr(tracking_figures, name), entry, results, folder, simulated)
        for name, title in TRACKING_FIGURES.items()
        for entry in [{"name": name, "kind": "figure", "title": title}]
    ]
    return tracking_summary(results) | {"figures": figures}


def _sees(results: Results) -> str:
    """What the method is given of a new person. It is said wherever the method is ranked."""
    if not (setting := results.study.get("calibrates_on")):
        return ""
    return f"sees {results.settings['model'][setting]:g} s of the new person, to calibrate"


def _make(
    function: Callable[[Results], Exhibit],
    entry: Settings,
    results: Results,
    folder: Path,
    simulated: bool,
) -> Settings:
    try:
        exhibit = function(results)
    except NotPossible as reason:
        exhibit, entry = _stand_in(str(reason), entry["kind"]), entry | {"reason": str(reason)}
    write_tsv(with_origin(exhibit.data, simulated), folder / f"{entry['name']}.tsv")
    if exhibit.figure is not None:
        style.save_figure(exhibit.figure, folder / entry["name"], simulated)
    shown = exhibit.shown
    rows = None if shown is None else [list(shown.columns), *shown.to_numpy().tolist()]
    return entry | {"caption": exhibit.caption, "rows": rows}


def _stand_in(reason: str, kind: str) -> Exhibit:
    """The rule promises every file, so those of an impossible exhibit say why it is missing."""
    data = pd.DataFrame({"not_possible": [reason]})
    if kind == "table":
        return Exhibit(data, "")
    figure, (ax,) = style.new_figure(height=1)
    ax.text(0, 0.5, f"Not possible: {reason}.", wrap=True)
    ax.set_axis_off()
    style.fix_margins(figure, left=0.01, right=0.99)
    return Exhibit(data, "", figure)
