"""Moved. The names of earlier releases stay importable from here."""

from vigilance.config.catalog import *  # noqa: F403
