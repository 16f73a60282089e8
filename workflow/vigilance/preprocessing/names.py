"""Moved. The names of earlier releases stay importable from here."""

from vigilance.io.channel_names import *  # noqa: F403
