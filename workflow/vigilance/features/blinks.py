"""Moved. The names of earlier releases stay importable from here."""

from vigilance.signals.blinks import *  # noqa: F403
