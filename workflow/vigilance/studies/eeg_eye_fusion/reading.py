"""What the study's exhibits share: looking scores up, and wording them."""

from functools import cached_property

import pandas as pd

from vigilance.errors import NotPossible
from vigilance.evaluation.scores import GROUP
from vigilance.names import TRACKING
from vigilance.project import Settings
from vigilance.report.exhibit import Results
from vigilance.studies.eeg_eye_fusion.names import BANDS, CCA, SVM, Model, features_name
from vigilance.studies.eeg_eye_fusion.scores import PROTOCOL

_NUMBERS = ("value", "ci_low", "ci_high", "chance", "n")
# The evaluation and labels behind each kind of score that the report names.
PROTOCOLS = {
    "paper": ("paper", "real"),
    "blocked": ("blocked", "real"),
    "session": ("session", "real"),
    "subject": ("subject", "real"),
    "sham": ("paper", "sham"),
}


class Scores:
    def __init__(self, results: Results) -> None:
        self.results = results
        self.table = results.table("scores.tsv").drop(columns="data")
        self.table = self.table[self.table["evaluation"] != TRACKING]
        self.fused = bool((self.table["model"] == CCA).any())
        self._rows = self.table.groupby([*PROTOCOL, "metric"]).indices
        self._columns = {name: self.table[name].to_numpy() for name in ("subject", *_NUMBERS)}

    def group(self, model: Model, protocol: tuple[str, str]) -> Settings | None:
        """The group's balanced accuracy, which is the first of its rows."""
        rows = self._rows.get((*model, *protocol, "balanced_accuracy"))
        return None if rows is None else {k: self._columns[k][rows[0]].item() for k in _NUMBERS}

    def value(self, model: Model, protocol: tuple[str, str]) -> float:
        return (self.group(model, protocol) or {}).get("value", float("nan"))

    def people(
        self, model: Model, protocol: tuple[str, str], metric: str = "balanced_accuracy"
    ) -> pd.Series:
        rows = self._rows.get((*model, *protocol, metric), [])
        values = pd.Series(self._columns["value"][rows], self._columns["subject"][rows], float)
        return values[values.index != GROUP]

    def of(self, models: list[Model]) -> pd.DataFrame:
        """The rows behind an exhibit."""
        rows = self.table[pd.MultiIndex.from_frame(self.table[["model", "features"]]).isin(models)]
        if rows.empty:
            raise NotPossible("nobody has enough windows of both states")
        return rows

    @cached_property
    def schemes(self) -> list[str]:
        """The three that are always shown, and `session` where it could be scored."""
        ran = set(self.table["evaluation"])
        return [s for s in ("paper", "blocked", "session", "subject") if s != "session" or s in ran]

    @cached_property
    def regional(self) -> dict[tuple[str, str], Model]:
        """By region and band: fused with the eye features if there are any, else EEG alone."""
        scored = set(self.table["features"])
        models = {
            (region, band): (
                CCA if self.fused else SVM,
                features_name(band, region, self.fused),
            )
            for region in self.results.settings["model"]["regions"]
            for band in BANDS
        }
        if not (found := {key: model for key, model in models.items() if model[1] in scored}):
            raise NotPossible("no region was scored; `model.regions` names their channels")
        return found

    def require_eyes(self) -> None:
        if not self.fused:
            raise NotPossible(without_eyes(self.results))


def without_eyes(results: Results) -> str:
    if not results.settings["eye"]["enabled"]:
        return "eye data is switched off in the settings"
    if results.table("tracking.tsv").empty:
        return "this data set has no eye tracking"
    return "nobody has usable eye data in both states"


def eye_table(results: Results, name: str) -> pd.DataFrame:
    if (table := results.table(name)).empty:
        raise NotPossible(without_eyes(results))
    return table.drop(columns="data")


def spoken(name: str) -> str:
    """`right_central_beta+eye` as `Right central beta + eye`."""
    words = name.replace("_", " ").replace("+", " + ")
    return words[:1].upper() + words[1:]
