"""Sorting and folding, in Chromium."""

import pytest
from jinja2 import Environment, FileSystemLoader

from vigilance.project import TEMPLATES

PAGE = """{% extends "base.html.j2" %}{% import "parts.html.j2" as parts %}
{% block content %}{{ parts.table(rows) }}{% endblock %}"""
RISING = ["−12", "-3", "2e-05", "< 0.001", "0.5", *(f"{n} %" for n in range(2, 16))]


@pytest.fixture
def page(browser):
    cells = [*RISING[1::2], "–", *RISING[::2]]
    rows = [["Person", "Score"], *([f"P{n}", cell] for n, cell in enumerate(cells))]
    environment = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True)
    environment.filters["with_code"] = str
    with browser.new_page() as page:
        page.set_content(environment.from_string(PAGE).render(rows=rows))
        yield page


def test_a_column_sorts_by_value_and_returns_to_its_first_order(page):
    scores = page.locator("td:nth-child(2)").all_text_contents
    first = scores()
    for expected in ([*RISING, "–"], [*reversed(RISING), "–"], first):
        page.get_by_role("button", name="Score").click()
        assert scores() == expected


def test_a_long_table_folds_except_in_print(page):
    shown = page.locator("tbody tr:visible").count
    assert shown() == 10
    page.emulate_media(media="print")
    assert shown() == 20
    page.emulate_media(media="screen")
    page.get_by_role("button", name="Show all 20 rows").click()
    assert shown() == 20
