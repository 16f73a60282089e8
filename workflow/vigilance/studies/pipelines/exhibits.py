"""The page opens with the first model, and then sets all of them side by side."""

from dataclasses import dataclass

import pandas as pd

from vigilance.errors import NotPossible
from vigilance.names import HELD_OUT, TIME_ALONE
from vigilance.project import Settings
from vigilance.report import headline as standard
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import KINDS, VERDICTS, interval, p_value, percent


@dataclass(frozen=True)
class _OneModel(Results):
    """The results as if the study had run this model alone."""

    model: str

    def table(self, name: str) -> pd.DataFrame:
        table = super().table(name)
        return table[table["model"].isin([self.model, TIME_ALONE])] if "model" in table else table


def _by_model(results: Results) -> dict[str, Results]:
    def alone(model: str) -> Results:
        study = results.study | {"headline": dict.fromkeys(HELD_OUT, model)}
        fields: Settings = vars(results) | {"study": study, "model": model}
        return _OneModel(**fields)

    return {model: alone(model) for model in results.settings["models"]}


def opening(results: Results) -> Settings:
    """The `contenders` each get a row in the comparison, and paired tests."""
    contenders = {
        model: standard.opening(own) | {"people": standard.scores_by_person(own)}
        for model, own in _by_model(results).items()
    }
    name, first = next(iter(contenders.items()))
    return first | {"verdict": f"{name}: {first['verdict']}", "contenders": contenders}


def headline(results: Results) -> Exhibit:
    name, first = next(iter(_by_model(results).items()))
    exhibit = standard.headline(first)
    others = " The others are in the table of every model." * (len(results.settings["models"]) > 1)
    return Exhibit(exhibit.data, f"The model {name}.{others} {exhibit.caption}", exhibit.figure)


def every_model(results: Results) -> Exhibit:
    rows: list[Settings] = [
        {"model": model, "evaluation": kind} | score
        for model, own in _by_model(results).items()
        for kind, score in standard.summarise(own).items()
        if kind in HELD_OUT and "verdict" in score
    ]
    if not rows:
        raise NotPossible("no model could be scored")
    shown = [
        {
            "Model": row["model"],
            "Tested on": KINDS[row["evaluation"]],
            "Score": percent(row["value"], 0),
            "95 % interval": interval(row.get("ci_low"), row.get("ci_high")),
            "Sham labels": percent(row.get("sham"), 0),
            "Time alone": percent(row.get("time_alone"), 0),
            "p": p_value(row["p"]),
            "Verdict": VERDICTS[row["verdict"]],
        }
        for row in rows
    ]
    caption = "Balanced accuracy on the same windows and folds. p is not adjusted across models."
    return Exhibit(pd.DataFrame(rows), caption, shown=pd.DataFrame(shown))
