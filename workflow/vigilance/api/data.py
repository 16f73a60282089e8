"""Recordings and their states, planned as a config's data set is."""

import json
import os
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pooch

from vigilance.api import notebook
from vigilance.api.raws import write_raws
from vigilance.api.stages import Prepared, prepare, provide
from vigilance.api.windows import Windows
from vigilance.api.work import Scratch
from vigilance.config.downloads import plan_with_tables
from vigilance.config.plan import Plan
from vigilance.datasets import registry
from vigilance.errors import InputError, listing, suggest
from vigilance.layout import RESERVED_NAMES
from vigilance.project import Settings

PIPELINES = "pipelines"


class Data:
    """Recordings, and the states to tell apart in them. `load` makes one.

    Attributes
    ----------
    name : str
        What the results call the data set.
    states : dict
        Each state's definition, as in a config.
    recordings : pandas.DataFrame
        A row for each recording that a state asks for.
    simulated : bool
        Whether the recordings are simulated.
    """

    def __init__(self, name: str, entry: Settings, top: Settings, scratch: Scratch) -> None:
        self.name, self._entry, self._top, self._scratch = name, entry, top, scratch
        self._first_plan = self._plan(PIPELINES, {}, plan_with_tables)
        self._dataset = dataset = self._first_plan.datasets[name]
        self.states: dict[str, Settings] = dataset.states
        self.simulated: bool = dataset.about["simulated"]
        self.recordings = pd.DataFrame(
            {"recording": own.name}
            | own.labels
            | dataset.identity(own)
            | {"states": listing(dataset.states_in(own))}
            for own in dataset.all_analysed
        )

    def windows(
        self,
        length: float = 4,
        step: float | None = None,
        *,
        channels: Sequence[str] | str = "all",
        preprocess: Mapping[str, Any] | None = None,
        ica: bool | Mapping[str, Any] = False,
        n_jobs: int | None = 1,
        progress: bool = True,
        **epochs: Any,
    ) -> Windows:
        """Clean the recordings and cut them into windows, as the study ``pipelines`` does.

        Parameters
        ----------
        length : float
            Seconds in a window. With states by reaction time, each ends at a trial's stimulus.
        step : float, optional
            Seconds from one window to the next. By default they do not overlap.
        channels : list of str, or "all"
            The EEG channels to keep.
        preprocess : dict, optional
            A config's ``preprocess`` options. The default filter passes 1 to 40 Hz.
        ica : bool or dict
            Whether to remove eye and muscle components, with one fit for each session.
        n_jobs : int
            Sessions to work on at once; -1 for one on each core. It changes no result.
        progress : bool
            Whether to show a progress bar.
        **epochs
            A config's other ``epochs`` options, such as ``reject_uv=150``.

        Returns
        -------
        Windows
            In µV. A recording that is unusable is left out, with a warning.

        Raises
        ------
        InputError
            If a setting does not fit the data, or no window is left.
        """
        settings = {
            "channels": channels,
            "preprocess": preprocess or {},
            "ica": ica,
            "epochs": {"length": length, "step": step} | epochs,
        }
        return Windows._of(self._prepare(PIPELINES, settings, n_jobs, progress), self)

    def _plan(self, study: str, settings: Settings, planner: Callable = Plan) -> Plan:
        datasets = {self.name: self._entry | {"studies": {study: settings}}}
        try:
            return planner(as_config(self._top | {"datasets": datasets}))
        except InputError as error:
            place = rf"^datasets\.{self.name}(\.studies\.{PIPELINES}|\.studies)?(\.|: )"
            raise type(error)(re.sub(place, "", str(error))) from None

    def _prepare(self, study: str, own: Settings, n_jobs: int | None, progress: bool) -> Prepared:
        return prepare(self._plan(study, own), self._scratch, n_jobs, progress)

    def _facts(self) -> Settings:
        counts = {
            "people": self.recordings["subject"].nunique(),
            "recordings": len(self.recordings),
        }
        return counts | {"states": listing(self.states)}

    def __repr__(self) -> str:
        return notebook.as_text(f"Data: {self.name}", self._facts(), self.simulated)

    def _repr_html_(self) -> str:
        title = f"Data: {self.name}"
        return notebook.as_html(title, self._facts(), self.recordings, self.simulated)


