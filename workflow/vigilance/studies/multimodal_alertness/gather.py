"""From each recording's results and each person's tables to one row per person and stage."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from vigilance.errors import InputError, listing
from vigilance.io.behaviour_tables import read_ratings, read_trials
from vigilance.labels.states import same_label
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.studies.multimodal_alertness.clips import clips_of, within
from vigilance.studies.multimodal_alertness.measures import (
    ACCURACIES,
    LONG,
    MEASURES,
    METRIC,
    RATING,
    TESTS,
)
from vigilance.studies.multimodal_alertness.metric import with_metric
from vigilance.studies.multimodal_alertness.ready_made import read_ready_made
from vigilance.studies.multimodal_alertness.stages import Stages
from vigilance.studies.multimodal_alertness.views import present

COUNTS = ["eeg_windows", "saccades"]
COLUMNS = ["subject", "stage", "stage_number", *MEASURES, "modalities", *ACCURACIES, *COUNTS]
# A median response time beyond this many seconds means milliseconds. Stroop and letter counting
# may be timed as a whole.
_LONGEST = defaultdict(lambda: 30.0, srt=300.0, lc=300.0)
_MEASURE_OF_TASK = {task: name for name, task in TESTS.items()} | {"rating": RATING}
# How a stage's windows, saccades, frames or trials become one number; the mean for any other.
_POOLING: dict[str, Callable] = {
    "psv": np.median,
    **dict.fromkeys(("voiced", "unvoiced", *COUNTS), np.sum),
}


class Cohort:
    """Collects observations by person and stage. Whatever cannot be used goes to `left_out`."""

    def __init__(
        self, recordings: Sequence[Recording], settings: Settings, states: Settings
    ) -> None:
        self.recordings, self.settings = recordings, settings
        self.stages = Stages.of(settings["stages"], states, recordings)
        self.left_out: dict[str, str] = {}
        self._seen: dict[tuple[str, str], dict[str, list]] = defaultdict(lambda: defaultdict(list))
        self._tables: dict[str, Path] = {}
        self._ready_made = pd.DataFrame()

    def add_eeg(self, recording: Recording, eeg: xr.Dataset) -> None:
        alpha = eeg["relative_energy"].sel(band="alpha").to_pandas().mean(axis=1).to_numpy()
        for stage in dict.fromkeys(eeg["span_stage"].values):
            own = alpha[(eeg["stage"].values == stage) & np.isfinite(alpha)]
            self._add(recording.subject, stage, alpha=own, eeg_windows=[len(own)])
        if not np.isfinite(alpha).any():
            self.left_out[f"{recording.name}, EEG"] = "no stage has a whole window of signal"

    def add_media(
        self, recording: Recording, media: xr.Dataset, table: Path | None, eeg: xr.Dataset | None
    ) -> None:
        with self._reporting(Path(media.attrs["file"]).name):
            clips = clips_of(media, table, recording, eeg, self.stages)
            if "peak_velocity" in media:
                for stage, inside in within(media["onset"], clips).items():
                    peaks = media["peak_velocity"].values[inside]
                    self._add(recording.subject, stage, psv=peaks, saccades=[len(peaks)])
                return
            for stage, inside in within(media["time"], clips).items():
                energy = {
                    kind: media["energy"].values[inside & media[kind].values]
                    for kind in ("voiced", "unvoiced")
                }
                self._add(recording.subject, stage, **energy)

    def add_behaviour(self, path: Path) -> None:
        labels = Recording(path.name).labels
        name = _MEASURE_OF_TASK[labels["task"].casefold()]
        with self._reporting(path.name):
            if not self._alongside(labels, ["session"]):
                raise InputError("no EEG of its session is analysed")
            if (first := self._tables.setdefault(path.stem, path)) != path:
                raise InputError(f"{first.name} has the same name, and was read. Keep one of them.")
            if name == RATING:
                rows = read_ratings(path, self.settings["rating_scale"])
            else:
                columns = {"response_time": name, "correct": f"{name}_accuracy"}
                rows = read_trials(path, _LONGEST[name]).rename(columns=columns)
            unknown = []
            for cell, own in rows.groupby("stage", sort=False):
                if stage := self._stage_of(cell, labels, path):
                    values = {k: v.dropna() for k, v in own.drop(columns="stage").items()}
                    self._add(labels["subject"], stage, **values)
                else:
                    unknown.append(cell)
            if unknown:
                known = listing(self.stages.names or ["1", "2", "3 and so on"])
                self.left_out[path.name] = (
                    f"the rows of {listing(unknown, 10)}, since the stages are {known}"
                )

    def add_ready_made(self, paths: Sequence[str]) -> None:
        """Its values replace measured ones. It concerns everyone, so a fault stops the run."""
        if len(paths) > 1:
            raise InputError(f"{listing(paths)}: one table in several files. Keep one.")
        for path in map(Path, paths):
            subjects = dict.fromkeys(recording.subject for recording in self.recordings)
            scale = self.settings["rating_scale"]
            self._ready_made, remarks = read_ready_made(path, subjects, self.stages, scale)
            if remarks:
                self.left_out[path.name] = "; ".join(remarks)

    def measures(self) -> pd.DataFrame:
        """Also notes the gaps in `left_out`."""
        measured = [name for name in MEASURES if name != METRIC]
        keys = list(dict.fromkeys([*self._seen, *self._ready_made.index]))
        table = pd.DataFrame(
            [_pooled(self._seen[key]) for key in keys],
            pd.MultiIndex.from_tuples(keys, names=["subject", "stage"]),
            [*measured, *ACCURACIES, *COUNTS],
            float,
        )
        given = self._ready_made.reindex(index=keys, columns=measured).set_axis(table.index)
        taken = given.notna().to_dict("records")
        table.update(given.astype(float))
        table["ready_made"] = [", ".join(k for k in row if row[k]) or "none" for row in taken]
        table = table.dropna(subset=measured, how="all").reset_index()
        if table.empty:
            causes = listing((f"{what}: {why}" for what, why in self.left_out.items()), 3)
            raise InputError(f"Nothing could be measured in any stage. The causes: {causes}")
        table["stage_number"] = table["stage"].map(self.stages.number)
        table = table.sort_values(["subject", "stage_number"], ignore_index=True)
        self.left_out |= _gaps(table, measured)
        return with_metric(table, **self.settings["metric"])[[*COLUMNS, "ready_made"]]

    def _add(self, subject: str, stage: str, **observations: Sequence) -> None:
        for name, values in observations.items():
            self._seen[subject, str(stage)][name] += list(values)

    def _stage_of(self, cell: str, labels: Mapping[str, str], path: Path) -> str | None:
        """By its name; else the one stage of that task's recordings, or of the table's session."""
        if cell and (stage := self.stages.match(cell)):
            return stage
        held = {
            stage
            for recording in self._alongside(labels)
            if cell.casefold() in ("", recording.labels["task"].casefold())
            for stage in self.stages.held_by(recording)
        }
        if not cell and len(held) != 1:
            raise InputError(
                f"{path}: its session or run is not exactly one of the stages. "
                "Add a column `stage`."
            )
        return held.pop() if len(held) == 1 else None

    def _alongside(
        self, labels: Mapping[str, str], keys: Sequence[str] = ("session", "run")
    ) -> list[Recording]:
        """Anyone's recordings with a table's labels, since its own person's EEG may be missing."""
        return [
            recording
            for recording in self.recordings
            if all(same_label(labels[key], recording.labels[key]) for key in keys if labels[key])
        ]

    @contextmanager
    def _reporting(self, what: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.left_out[what] = str(error).rstrip(".")


def _pooled(seen: dict[str, list]) -> dict[str, float]:
    row = {name: _POOLING.get(name, np.mean)(values) for name, values in seen.items() if values}
    voiced, unvoiced = row.pop("voiced", 0), row.pop("unvoiced", 0)
    return row | ({"vur": voiced / unvoiced} if voiced and unvoiced else {})


def _gaps(table: pd.DataFrame, measured: list[str]) -> dict[str, str]:
    """A measure that nobody has is no gap: the page's cautions and exhibits name it."""
    gaps = {}
    for subject, own in table.groupby("subject"):
        for name in present(table, measured):
            if (lacking := own.loc[own[name].isna(), "stage"]).size:
                gaps[f"sub-{subject}, {LONG[name].lower()}"] = f"none in stage {listing(lacking)}"
    return gaps
