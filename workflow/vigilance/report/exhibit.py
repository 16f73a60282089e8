"""What a study's figure and table functions take and give."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from vigilance.features.windows import pool
from vigilance.io import store
from vigilance.io.text import read_json
from vigilance.io.tsv import read_tsv
from vigilance.project import Settings
from vigilance.recording import Recording


@dataclass(frozen=True)
class Exhibit:
    """A figure, or a table. A function that cannot make one raises NotPossible."""

    data: pd.DataFrame  # offered for download
    caption: str
    figure: Figure | None = None
    shown: pd.DataFrame | None = None  # a table's cells as text


@dataclass(frozen=True)
class Results:
    """One study's results on one data set."""

    files: Sequence[str]
    feature_files: Sequence[str]
    settings: Settings
    study: Settings  # its study.yaml
    published: Settings  # empty for a study without a paper

    def has(self, name: str) -> bool:
        return any(Path(file).name == name for file in self.files)

    def table(self, name: str) -> pd.DataFrame:
        return read_tsv(self._path(name))

    def record(self, name: str) -> Settings:
        return read_json(self._path(name))

    def dataset(self, name: str) -> xr.Dataset:
        return store.load(self._path(name))

    def headline_rows(self, table: pd.DataFrame) -> dict[str, pd.DataFrame]:
        """By kind of score, the rows of a table that belong to the study's headline models."""
        models = self.study["headline"]
        wanted = {kind: (model, kind, "real") for kind, model in models.items()}
        scheme = self.study.get("sham_evaluation", "paper")
        wanted["sham"] = (models[scheme], scheme, "sham")
        groups = dict(iter(table.groupby(["model", "evaluation", "labels"])))
        return {kind: groups[key] for kind, key in wanted.items() if key in groups}

    def first_sessions(self, people: int) -> list[xr.Dataset]:
        """The features of the first people's first sessions, with a `session_time` in seconds."""
        sessions: dict[tuple[str, str], list[str]] = {}
        for file in self.feature_files:
            labels = Recording(Path(file).name).labels
            sessions.setdefault((labels["subject"], labels["session"]), []).append(file)
        found: dict[str, xr.Dataset] = {}
        for (subject, _), files in sessions.items():
            if len(found) == people or subject in found:
                continue
            if (pooled := pool(map(store.load, files))).sizes["window"]:
                found[subject] = pooled.assign_coords(session_time=("window", _end_to_end(pooled)))
        return list(found.values())

    def _path(self, name: str) -> str:
        return next(file for file in self.files if Path(file).name == name)


def _end_to_end(pooled: xr.Dataset) -> pd.Series:
    stop = pd.Series(pooled["stop"].values, pooled["recording"].values)
    lengths = stop.groupby(level=0, sort=False).max()
    return stop + (lengths.cumsum() - lengths)[stop.index].to_numpy()
