"""Lay out the rule graph as a railway map: a rule on each row, and a track to those that need it.

That needs no Graphviz, and stays legible with sixty rules and on a phone.
"""

from collections.abc import Sequence

from vigilance.project import Settings


def lay_out(rules: Sequence[Settings]) -> list[Settings]:
    """The rules from first to last, each with its `row`, its `lane`, and the rows that it `feeds`.

    A need that follows from the others is left out.
    """
    needs = {rule["rule"]: rule["needs"] for rule in rules}
    order = _in_order(needs)
    behind = {name: _ancestors(name, needs) for name in order}
    direct = {
        name: [n for n in own if not any(n in behind[o] and o not in behind[n] for o in own)]
        for name, own in needs.items()
    }
    jobs = {rule["rule"]: rule["jobs"] for rule in rules}
    busy_until: list[int] = []  # for each lane, the last row of its track
    placed = []
    for row, name in enumerate(order):
        feeds = [other for other, later in enumerate(order) if name in direct[later]]
        lane = next((i for i, end in enumerate(busy_until) if end <= row), len(busy_until))
        busy_until[lane : lane + 1] = [max([row + 1, *feeds])]
        placed.append({"rule": name, "jobs": jobs[name], "row": row, "lane": lane, "feeds": feeds})
    return placed


def _in_order(needs: dict[str, list[str]]) -> list[str]:
    """As the workflow defines them, except that each rule comes after all that it needs."""
    seen: set[str] = set()
    order: list[str] = []

    def visit(name: str) -> None:
        if name not in seen:
            seen.add(name)
            for needed in needs[name]:
                visit(needed)
            order.append(name)

    for name in needs:
        visit(name)
    return order


def _ancestors(name: str, needs: dict[str, list[str]]) -> set[str]:
    found: set[str] = set()
    pending = [name]
    while pending:
        new = set(needs[pending.pop()]) - found
        found |= new
        pending += new
    return found
