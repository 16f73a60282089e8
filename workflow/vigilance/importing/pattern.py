"""Labels from file names, by a pattern such as `{subject}_{task}.csv`."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from vigilance.errors import InputError, listing, suggest
from vigilance.importing.sources import PREFIXES, REQUIRED_LABELS, as_label, without_prefix
from vigilance.recording import natural_order

MAX_FILES = 200_000
MAX_WILDCARDS = 8
_RECORDING_FOLDERS = (".mff", ".ds", ".mefd")  # formats whose one recording is a folder

Labels = dict[str, str]


def files_under(paths: Sequence[Path], bids_root: Path) -> list[Path]:
    """The files themselves and those in the folders, less hidden ones and the BIDS tree's."""
    found: dict[Path, None] = {}
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder. Check the path.")
        is_folder = path.is_dir() and not path.name.lower().endswith(_RECORDING_FOLDERS)
        for file in _walk(path, bids_root.resolve()) if is_folder else [path]:
            found[file] = None
            if len(found) > MAX_FILES:
                raise InputError(f"{path}: holds over {MAX_FILES} files. Name a folder within it.")
    return sorted(found, key=lambda file: natural_order(file.as_posix()))


def _walk(top: Path, bids_root: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}. Check its rights.")

    for folder, inner, names in os.walk(top, onerror=refuse):
        inner[:] = [n for n in inner if n[0] != "." and Path(folder, n).resolve() != bids_root]
        recordings = [name for name in inner if name.lower().endswith(_RECORDING_FOLDERS)]
        inner[:] = [name for name in inner if name not in recordings]
        yield from (Path(folder, name) for name in names + recordings if name[0] != ".")


def labels_by_pattern(
    files: Sequence[Path], pattern: str, fixed: Mapping[str, str]
) -> dict[Path, Labels]:
    """The labels of each file that matches. `fixed` holds those that all files share."""
    pattern = pattern.replace("\\", "/").removeprefix("./")
    expression = _compile(pattern, fixed)
    depth, any_suffix = pattern.count("/") + 1, "." not in pattern.rpartition("/")[2]
    spellings: dict[tuple[str, str], str] = {}
    matched = {}
    for file in files:
        tail = "/".join(file.absolute().as_posix().split("/")[-depth:])
        if match := expression.fullmatch(re.sub(r"(\.\w+)+$", "", tail) if any_suffix else tail):
            found = match.groupdict().items()
            matched[file] = {**fixed, **{w: _label(w, text, spellings) for w, text in found}}
    if not matched:
        raise InputError(
            f"--pattern '{pattern}' matches no file. Make it fit the files' names: "
            f"{listing((file.name for file in files), most=5)}."
        )
    return matched


def with_runs(labelled: Mapping[Path, Labels]) -> dict[Path, Labels]:
    """Files of one type with equal labels become runs 1, 2, … in their order."""
    seen: Counter[tuple] = Counter()
    numbered = {}
    for file, labels in labelled.items():
        key = (file.suffix.lower(), *sorted(labels.items()))
        seen[key] += 1
        numbered[file] = labels | {"run": str(seen[key])}
    return numbered


def _compile(pattern: str, fixed: Mapping[str, str]) -> re.Pattern[str]:
    place = f"--pattern '{pattern}'"
    parts = re.split(r"(\{[^{}]*\}|\*+)", pattern)
    texts, wildcards = parts[::2], parts[1::2]
    words = [wildcard[1:-1] for wildcard in wildcards if wildcard[0] == "{"]
    for word in words:
        if word not in PREFIXES:
            raise InputError(f"{place}: {{{word}}} is unknown. {suggest(word, PREFIXES)}")
        if word in fixed:
            raise InputError(f"{place}: has {{{word}}}, and --{word} is given too. Remove one.")
    for word in REQUIRED_LABELS:
        if word not in words and word not in fixed:
            raise InputError(f"{place}: has no {{{word}}}. Add it, or give --{word}.")
    if not all(texts[1:-1]):
        raise InputError(f"{place}: two wildcards touch. Put the text that parts them between.")
    if len(wildcards) > MAX_WILDCARDS:
        raise InputError(f"{place}: has over {MAX_WILDCARDS} wildcards. Use a manifest.")

    expression = re.escape(texts[0])
    for index, (wildcard, text) in enumerate(zip(wildcards, texts[1:], strict=True)):
        word = wildcard[1:-1]
        if wildcard[0] == "*":
            expression += "[^/]*?"
        else:  # a word that comes twice, as in a folder and a name, must match itself
            expression += f"(?P={word})" if wildcard in wildcards[:index] else f"(?P<{word}>[^/]+?)"
        expression += re.escape(text)
    return re.compile(expression, re.IGNORECASE)


def _label(word: str, text: str, spellings: dict[tuple[str, str], str]) -> str:
    """Two people must not become one because their labels lose a hyphen."""
    label, text = as_label(word, text) or text, without_prefix(word, text)
    if (first := spellings.setdefault((word, label), text)) != text:
        raise InputError(
            f"the {word}s '{first}' and '{text}' in the file names would both be '{label}' in "
            "BIDS. Rename the files, or list them in a manifest."
        )
    return label