def load(
    source: Any,
    states: Mapping[str, Any] | Sequence[str] | None = None,
    *,
    subject: Any = None,
    session: Any = None,
    state: Any = None,
    name: str | None = None,
    seed: int = 0,
    strict: bool = False,
    downloads: str | Path | None = None,
    progress: bool = True,
    **options: Any,
) -> Data:
    """Find recordings, and say which of their parts are which state.

    Parameters
    ----------
    source : path, str, mne.io.Raw, or a list or dict of Raw
        A BIDS folder, a name in the registry such as ``"eegmat"``, or MNE objects, which are
        not changed. A dict's keys are subjects, ``(subject, state)``,
        ``(subject, session, state)`` or BIDS names; nested dicts do the same as tuples.
    states : dict or list, optional
        As in a config, such as ``{"rest": {"task": "rest"}, "work": {"task": "work"}}``.
        Annotations have a short form: ``{"open": "T1", "closed": "T2"}``, or
        ``["open", "closed"]``. A registry entry has states of its own.
    subject, session, state : str or list, optional
        For Raw objects: one value for all, or one for each. `state` labels a whole recording.
    name : str, optional
        What the results call the data set. By default its folder's or the registry's name.
    seed : int
        Decides all randomness: simulation, ICA, and by default that of `evaluate`.
    strict : bool
        Whether an unusable recording is an error, instead of being left out.
    downloads : path, optional
        Where a registry entry's files are kept. By default in the user's cache folder.
    progress : bool
        Whether to show a progress bar while recordings are fetched or simulated.
    **options
        Any other key of a config's data set: ``subjects``, ``exclude``, ``scale``, ``trials``,
        ``person``, ``counterbalanced``, ``session_order``, ``simulation`` or ``path``.

    Returns
    -------
    Data
        Its order of recordings comes from ``acq_time``, or from each Raw's ``meas_date``.

    Raises
    ------
    InputError
        With the cause and the remedy, if the source or a setting is at fault.

    Examples
    --------
    >>> data = vigilance.load("eegmat", subjects=["00", "01"])
    >>> data = vigilance.load([a, b, c, d], subject=[1, 1, 2, 2], state=["rest", "work"] * 2)
    """
    scratch, labels = Scratch(), {"subject": subject, "session": session, "state": state}
    if "studies" in options:
        raise InputError("load takes no `studies`: name the models in vigilance.evaluate.")
    if isinstance(source, str | os.PathLike):
        if given := [key for key, value in labels.items() if value is not None]:
            raise InputError(f"`{given[0]}` labels Raw objects: here use `subjects` and `states`.")
        entry, own_name = _entry_of(source), Path(source).resolve().name
    else:
        entry, own_name = {"bids_root": scratch.path / "raw"}, "raw"
        if defined := write_raws(source, scratch.path / "raw", **labels):
            entry["states"] = defined
    if states is not None:
        entry["states"] = _long_form(states)
    results = scratch.path / "results"
    if "source" in entry:
        _keep_downloads(results, entry["source"], downloads)
    top = {"results_dir": results, "seed": seed, "strict": strict, "all_subjects": False}
    data = Data(name or _usable_name(own_name), as_config(entry | options), top, scratch)
    for file, reason in data._dataset.misfiled.items():
        warnings.warn(f"Left out {file}: {reason}", stacklevel=2)
    provide(data._first_plan, data._dataset, progress)
    return data


def as_config(settings: Settings) -> Settings:
    """Tuples, paths and NumPy's values, as YAML would have given them."""

    def plain(value: object) -> object:
        if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
            return value.tolist()
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, Mapping | range):
            return dict(value) if isinstance(value, Mapping) else list(value)
        raise InputError(
            f"a setting cannot be a {type(value).__name__}: use text, numbers or lists."
        )

    return json.loads(json.dumps(settings, default=plain))


def _entry_of(source: str | os.PathLike) -> Settings:
    path, names = Path(source).expanduser(), registry.source_names()
    if source in names and not any(path.glob("sub-*")):
        return {"source": source}
    if path.is_file():
        raise InputError(f"{path} is one file: read it with mne.io.read_raw, and load the Raw.")
    if not path.exists() and len(path.parts) == 1:
        raise InputError(f"'{path}' is no folder, nor in the registry. {suggest(path, names)}")
    return {"bids_root": path.absolute()}


def _long_form(states: Mapping[str, Any] | Sequence[str]) -> Settings:
    if not isinstance(states, Mapping):
        states = {state: state for state in ([states] if isinstance(states, str) else states)}
    return {
        str(state): own if isinstance(own, Mapping) else {"trial_type": own}
        for state, own in states.items()
    }


def _keep_downloads(results: Path, source: str, folder: str | Path | None) -> None:
    """What a mirror holds is not kept a second time, unless the user names a place."""
    fetched = "url" in registry.describe(source) and not os.environ.get(registry.MIRROR_VARIABLE)
    if folder or fetched:
        kept = Path(folder or pooch.os_cache("vigilance")).expanduser().absolute()
        for path in (kept, results):
            path.mkdir(parents=True, exist_ok=True)
        (results / "downloads").symlink_to(kept, target_is_directory=True)


def _usable_name(name: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", name).strip("-_")
    return name if name and name.casefold() not in RESERVED_NAMES else "data"
