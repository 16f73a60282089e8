"""Moved. The names of earlier releases stay importable from here."""

from vigilance.labels.states import *  # noqa: F403
