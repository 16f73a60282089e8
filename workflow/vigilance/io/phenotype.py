"""Questionnaires in a BIDS tree's phenotype folder, as people type them. Light to import."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from vigilance.errors import InputError, listing
from vigilance.io.tables import Table, read_table
from vigilance.io.text import read_json
from vigilance.project import RESOURCES, read_yaml

SCALES = ("gva", "vas", "nasa_tlx")
WEIGHT = "_weight"  # after an item's name
_ID = "participant_id"
_OTHER_IDS = ("participant", "subject", "subject_id")
# The last two cannot be read. Finding them gives a message, where passing them over would not.
_SUFFIXES = (".tsv", ".csv", ".txt", ".xlsx", ".xls", ".ods")

Row = dict[str, float | None]


@dataclass(frozen=True)
class Score:
    items: tuple[str, ...]
    reversed: tuple[str, ...]
    kind: str  # mean, weighted (mean), or change (from the first item to the last)
    factor: float


@dataclass(frozen=True)
class Scale:
    name: str
    title: str
    low: float
    high: float
    items: tuple[str, ...]
    scores: dict[str, Score]
    other_names: dict[str, str]


@dataclass(frozen=True)
class Ratings:
    """By subject, on the scale's own range. Weights are among the columns if the table has them."""

    columns: list[str]
    rows: dict[str, Row]
    warnings: list[str]


def load_scale(name: str) -> Scale:
    given = read_yaml(RESOURCES / "questionnaires" / f"{name}.yaml")
    scores = {
        score: Score(
            tuple(rule["items"]),
            tuple(rule.get("reversed", ())),
            rule.get("kind", "mean"),
            rule.get("factor", 1),
        )
        for score, rule in given["scores"].items()
    }
    low, high = given["range"]
    other_names = dict(given.get("other_names", {}))
    return Scale(name, given["title"], low, high, tuple(given["items"]), scores, other_names)


def find_tables(paths: Iterable[str | Path]) -> dict[str, Path]:
    """Among the files of a phenotype folder, the table of each scale that has one."""
    tables = sorted(path for path in map(Path, paths) if path.suffix.casefold() in _SUFFIXES)
    # Office programs and macOS leave hidden companions beside a file.
    tables = [path for path in tables if not path.name.startswith(("~", "."))]
    found = {}
    for scale in SCALES:
        named = [path for path in tables if _squeezed(path.stem) == _squeezed(scale)]
        if len(named) > 1:
            raise InputError(f"{listing(named)}: each holds the {scale} ratings. Keep one there.")
        if named:
            found[scale] = named[0]
    return found


def match_subject(participant_id: str, subjects: Sequence[str]) -> str | None:
    """The one subject meant, allowing for `sub-`, letter case and dropped leading zeros."""
    label = re.sub(r"^sub[-_ ]", "", participant_id.strip(), flags=re.IGNORECASE)
    for form in (str, str.casefold, _without_zeros):
        matches = {subject for subject in subjects if form(subject) == form(label)}
        if matches:
            return matches.pop() if len(matches) == 1 else None
    return None


def read_ratings(path: str | Path, scale: Scale, subjects: Sequence[str]) -> Ratings:
    """`subjects` are the labels of all the tree's sub-* folders."""
    names = {name: name for name in (_ID, *scale.items)} | dict.fromkeys(_OTHER_IDS, _ID)
    names |= scale.other_names
    names |= {other + WEIGHT: name + WEIGHT for other, name in names.items()}
    spellings = {_squeezed(other): name for other, name in names.items()}

    def rename(column: str) -> str:
        return spellings.get(_squeezed(column), column)

    table = read_table(path, [_ID, *scale.items], rename)
    sidecar = _sidecar(table.path)
    described = {rename(k): v for k, v in read_json(sidecar).items()} if sidecar.exists() else {}
    columns = {
        item: _ratings(table, item, scale, sidecar, described.get(item)) for item in scale.items
    }
    columns |= _weights(table, scale)
    by_line = {
        line: dict(zip(columns, values, strict=True))
        for line, *values in zip(table.rows, *columns.values(), strict=True)
    }
    lines, strangers = _lines_of(table, subjects)
    rows = {subject: by_line[lines[subject]] for subject in sorted(lines)}
    warnings = [f"{table.path.name}: {text}" for text in _warnings(rows, strangers, subjects)]
    return Ratings(list(columns), rows, warnings)


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def _without_zeros(label: str) -> str:
    whole = re.sub(r"[.,]0+$", "", label.casefold())
    return re.sub(r"(?<!\d)0+(?=\d)", "", whole)


