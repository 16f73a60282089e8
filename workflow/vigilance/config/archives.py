"""What a BIDS archive's registry entry settles for a data set. Light: planning uses this."""

from collections import Counter
from typing import TYPE_CHECKING

from vigilance.datasets.archives import Archive
from vigilance.io.tables import column_name
from vigilance.project import Settings

if TYPE_CHECKING:
    from vigilance.config.dataset import Dataset

_MOST_IN_ONE_ORDER = 2 / 3


def settle_archive(dataset: "Dataset", archive: Archive, settings: Settings) -> None:
    """Call once the recordings are chosen, and before any table is asked for."""
    about, recordings = dataset.about, dataset.recordings
    dataset.missing_tables = archive.missing_tables({own.subject for own in recordings.values()})
    dataset.signal_mb = {stem: archive.signal_mb(own) for stem, own in recordings.items()}
    dataset.corrections["excluded"] = [
        *dataset.corrections["excluded"],
        *about.get("excluded_channels", []),
    ]
    for study in settings["studies"].values():
        if study["preprocess"]["montage"] == "auto":
            study["preprocess"]["montage"] = about.get("montage", "auto")
    if dataset.missing_tables:
        dataset.person = None  # until participants.tsv is here, each sub- counts as a person
    elif "counterbalanced_by" in about and "counterbalanced" not in settings:
        dataset.counterbalanced = _orders_are_balanced(dataset, about["counterbalanced_by"])


def _orders_are_balanced(dataset: "Dataset", column: str) -> bool:
    """A counterbalanced study is no longer so in a choice of people who all had one order."""
    one_each = {own.subject: own for own in dataset.recordings.values()}
    rows = (dataset.registers.row("participants", own) for own in one_each.values())
    orders = Counter(row.cells.get(column_name(column)) if row else None for row in rows)
    return max(orders.values()) <= _MOST_IN_ONE_ORDER * len(one_each)
