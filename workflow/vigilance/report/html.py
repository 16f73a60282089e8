"""Render the Jinja templates. Every page stands alone, and asks for nothing from outside."""

import re
from functools import cache

from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from vigilance.io.atomic import StrPath, write_text
from vigilance.project import TEMPLATES
from vigilance.provenance.commands import command_for
from vigilance.report import words
from vigilance.warm.launch import folder_of_run


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        bytecode_cache=_compiled_in_this_run(),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    filters: tuple = (
        words.percent,
        words.points,
        words.number,
        words.p_value,
        words.in_papers_order,
    )
    filters += (words.correlation, words.correlation_interval)
    environment.filters |= {function.__name__: function for function in filters}
    environment.filters |= {"for_file": command_for, "with_code": _with_code}
    environment.globals |= {
        "from_python": False,  # such a report has no pages of audit and provenance
        "KINDS": words.KINDS,
        "FOLLOWS": words.FOLLOWS,
        "VERDICTS": words.VERDICTS,
        "interval": words.interval,
        "degrees_of_freedom": words.degrees_of_freedom,
    }
    return environment


def _compiled_in_this_run() -> FileSystemBytecodeCache | None:
    """Compiling a person's page takes longer than filling it in."""
    folder = folder_of_run()
    return FileSystemBytecodeCache(str(folder)) if folder else None


def _with_code(text: str) -> Markup:
    """Escape a sentence, and show what it has in backticks, such as an option, as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def write_page(template: str, target: StrPath, **context: object) -> None:
    write_text(_environment().get_template(f"{template}.html.j2").render(context), target)
