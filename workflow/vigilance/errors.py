"""The failures that are not bugs, and the wording that they share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """A fault in the user's files or settings. The message names the place, cause and remedy."""


class SettingsError(InputError):
    """A fault in the settings that only a job can see. Leaving the recording out would hide it."""


class NotPossible(Exception):
    """Sound data cannot support this analysis. The reason is reported and the run goes on."""


def listing(names: Iterable[object], most: int = 70) -> str:
    shown = [str(name) for name in names]
    rest = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest if shown else "none"


def suggest(name: object, valid: Iterable[str]) -> str:
    """A sentence with the nearest valid name, if one is near, and all the valid names."""
    by_folded = {option.casefold(): option for option in valid}
    nearest = get_close_matches(str(name).casefold(), by_folded, n=1, cutoff=0.5)
    guess = f"Did you mean '{by_folded[nearest[0]]}'? " if nearest else ""
    return f"{guess}Available: {listing(by_folded.values())}."


def one_line(text: object) -> str:
    """Text from a file cannot start a new line or steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text))
