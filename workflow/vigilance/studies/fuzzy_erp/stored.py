"""The tables within a recording's features file, and a phase joined from its recordings."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from vigilance.errors import SettingsError
from vigilance.labels.states import Span

BEFORE_ICA = "target_before_ica"  # a kind of average, beside `target` and `nontarget`
PHASE = ["subject", "session", "state"]  # the columns that name one person's phase


def pack(tables: dict[str, pd.DataFrame]) -> xr.Dataset:
    """Each table becomes a dimension, and each column the variable `<table>_<column>`."""
    return xr.Dataset(
        {
            f"{name}_{column}": (name, np.asarray(cells, str if column == "state" else None))
            for name, table in tables.items()
            for column, cells in table.items()
        }
    )


def unpack(features: xr.Dataset, name: str) -> pd.DataFrame:
    own = {str(key): data for key, data in features.items() if data.dims == (name,)}
    return pd.DataFrame({key.removeprefix(f"{name}_"): data.values for key, data in own.items()})


def elapsed(times: ArrayLike, spans: Sequence[Span]) -> np.ndarray:
    """How many seconds of the spans have passed at each time."""
    starts, stops = np.reshape(spans, (-1, 2)).T
    return np.clip(np.asarray(times, float)[:, None] - starts, 0, stops - starts).sum(axis=1)


@dataclass(frozen=True)
class Phase:
    """One state of one session. Every table has `seconds` on task."""

    labels: dict[str, str]
    length: float
    times: np.ndarray
    erp: np.ndarray  # a row for each of `trials`: the mean over the channels
    trials: pd.DataFrame
    stimuli: pd.DataFrame  # only of the recordings that have key presses
    blinks: pd.DataFrame
    adaptive_blinks: pd.DataFrame
    unwatched: list[Span]  # where blinks could not be seen: gaps, or a bad channel
    averages: pd.DataFrame  # by kind, channel and time
    # The phase's stretches in their order: recording, start and stop.
    spans: pd.DataFrame = field(default_factory=pd.DataFrame)

    def place(self, start: float, stop: float) -> dict[str, str | float]:
        """From seconds on task to those of the recording that holds most of them."""
        if self.spans.empty:
            return {}
        lengths = self.spans["stop"] - self.spans["start"]
        before = lengths.cumsum() - lengths
        first, last = (self.spans["start"] + (at - before).clip(0, lengths) for at in (start, stop))
        name = (last - first).groupby(self.spans["recording"]).sum().idxmax()
        own = (self.spans["recording"] == name) & (last > first)
        return {"recording": str(name), "start_s": first[own].min(), "stop_s": last[own].max()}


def phases(recordings: Iterable[xr.Dataset], states: Sequence[str]) -> Iterator[Phase]:
    """A session's recordings must come together, and in the order of their runs."""
    for _, group in groupby(recordings, lambda own: (own.attrs["subject"], own.attrs["session"])):
        session = list(group)
        for state in states:
            if parts := [own for own in session if state in own["state"].values]:
                yield _join(parts, state)


def _join(parts: Sequence[xr.Dataset], state: str) -> Phase:
    first = parts[0]
    for part in parts[1:]:
        if part.attrs["sfreq"] != first.attrs["sfreq"]:
            raise SettingsError(
                f"{first.attrs['recording']} and {part.attrs['recording']} belong to one phase but "
                "differ in sampling rate. Give them the same with `preprocess.resample`."
            )
    starts = np.cumsum([0, *(float(part["length"].sel(state=state)) for part in parts)])

    def joined(name: str) -> pd.DataFrame:
        tables = [
            unpack(part, name).assign(part=index, seconds=part[f"{name}_seconds"].values + start)
            for index, (part, start) in enumerate(zip(parts, starts, strict=False))
        ]
        table = pd.concat(tables, ignore_index=True)
        return table[table["state"] == state]

    names = ("trial", "stimulus", "blink", "adaptive", "gap")
    trials, stimuli, blinks, adaptive, gaps = map(joined, names)
    answered = [index for index, part in enumerate(parts) if part.attrs["has_responses"]]
    bad = [index for index, part in enumerate(parts) if part.attrs["blink_channel_bad"]]
    gaps = gaps[~gaps["part"].isin(bad)]
    names_of = dict(enumerate(part.attrs.get("recording", "") for part in parts))
    stimuli = stimuli.assign(recording=stimuli["part"].map(names_of))
    return Phase(
        labels={key: first.attrs[key] for key in ("subject", "session")} | {"state": state},
        length=float(starts[-1]),
        times=first["time"].values,
        erp=np.concatenate([part["erp"].values for part in parts])[trials.index].astype(float),
        trials=trials,
        stimuli=stimuli[stimuli["part"].isin(answered)],
        blinks=blinks[~blinks["part"].isin(bad)],
        adaptive_blinks=adaptive[~adaptive["part"].isin(bad)],
        unwatched=[(starts[index], starts[index + 1]) for index in bad]
        + list(zip(gaps["seconds"], gaps["seconds"] + gaps["duration"], strict=True)),
        averages=_pooled_averages([part.sel(state=state) for part in parts]),
        spans=pd.DataFrame(
            [
                (names_of[index], start, stop)
                for index, part in enumerate(parts)
                for own, start, stop in unpack(part, "span").to_numpy().tolist()
                if own == state
            ],
            columns=["recording", "start", "stop"],
        ),
    )


def _pooled_averages(parts: Sequence[xr.Dataset]) -> pd.DataFrame:
    keys = ["kind", "channel", "time"]
    tables = [
        xr.Dataset({"uv": part["average"] * part["averaged"], "trials": part["averaged"]})
        .to_dataframe(keys)
        .reset_index()
        for part in parts
    ]
    sums = pd.concat(tables).groupby(keys, sort=False)[["uv", "trials"]].sum().reset_index()
    sums = sums[sums["trials"] > 0]
    return sums.assign(uv=sums["uv"] / sums["trials"])
