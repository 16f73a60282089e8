"""What a BIDS recording's channels.tsv and electrodes.tsv say about the channels in its file."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable

import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.channel_names import is_site, standard_name
from vigilance.io.devices.channels import SIGNAL_TYPES, kind_of
from vigilance.io.tables import read_table
from vigilance.io.text import read_json
from vigilance.recording import Recording

Row = dict[str, str]

_TYPES = {kind.upper(): kind for kind in (*SIGNAL_TYPES, "resp", "gsr", "ecog", "seeg", "dbs")} | {
    "VEOG": "eog",
    "HEOG": "eog",
    "EKG": "ecg",
    "TRIG": "stim",
    "TEMP": "temperature",
}
_METRES = {"m": 1, "cm": 100, "mm": 1000}
_NOSE_ALONG_X = ("ctf", "4dbti", "kityokogawa", "eeglab", "eeglab-hj")  # and y to the left


class ChannelTable:
    """A recording's channels.tsv, if it has one. `match` pairs its rows with a file's channels."""

    def __init__(self, recording: Recording) -> None:
        self.path = next(reversed(recording.sidecars("channels.tsv")), None)
        table = read_table(self.path, ["name", "type"]) if self.path else None
        self.rows: list[Row] = list(map(_tidy, table.rows.values())) if table else []
        self.row_of: dict[str, Row] = {}  # by the name in the file
        self.renamed: dict[str, str] = {}
        self.notes: list[str] = []

    def match(self, names: list[str]) -> list[str]:
        """The type of each of the file's channels, or '' where the table gives none."""
        listed = [row["name"] for row in self.rows]
        found = _paired(names, listed)
        if len(found) < len(names) == len(listed):
            found = self._by_order(names, listed, found)
        self.row_of = {names[i]: self.rows[j] for i, j in found.items()}
        if self.rows and (unlisted := [name for name in names if name not in self.row_of]):
            self.notes.append(f"Not in channels.tsv, so typed by name: {listing(unlisted)}.")
        absent = (row for j, row in enumerate(self.rows) if j not in found.values())
        if lacking := [row["name"] for row in absent if _kind(row) in SIGNAL_TYPES]:
            self.notes.append(f"In channels.tsv, but not in the file: {listing(lacking)}.")
        rows = [row for row in self.row_of.values() if row["type"] == "EEG"]
        if others := [row["name"] for row in rows if _kind(row) != "eeg"]:
            self.notes.append(f"EEG in channels.tsv, but not by their names: {listing(others)}.")
        return [_kind(self.row_of[name]) if name in self.row_of else "" for name in names]

    def _by_order(self, names: list[str], listed: list[str], found: dict) -> dict[int, int]:
        """A converter may name in the table what the file only numbers."""
        pairs = [(name, listed[i]) for i, name in enumerate(names) if i not in found]
        if any(i != j for i, j in found.items()) or any(is_site(name) for name, _ in pairs):
            raise InputError(
                f"{self.path}: does not fit its recording, which has "
                f"{listing([name for name, _ in pairs])} where it lists "
                f"{listing([name for j, name in enumerate(listed) if j not in found.values()])}. "
                "Correct the names, or list the recording under `exclude.recordings`."
            )
        self.renamed = dict(pairs)
        changes = listing([f"{old} is {new}" for old, new in pairs])
        self.notes.append(f"Named by their order in channels.tsv: {changes}.")
        return {i: i for i in range(len(names))}


def electrode_places(recording: Recording, names: list[str]) -> dict[int, np.ndarray] | None:
    """By channel, in metres in MNE's head frame. None without both of the files that say so."""
    tables, systems = map(recording.sidecars, ("electrodes.tsv", "coordsystem.json"))
    if not tables or not systems:
        return None
    table, system = read_table(tables[-1], ["name", "x", "y", "z"]), read_json(systems[-1])
    places = np.array([table.numbers(axis) for axis in "xyz"], float).T
    if not np.isfinite(places).any():
        return None
    largest = np.nanmax(np.abs(places))
    by_size = "m" if largest < 1 else "cm" if largest < 30 else "mm"
    places /= _METRES.get(str(system.get("EEGCoordinateUnits")).lower(), _METRES[by_size])
    if str(system.get("EEGCoordinateSystem")).lower() in _NOSE_ALONG_X:
        places = places[:, [1, 0, 2]] * [-1, 1, 1]
    listed = [row["name"] for row in table.rows.values()]
    return {i: places[j] for i, j in _paired(names, listed).items()}


def _tidy(row: Row) -> Row:
    """With the type and the status as BIDS spells them."""
    cells = (unicodedata.normalize("NFKC", row.get(key, "")) for key in ("type", "status"))
    kind, status = (re.sub(r"\W", "", cell) for cell in cells)
    return row | {"type": kind.upper(), "status": status.lower()}


def _kind(row: Row) -> str:
    """Many converters call every channel EEG, so there the name decides."""
    stated = row["type"]
    return kind_of(row["name"]) if stated in ("EEG", "") else _TYPES.get(stated, "misc")


def _paired(names: list[str], listed: list[str]) -> dict[int, int]:
    """Indices of the names to those of the listed: as spelled, else as the same name."""
    spellings: list[Callable[[str], str]] = [str, _plain, lambda name: _plain(standard_name(name))]
    found: dict[int, int] = {}
    for spelled in spellings:
        taken = set(found.values())
        left = {i: spelled(name) for i, name in enumerate(names) if i not in found}
        free = {spelled(name): j for j, name in enumerate(listed) if j not in taken}
        uses = Counter(left.values())
        found |= {i: free[name] for i, name in left.items() if name in free and uses[name] == 1}
    return found


def _plain(name: str) -> str:
    return re.sub(r"[\s._]+", "", name).casefold()
