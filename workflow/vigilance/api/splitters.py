"""The held-out schemes as scikit-learn's cross-validation splitters."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from sklearn.model_selection import BaseCrossValidator

from vigilance.api.meta import as_frame, states_of, window_table
from vigilance.api.windows import Windows
from vigilance.errors import InputError, NotPossible
from vigilance.evaluation import splits
from vigilance.studies.pipelines.method import NO_TIMES


class SplitNotPossible(InputError, NotPossible):
    """A fault where a user asks for the split; within `evaluate`, that scheme is not possible."""


class _PurgedSplit(BaseCrossValidator):
    """Training drops every window that shares a raw sample with a test window."""

    takes_windows = True  # so `evaluate` gives an inner search the table of its training windows
    __metadata_request__split: ClassVar = {"groups": True}

    def __init__(self, windows: Windows | None = None) -> None:
        self.windows = windows

    def split(
        self, X: Any = None, y: Any = None, groups: Any = None
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield the training rows and the test rows of each fold.

        Parameters
        ----------
        X, y : array-like
            The data and its labels.
        groups : pandas.DataFrame, optional
            The rows of ``windows.meta`` that belong to `X`. Without it, `X` must have all the
            windows that the splitter was made with, in their order.

        Yields
        ------
        train, test : numpy.ndarray
            Row numbers.
        """
        table, timed = self._table(X, y, groups)
        try:
            folds = self._folds(table.assign(label=pd.factorize(table["state"])[0]), timed)
        except NotPossible as reason:
            raise SplitNotPossible(f"for {type(self).__name__}, {reason}") from None
        yield from map(tuple, folds)

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        """Return the number of folds, for the same arguments as `split`."""
        return sum(1 for _ in self.split(X, y, groups))

    def _table(self, X: Any, y: Any, groups: Any) -> tuple[pd.DataFrame, bool]:
        if groups is not None:
            meta = as_frame(groups, len(groups if X is None else X))
            states = np.full(len(meta), "") if y is None else states_of(y, len(meta))[0]
            return window_table(meta, states, None), "start" in meta
        if not isinstance(self.windows, Windows) or (X is not None and len(X) != len(self.windows)):
            raise InputError(
                f"{type(self).__name__} must know where these rows came from: make it with their "
                "Windows, or pass their rows of windows.meta as `groups`."
            )
        return self.windows._sample.windows, self.windows._sample.timed

    def _folds(self, table: pd.DataFrame, timed: bool) -> list[splits.Fold]:
        raise NotImplementedError

    def __deepcopy__(self, memo: dict) -> "_PurgedSplit":
        return self  # it never changes, and each clone of a search would copy all the signal


class BlockedSplit(_PurgedSplit):
    """Blocked cross-validation: hold out one consecutive block of each state in each session.

    Training drops every window that shares a raw sample with a test window. Given several people,
    each fold holds out a block of each, so the score is not that of a new person.

    Parameters
    ----------
    windows : Windows, optional
        Those to split. Without them, pass their ``meta`` as ``groups``; `evaluate` does so for a
        search within a model.
    n_splits : int
        The most blocks. Short recordings get fewer.
    """

    def __init__(self, windows: Windows | None = None, n_splits: int = 5) -> None:
        super().__init__(windows)
        self.n_splits = _at_least_two(n_splits)

    def _folds(self, table: pd.DataFrame, timed: bool) -> list[splits.Fold]:
        if not timed:
            raise NotPossible(NO_TIMES)
        return splits.blocked(table, self.n_splits)


class SessionSplit(_PurgedSplit):
    """Cross-session validation: hold out all the windows with one session label.

    Parameters
    ----------
    windows : Windows, optional
        Those to split. Without them, pass their ``meta`` as ``groups``.
    """

    def _folds(self, table: pd.DataFrame, timed: bool) -> list[splits.Fold]:
        return splits.by_session(table)


class SubjectSplit(_PurgedSplit):
    """Leave-one-subject-out (cross-subject) validation.

    Parameters
    ----------
    windows : Windows, optional
        Those to split. Without them, pass their ``meta`` as ``groups``.
    n_splits : int
        The most folds. With more people than this, each fold holds out a group of them.
    """

    def __init__(self, windows: Windows | None = None, n_splits: int = 40) -> None:
        super().__init__(windows)
        self.n_splits = _at_least_two(n_splits)

    def _folds(self, table: pd.DataFrame, timed: bool) -> list[splits.Fold]:
        return splits.by_subject(table, self.n_splits)


def _at_least_two(n_splits: int) -> int:
    if not isinstance(n_splits, int | np.integer) or n_splits < 2:
        raise InputError(f"n_splits is {n_splits!r}, but must be a whole number from 2.")
    return n_splits
