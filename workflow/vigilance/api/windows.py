"""Labelled windows: of signal, or of features that the user already has."""

from copy import copy
from dataclasses import replace
from numbers import Real
from typing import TYPE_CHECKING, Any

import mne
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vigilance.api import notebook
from vigilance.api.meta import as_frame, starts_of, states_of, window_table
from vigilance.errors import InputError, listing
from vigilance.evaluation.design import Timing
from vigilance.studies.pipelines.features import Sample

if TYPE_CHECKING:
    from vigilance.api.data import Data
    from vigilance.api.stages import Prepared

_LEAST_MICROVOLTS = 2e-3  # the SD of EEG in volts is below this
_META = ["subject", "session", "recording", "start", "stop", "filter_reach"]


class Windows:
    """Labelled windows of signal or of features, and where each came from.

    Parameters
    ----------
    X : array-like or mne.Epochs
        Window × channel × time in µV, or window × feature.
    y : array-like
        Each window's state, of any type. Results name the states as text.
    meta : pandas.DataFrame, dict of columns, or array-like of subjects
        A row for each window, matched by position. Only ``subject`` is needed.

        ``session``
            Without it, a person has one session, and none can be held out.
        ``start``, ``stop``
            Seconds into the recording, of all the signal that went into the window. Without
            them there is no blocked cross-validation, sham or time alone, and nothing holds
            unless the order is `counterbalanced`.
        ``recording``
            Without it, a session is one recording.
        ``acq_time``
            When the recording began. Without it, the order of recordings counts as fixed.
        ``filter_reach``
            Seconds by which filters spread the signal. Without it, 0.
    sfreq : float, optional
        The sampling rate in Hz. ``"band_power"`` needs it, and it can replace ``stop``.
    channels : list of str, optional
        The channels' names.
    counterbalanced : bool
        Whether the order of the states' separate recordings differs between people.
    name : str
        What the results call the data set.
    simulated : bool
        Whether to label every result as simulated.

    Raises
    ------
    InputError
        On a wrong shape, volts in place of µV, NaN, or metadata that cannot be right.

    Examples
    --------
    >>> windows = vigilance.Windows(features, labels, table[["subject", "start", "stop"]])
    """

    def __init__(
        self,
        X: ArrayLike,
        y: ArrayLike,
        meta: Any = None,
        *,
        sfreq: float | None = None,
        channels: list[str] | None = None,
        counterbalanced: bool = False,
        name: str = "windows",
        simulated: bool = False,
    ) -> None:
        if isinstance(X, mne.BaseEpochs):
            eeg: Any = X.copy().load_data().pick("eeg")
            X, sfreq, channels = 1e6 * eeg.get_data(), eeg.info["sfreq"], eeg.ch_names
        x = _checked(X)
        if sfreq is not None and not (isinstance(sfreq, Real) and 0 < sfreq < np.inf):
            raise InputError(f"sfreq is {sfreq!r}, but must be a rate in Hz, such as 250.")
        if channels is not None and x.ndim == 3 and len(channels) != x.shape[1]:
            raise InputError(
                f"X is {x.shape}, but must be window × {len(channels)} channels × time."
            )
        states, classes = states_of(y, len(x))
        self._y, self._meta = np.array(y), as_frame(meta, len(x))
        seconds = x.shape[2] / sfreq if sfreq and x.ndim == 3 else None
        table = window_table(self._meta, states, seconds)
        self._sample = Sample(x, table, classes, sfreq, channels, timed="start" in self._meta)
        self._timing = Timing(starts_of(self._meta, table), bool(counterbalanced))
        self._prepared: Prepared | None = None
        self._data: Data | None = None
        self._as_cut = False  # whether X is still what the feature files hold
        self.name, self.simulated = str(name), bool(simulated)

    @classmethod
    def _of(cls, prepared: "Prepared", data: "Data") -> "Windows":
        dataset, windows = prepared.analysis.dataset, cls.__new__(cls)
        sample = Sample.load(prepared.features, prepared.recordings, list(dataset.states))
        if not len(sample.x):
            raise InputError(f"no window is left: {next(iter(sample.left_out.values()))}.")
        sample.x.flags.writeable = False
        table = sample.windows
        windows._sample = replace(sample, left_out=sample.left_out | prepared.left_out)
        windows._y, windows._meta = table["state"].to_numpy(str), table[_META]
        if started := dataset.started:
            moments = pd.to_datetime(table["recording"].map(started), unit="s", utc=True)
            windows._meta = windows._meta.assign(acq_time=moments)
        windows._timing = Timing(started, dataset.counterbalanced)
        windows._prepared, windows._data, windows._as_cut = prepared, data, True
        windows.name, windows.simulated = data.name, data.simulated
        return windows

    @property
    def X(self) -> np.ndarray:
        """Window × channel × time in µV, or window × feature. `with_features` replaces it."""
        return self._sample.x

    @property
    def y(self) -> np.ndarray:
        """Each window's state."""
        return self._y.copy()

    @property
    def meta(self) -> pd.DataFrame:
        """A row for each window: subject, session, recording, and start and stop in seconds."""
        return self._meta.copy()

    @property
    def sfreq(self) -> float | None:
        """The sampling rate in Hz, if it is known."""
        return self._sample.sfreq

    @property
    def channels(self) -> list[str] | None:
        """The channels' names, if they are known."""
        return self._sample.channels

    @property
    def left_out(self) -> dict[str, str]:
        """The recordings and states that gave no window, each with the reason."""
        return dict(self._sample.left_out)

    def with_features(self, X: ArrayLike) -> "Windows":
        """Give the same windows other values, and keep their labels, times and design.

        Parameters
        ----------
        X : array-like
            A row for each window, computed from that window alone. A step that learns from
            several windows, such as scaling, belongs in the model.

        Returns
        -------
        Windows
            A new object.
        """
        x, windows = _checked(X), copy(self)
        if len(x) != len(self):
            raise InputError(
                f"X must have a row for each of {len(self)} windows, but is {x.shape}."
            )
        windows._sample, windows._as_cut = replace(self._sample, x=x), False
        return windows

    def __len__(self) -> int:
        return len(self.X)

    def _facts(self) -> dict[str, object]:
        axes = "window × channel × time" if self.X.ndim == 3 else "window × feature"
        facts = {
            axes: " × ".join(map(str, self.X.shape)),
            "people": self._sample.windows["subject"].nunique(),
            "states": listing(self._sample.classes),
            "rate": self.sfreq and f"{self.sfreq:g} Hz",
            "left out": self.left_out and listing(self.left_out, 5),
            "times": not self._sample.timed and "none, so only people and sessions are held out",
        }
        return {name: fact for name, fact in facts.items() if fact}

    def __repr__(self) -> str:
        return notebook.as_text(f"Windows: {self.name}", self._facts(), self.simulated)

    def _repr_html_(self) -> str:
        table = self._sample.windows
        counts = pd.crosstab(table["subject"], table["state"]).rename_axis(columns=None)
        counts = counts.reset_index(allow_duplicates=True)
        return notebook.as_html(f"Windows: {self.name}", self._facts(), counts, self.simulated)


def _checked(given: ArrayLike) -> np.ndarray:
    try:
        x = np.asarray(given)
        x = (
            x
            if x.dtype.kind == "f"
            else x.astype(float, casting="same_kind" if x.dtype.kind == "c" else "unsafe")
        )
    except (ValueError, TypeError):
        raise InputError("X must hold real numbers alone, and as many for each window.") from None
    if x.ndim not in (2, 3) or not x.size:
        raise InputError(
            f"X must be window × channel × time or window × feature, but its shape is {x.shape}."
        )
    if (faulty := ~np.isfinite(x).reshape(len(x), -1).all(axis=1)).any():
        raise InputError(
            f"X has NaN or infinite values in {faulty.sum()} of its windows, the first in row "
            f"{faulty.argmax()}: drop these windows."
        )
    if (
        x.ndim == 3
        and 0 < (sd := np.median(x[:: len(x) // 100 + 1].std(axis=2))) < _LEAST_MICROVOLTS
    ):
        raise InputError(f"X varies by {sd:.1g}, which looks like volts: multiply by 1e6 for µV.")
    return x
