"""YAML that a user edits. Light: planning reads it."""

from pathlib import Path
from typing import Any

import yaml

from vigilance.errors import InputError
from vigilance.io import yaml_limits
from vigilance.io.text import read_text

MAX_BYTES = 256 * 2**10
MAX_DEPTH = yaml_limits.MAX_DEPTH
MAX_VALUES = 50_000  # with every alias written out


def read_user_yaml(path: str | Path) -> Any:
    """Dicts, lists and text. A `no` or a `1.10` stays as typed, and keys are lower case."""
    # An editor's tabs and a web page's fixed spaces mean no more than a space.
    text = read_text(path, max_bytes=MAX_BYTES).replace("\xa0", " ").expandtabs(4)
    try:
        yaml_limits.check_size(text, path, MAX_VALUES)
        root = yaml.compose(text, Loader=yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        where = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"{path}{where}: not valid YAML ({error.problem}). Check its indents and brackets."
        ) from None
    except (yaml.YAMLError, ValueError, OverflowError):
        raise InputError(f"{path}: holds a character that is not text. Save it as UTF-8.") from None
    if root is None:
        raise InputError(f"{path}: is empty. Check that it is the right file.")
    return _built(root, path)


def _built(node: yaml.Node, path: str | Path) -> Any:
    if isinstance(node, yaml.ScalarNode):
        return node.value.strip()
    if isinstance(node, yaml.SequenceNode):
        return [_built(item, path) for item in node.value]
    mapping = {}
    for key, value in node.value:
        where = f"{path}, line {key.start_mark.line + 1}"
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"{where}: a key must be a name. Check its brackets.")
        name = key.value.strip().casefold()
        if name in mapping:
            raise InputError(f"{where}: '{name}' is given twice. Remove one.")
        mapping[name] = _built(value, path)
    return mapping
