"""fat-wake's sleepiness ratings, as a BIDS behaviour table for each person."""

from pathlib import Path

from vigilance.datasets.registry import source_files
from vigilance.io.atomic import write_json, write_text
from vigilance.io.tables import read_table

SIDECAR = {
    "TaskName": "rating",
    "stage": {"Description": "The task of the EEG recording that was rated"},
    "rating": {"Description": "Karolinska Sleepiness Scale; higher is sleepier"},
}


def write_ratings(published: Path, subject: str, target: Path) -> None:
    rows = read_table(published, ["user_id", "kss"]).rows.values()
    ratings = {row["user_id"]: row["kss"] for row in rows}
    lines = [
        f"{file.recording.labels['task']}\t{ratings[Path(file.name).stem]}\n"
        for file in source_files("fat-wake").values()
        if file.recording.subject == subject
    ]
    write_text("".join(["stage\trating\n", *lines]), target)
    write_json(SIDECAR, target.with_suffix(".json"))
