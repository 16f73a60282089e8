"""What `evaluate` found: the workflow's tables as DataFrames, and its pages."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from vigilance.api import notebook
from vigilance.api.pages import analysis_of, results_of, write_report
from vigilance.api.runs import Run
from vigilance.errors import InputError
from vigilance.evaluation.scores import GROUP
from vigilance.report.comparison import VERDICT_COLUMNS, contenders
from vigilance.report.paired_tests import paired_tests
from vigilance.report.tracking import tracking_summary
from vigilance.report.words import p_value, percent
from vigilance.studies import catalog


class Result:
    """The scores and verdicts of some models. `evaluate` makes one.

    In every table, ``model`` is the name that the model was given, and the last column, ``data``,
    says whether the recordings were simulated.

    Attributes
    ----------
    scores : pandas.DataFrame
        As ``scores.tsv``: a row for each model, scheme (``evaluation``), real or sham ``labels``,
        ``subject`` and ``metric``. The subject ``"all"`` is the mean over people.
    verdicts : pandas.DataFrame
        As ``verdicts.tsv``: for each model and scheme the ``verdict``, ``p`` and ``reason``, with
        the ``score`` and its ``null_mean``.
    controls : pandas.DataFrame
        As ``controls.tsv``: the scores of time alone.
    not_possible : pandas.DataFrame
        Who could not be scored under which scheme, and why.
    """

    def __init__(self, runs: Sequence[Run], dataset: str) -> None:
        self._runs, self._dataset = runs, dataset
        self.scores = _joined([_named(run, run.table("scores.tsv")) for run in runs])
        self.not_possible = _joined([_named(run, run.table("not_possible.tsv")) for run in runs])
        self.controls = _joined([_controls(run) for run in runs])
        verdicts = _joined([_named(run, _verdicts(run)) for run in runs]).assign(dataset=dataset)
        numbers = [column for column in verdicts if column not in VERDICT_COLUMNS]
        self.verdicts = verdicts[[*VERDICT_COLUMNS[:-1], *numbers, "data"]]

    @property
    def paired_tests(self) -> pd.DataFrame:
        """As ``paired_tests.tsv``: t tests between each two models, over the same people."""
        analyses = contenders([analysis_of(run, self._dataset) for run in self._runs])
        return paired_tests(analyses, {self._dataset: self._runs[0].settings["states"]})

    def report(self, folder: str | Path) -> Path:
        """Write the report: a comparison of the models, their pages, figures and tables.

        Parameters
        ----------
        folder : path
            It is made if need be. Files of an earlier report there are replaced.

        Returns
        -------
        pathlib.Path
            The first page, ``index.html``.
        """
        tables = {name: getattr(self, name) for name in ("scores", "verdicts", "controls")}
        try:
            return write_report(self._runs, self._dataset, tables, Path(folder).expanduser())
        except OSError as error:
            raise InputError(f"{folder}: {error.strerror}. Choose another folder.") from None

    def _summary(self) -> pd.DataFrame:
        scores = self.scores[self.scores["subject"] == GROUP]
        scores = scores[scores["metric"] == "balanced_accuracy"]
        value = scores.set_index(["model", "evaluation", "labels"])["value"].to_dict()
        return pd.DataFrame(
            {"model": row["model"], "evaluation": row["evaluation"]}
            | {
                title: percent(value.get((row["model"], row["evaluation"], labels)), 0)
                for title, labels in (("score", "real"), ("sham", "sham"))
            }
            | {"p": p_value(row["p"]), "verdict": row["verdict"], "reason": row["reason"]}
            for row in self.verdicts.astype({"p": float}).to_dict("records")
        )

    def __repr__(self) -> str:
        head = notebook.as_text(f"Result: {self._dataset}", {}, self._runs[0].simulated)
        return f"{head}\n{self._summary().drop(columns='reason').to_string(index=False)}"

    def _repr_html_(self) -> str:
        facts = {"score": "balanced accuracy", "sham": "the same on meaningless labels"}
        title = f"Result: {self._dataset}"
        with pd.option_context("display.max_colwidth", None):
            return notebook.as_html(title, facts, self._summary(), self._runs[0].simulated)


def _joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)


def _named(run: Run, table: pd.DataFrame) -> pd.DataFrame:
    """A study's headline models take the user's name for it, and its others begin with that."""
    if run.name is None:
        return table
    headline = catalog.describe(run.study)["headline"]
    pairs = zip(table["model"], table["evaluation"], strict=True)
    names = [run.name if headline.get(e, m) == m else f"{run.name}/{m}" for m, e in pairs]
    return table.assign(model=names)


def _controls(run: Run) -> pd.DataFrame:
    """A study has windows of its own, and so its own time alone."""
    table = run.table("controls.tsv")
    return table.assign(model=[f"{run.name}/{m}" for m in table["model"]]) if run.name else table


def _verdicts(run: Run) -> pd.DataFrame:
    rows = run.table("verdicts.tsv").to_dict("records")
    if run.prepared:
        from_page = tracking_summary(results_of(run))["row"]
        rows.append(from_page | {"data": rows[0]["data"]})
    return pd.DataFrame(rows).assign(study=run.study)
