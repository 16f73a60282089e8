"""YAML that a user edits. Light: planning reads it."""

from pathlib import Path
from typing import Any

import yaml

from vigilance.errors import InputError
from vigilance.io.text import read_text

MAX_BYTES = 256 * 2**10
MAX_DEPTH = 20
MAX_VALUES = 50_000  # with every alias written out


def read_user_yaml(path: str | Path) -> Any:
    """Dicts, lists and text. A `no` or a `1.10` stays as typed, and keys are lower case."""
    # An editor's tabs and a web page's fixed spaces mean no more than a space.
    text = read_text(path, max_bytes=MAX_BYTES).replace("\xa0", " ").expandtabs(4)
    try:
        _check_depth(path, text)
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
    return _Builder(path).build(root)


def _check_depth(path: str | Path, text: str) -> None:
    """Before composing, which recurses."""
    depth = 0
    for event in yaml.parse(text, Loader=yaml.BaseLoader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            raise InputError(f"{path}: nested more than {MAX_DEPTH} deep. Check its brackets.")


class _Builder:
    def __init__(self, path: str | Path) -> None:
        self.path = path
        self.count = 0

    def build(self, node: yaml.Node, depth: int = 0) -> Any:
        self.count += 1
        if depth > MAX_DEPTH or self.count > MAX_VALUES:
            raise InputError(
                f"{self.path}: nested more than {MAX_DEPTH} deep, or more than {MAX_VALUES} "
                "values. Look for a YAML alias that repeats itself."
            )
        if isinstance(node, yaml.ScalarNode):
            return node.value.strip()
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, depth + 1) for item in node.value]
        mapping = {}
        for key, value in node.value:
            where = f"{self.path}, line {key.start_mark.line + 1}"
            if not isinstance(key, yaml.ScalarNode):
                raise InputError(f"{where}: a key must be a name. Check its brackets.")
            name = key.value.strip().casefold()
            if name in mapping:
                raise InputError(f"{where}: '{name}' is given twice. Remove one.")
            mapping[name] = self.build(value, depth + 1)
        return mapping