def _sidecar(table: Path) -> Path:
    wanted = table.with_suffix(".json")
    alike = (p for p in table.parent.iterdir() if _squeezed(p.name) == _squeezed(wanted.name))
    return min(alike, default=wanted)


def _stated_range(sidecar: Path, item: str, description: object, scale: Scale) -> list[float]:
    stated = description if isinstance(description, dict) else {}
    stated = {key.casefold(): value for key, value in stated.items()}
    low, high = stated.get("minimum", scale.low), stated.get("maximum", scale.high)
    if not all(type(end) in (int, float) and abs(end) < 1e9 for end in (low, high)) or low >= high:
        raise InputError(
            f"{sidecar}: {item} runs from {low!r} to {high!r}. "
            "Give Minimum and Maximum as numbers without quotes, the smaller first."
        )
    return [low, high]


def _ratings(
    table: Table, item: str, scale: Scale, sidecar: Path, description: object
) -> list[float | None]:
    low, high = _stated_range(sidecar, item, description, scale)
    values = table.numbers(item)
    for line, value in zip(table.rows, values, strict=True):
        if value is not None and not low <= value <= high:
            raise table.error(
                line,
                f"{item} of {table.rows[line][_ID] or 'an unnamed person'} is {value:g}, off its "
                f"scale of {low:g} to {high:g}. Correct it, write n/a, or state your form's range "
                f'in {sidecar.name}, such as {{"{item}": {{"Minimum": 0, "Maximum": 100}}}}.',
            )
    stretch = (scale.high - scale.low) / (high - low)
    return [None if value is None else scale.low + (value - low) * stretch for value in values]


def _weights(table: Table, scale: Scale) -> dict[str, list[float | None]]:
    weighted = [score for score in scale.scores.values() if score.kind == "weighted"]
    names = [item + WEIGHT for score in weighted for item in score.items]
    absent = [name for name in names if name not in table.columns]
    if absent == names:
        return {}
    if absent:
        raise InputError(f"{table.path}: has weights, but lacks {listing(absent)}. Add them all.")
    columns = {name: table.numbers(name) for name in names}
    most = len(names) - 1
    total = len(names) * most // 2
    for line, *weights in zip(table.rows, *columns.values(), strict=True):
        if None not in weights and (sum(weights) != total or set(weights) - set(range(most + 1))):
            raise table.error(
                line,
                f"the weights are {listing(f'{weight:g}' for weight in weights)}. "
                f"Write whole numbers from 0 to {most} that add up to {total}.",
            )
    return columns


def _lines_of(table: Table, subjects: Sequence[str]) -> tuple[dict[str, int], list[str]]:
    """The line of each subject, and the participants who have no folder."""
    lines: dict[str, int] = {}
    strangers = []
    for line, row in table.rows.items():
        subject = match_subject(row[_ID], subjects)
        if subject is None:
            strangers.append(f"{row[_ID] or 'no ID'} ({table.row_word} {line})")
        elif subject in lines:
            raise table.error(
                line,
                f"sub-{subject} is also in {table.row_word} {lines[subject]}. "
                "Keep one row per person.",
            )
        else:
            lines[subject] = line
    return lines, strangers


def _warnings(rows: dict[str, Row], strangers: list[str], subjects: Sequence[str]) -> list[str]:
    if not rows and not strangers:
        return ["has a header, but no ratings."]
    unrated = [f"sub-{subject}" for subject in subjects if subject not in rows]
    blanks = [
        f"{column} of sub-{subject}"
        for subject, row in rows.items()
        for column, value in row.items()
        if value is None
    ]
    sentences = {
        "no sub-* folder matches {}, so these ratings are left out.": strangers,
        "has no row for {}.": unrated,
        "has no value for {}. Scores that need one are left out.": blanks,
    }
    return [sentence.format(listing(names, 20)) for sentence, names in sentences.items() if names]
