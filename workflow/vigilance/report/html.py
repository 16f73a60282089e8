"""Render the Jinja templates. Every page stands alone: no script, and nothing from outside."""

from functools import cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from vigilance.io.atomic import StrPath, write_text
from vigilance.project import TEMPLATES
from vigilance.report import words


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"percent": words.percent, "number": words.number}
    environment.globals |= {
        "KINDS": words.KINDS,
        "interval": words.interval,
        "degrees_of_freedom": words.degrees_of_freedom,
    }
    return environment


def write_page(template: str, target: StrPath, **context: object) -> None:
    write_text(_environment().get_template(f"{template}.html.j2").render(context), target)
