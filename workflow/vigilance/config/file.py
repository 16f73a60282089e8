"""A config file's text, checked for what YAML would choke on or silently misread."""

import re
from pathlib import Path

import yaml

from vigilance.digest import settings_key
from vigilance.errors import InputError
from vigilance.io import yaml_limits
from vigilance.io.atomic import write_text
from vigilance.io.text import read_text

MAX_BYTES = 2**20
MAX_DEPTH = yaml_limits.MAX_DEPTH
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
        yaml_limits.check_size(text, path, MAX_VALUES)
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


def too_large(place: str = "") -> InputError:
    return yaml_limits.too_large(place, MAX_VALUES)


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
