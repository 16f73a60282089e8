"""How objects show themselves in a notebook. Whatever a user named is escaped."""

from collections.abc import Mapping

import pandas as pd
from markupsafe import escape

SIMULATED = "Simulated data, which says nothing about real people."


def as_html(title: str, facts: Mapping[str, object], table: pd.DataFrame, simulated: bool) -> str:
    lines = [f"<strong>{escape(title)}</strong>"]
    lines += [f"<strong>{SIMULATED}</strong>"] * simulated
    lines += [f"{escape(name)}: {escape(value)}" for name, value in facts.items()]
    cells = table.to_html(index=False, escape=True, border=0, max_rows=60, na_rep="–")
    # MathJax would typeset what stands between two dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{"<br>".join(lines)}</p>{cells}</div>'


def as_text(title: str, facts: Mapping[str, object], simulated: bool) -> str:
    lines = [title, *[SIMULATED] * simulated, *(f"{name}: {fact}" for name, fact in facts.items())]
    return "\n  ".join(lines)
