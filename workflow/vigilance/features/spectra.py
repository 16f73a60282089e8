"""Moved. The names of earlier releases stay importable from here."""

from vigilance.signals.spectra import *  # noqa: F403
