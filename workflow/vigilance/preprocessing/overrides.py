"""Moved. The names of earlier releases stay importable from here."""

from vigilance.config.overrides import *  # noqa: F403
