"""The numbers that one paper prints, kept as text so that their last digit is known."""

from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from vigilance.audit.catalog import claims_file
from vigilance.audit.claim import Claim, check, unchecked
from vigilance.audit.rounding import Formula, exact, printed
from vigilance.config.catalog import published_file


class Paper:
    """`paper[key]` is an entry of resources/claims, and `table` one of resources/published."""

    def __init__(self, study: str) -> None:
        self.tables = _read_as_text(Path(published_file(study)))["tables"]
        self.entries: dict[str, Any] = {}
        self.places: dict[str, str] = {}
        for place, entries in _read_as_text(claims_file(study))["printed"].items():
            self.entries |= entries
            self.places |= dict.fromkeys(entries, place)

    def __getitem__(self, key: str) -> Any:
        return self.entries[key]

    def number(self, key: str) -> float:
        return printed(self[key]).value

    def table(self, name: str) -> pd.DataFrame:
        """Cells as text, indexed by the first column."""
        header, *rows = self.tables[name]
        return pd.DataFrame([row[1:] for row in rows], [row[0] for row in rows], header[1:], object)

    def check(self, key: str, what: str, found: Formula | float, **notes: str) -> Claim:
        return check(f"{self.places[key]}: {what}", self[key], found, **notes)

    def check_count(self, key: str, what: str, found: float, **notes: str) -> Claim:
        return check(f"{self.places[key]}: {what}", exact(self[key]), found, **notes)

    def unchecked(self, key: str, what: str, reason: str) -> Claim:
        return unchecked(f"{self.places[key]}: {what}", self[key], reason)


def numbers(cells: Any) -> Any:
    """A table or a column of printed cells, as floats."""
    return cells.map(lambda text: printed(text).value).astype(float)


def _read_as_text(path: Path) -> Any:
    return yaml.load(path.read_bytes(), Loader=getattr(yaml, "CBaseLoader", yaml.BaseLoader))
