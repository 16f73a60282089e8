"""Moved. The names of earlier releases stay importable from here."""

from vigilance.studies.survey import *  # noqa: F403
