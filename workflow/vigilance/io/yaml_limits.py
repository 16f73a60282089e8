"""Refuse YAML that is too deep or too large, before anything recurses. Light: planning uses it."""

import yaml

from vigilance.errors import InputError

MAX_DEPTH = 20


def check_size(text: str, where: object, most: int) -> None:
    """Counts the values that aliases would unfold to, without unfolding them."""
    total, sizes = 0, dict[str, tuple[int, int]]()  # by anchor: its values, and its own depth
    open_nodes: list[list] = []  # its anchor, the total before it, and the depth that it reaches
    for event in yaml.parse(text, yaml.BaseLoader):
        depth = len(open_nodes)
        if isinstance(event, yaml.AliasEvent):
            endless = any(event.anchor == anchor for anchor, _, _ in open_nodes)
            values, below = (most, 0) if endless else sizes.get(str(event.anchor), (1, 0))
            total, depth = total + values, depth + below
        elif isinstance(event, yaml.CollectionStartEvent):
            depth += 1
            open_nodes.append([event.anchor, total, depth])
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before, depth = open_nodes.pop()
            sizes[str(anchor)] = (total - before, depth - len(open_nodes))
        if open_nodes:
            open_nodes[-1][2] = max(open_nodes[-1][2], depth)
        total += 1
        if total > most or depth > MAX_DEPTH:
            raise too_large(f"{where}: ", most)


def too_large(place: str, most: int) -> InputError:
    return InputError(
        f"{place}nested more than {MAX_DEPTH} deep, or more than {most} values. "
        "Check its brackets, and look for a YAML alias that repeats itself."
    )
