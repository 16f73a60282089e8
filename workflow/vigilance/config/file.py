"""A config file's text, checked for what YAML would choke on or silently misread."""

import re
from pathlib import Path

import yaml

from vigilance.digest import settings_key
from vigilance.errors import InputError
from vigilance.io.atomic import write_text
from vigilance.io.text import read_text

MAX_BYTES = 2**20
MAX_DEPTH = 20
MAX_VALUES = 200_000
# YAML reads 010 as 8, and 1:30 as 90.
_SURPRISING_NUMBER = re.compile(r"[-+]?0+[1-7][0-7]+|[-+]?[1-9][\d_]*(:[0-5]?\d)+(\.\d*)?")
_Loader = yaml.SafeLoader  # as Snakemake; the one in C accepts more


def readable_copy(path: Path, folder: Path) -> Path:
    """The file itself or, if it is not the plain UTF-8 that Snakemake needs, a copy that is."""
    text = checked_text(path)
    if text.encode() == path.read_bytes():
        return path
    copy = folder / settings_key(text) / path.name
    write_text(text, copy)
    return copy


def checked_text(path: Path) -> str:
    if path.is_file() and path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path}: above {MAX_BYTES >> 20} MB. Check that this is the config.")
    text = read_text(path).replace("\u00a0", " ")  # as pasted from a page or a mail
    try:
        _check_size(text, path)
        root = yaml.compose(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(
            f"{path}, line {line}: not valid YAML ({error.problem}). Indent with spaces, close "
            "every bracket and quote, and put Windows paths in single quotes."
        ) from None
    except yaml.YAMLError:
        raise InputError(f"{path}: holds characters that are not text. Save it as UTF-8.") from None
    if not isinstance(root, yaml.MappingNode):
        raise InputError(f"{path}: holds no `key: value` lines. Start from config/config.yaml.")
    _check_node(root, path)
    return text


def _check_size(text: str, path: Path) -> None:
    """Count what aliases would unfold to, without unfolding them."""
    total, sizes = 0, dict[str, int]()
    open_nodes: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.AliasEvent):
            endless = any(event.anchor == anchor for anchor, _ in open_nodes)
            total += MAX_VALUES if endless else sizes.get(str(event.anchor), 1)
        elif isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append((event.anchor, total))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = open_nodes.pop()
            sizes[str(anchor)] = total - before
        total += 1
        if total > MAX_VALUES or len(open_nodes) > MAX_DEPTH:
            raise too_large(f"{path}: ")


def too_large(place: str = "") -> InputError:
    return InputError(
        f"{place}nested more than {MAX_DEPTH} deep, or more than {MAX_VALUES} values. "
        "Look for a YAML alias that repeats itself."
    )


def _check_node(root: yaml.Node, path: Path) -> None:
    pending = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, yaml.SequenceNode):
            pending += node.value
        elif isinstance(node, yaml.MappingNode):
            _check_keys(node, path)
            pending += [part for pair in node.value for part in pair]
        elif not node.tag.endswith(":str") and _SURPRISING_NUMBER.fullmatch(node.value):
            raise InputError(
                f"{path}, line {node.start_mark.line + 1}: YAML would read {node.value} as "
                f"{yaml.safe_load(node.value)}. Put a label in quotes, or write a plain number."
            )


def _check_keys(mapping: yaml.MappingNode, path: Path) -> None:
    seen = set()
    for key, _ in mapping.value:
        place = f"{path}, line {key.start_mark.line + 1}"
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"{place}: a key must be a plain name. Remove its brackets.")
        if key.value in seen:
            raise InputError(
                f"{place}: '{key.value}' is given twice. Merge the two, or rename one."
            )
        seen.add(key.value)
