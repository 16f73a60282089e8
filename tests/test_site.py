"""The manual's site, built and then read in a browser."""

import re
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

import vigilance
from vigilance.project import ROOT


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def page(site, browser):
    """Fails if the site asks another host for anything."""
    outside = []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    with browser.new_page() as page:
        page.route(lambda url: not url.startswith(site), refuse)
        yield page
    assert outside == []


def test_a_search_for_the_fields_term_finds_its_explanation_first(site, page):
    page.goto(site)
    page.get_by_role("textbox", name="Search").press_sequentially("leave-one-subject-out")
    first = page.locator(".md-search-result__link").first
    explained = re.compile(r"(evaluation|glossary)\.html\?h=.*subject.*out")
    expect(first).to_have_attribute("href", explained, timeout=60_000)


def test_every_public_name_is_in_the_reference(site, page):
    page.goto(site + "api.html")
    headings = page.locator("h3.doc-heading .doc-object-name, h3.doc-heading > code")
    assert {text.split("(")[0] for text in headings.all_inner_texts()} == set(vigilance.__all__)


def test_the_examples_are_shown_from_their_files(site, page):
    files = sorted(ROOT.glob("examples/*.py"))
    assert files
    for file in files:
        page.goto(f"{site}examples/{file.stem}.html")
        assert page.inner_text("article pre code").strip() in file.read_text("utf-8")
