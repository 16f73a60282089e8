"""Open a report as a reader would."""

import shutil
import tempfile
from pathlib import Path
from urllib.parse import unquote, urlsplit


def check_report(browser, report):
    """Follow every link in a copy of the folder. Returns each page's text by its relative path."""
    with tempfile.TemporaryDirectory() as scratch, browser.new_page() as page:
        copy = Path(shutil.copytree(report, Path(scratch, "a copy"))).resolve()
        faults = _watch(page, copy)
        texts, anchors, targets, pending = {}, {}, set(), [copy / "index.html"]
        while pending:
            file = pending.pop()
            if file in anchors:
                continue
            page.goto(file.as_uri())
            texts[file.relative_to(copy).as_posix()] = page.inner_text("body")
            anchors[file] = set(page.eval_on_selector_all("[id]", "all => all.map(e => e.id)"))
            broken = "all => all.filter(image => !image.naturalWidth).map(image => image.src)"
            faults += page.eval_on_selector_all("img", broken)
            for link in page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)"):
                target = Path(unquote(urlsplit(link).path))
                if not (target.is_relative_to(copy) and target.is_file()):
                    faults.append(f"{file.name} links to {link}")
                elif target.suffix == ".html":
                    pending.append(target)
                    targets.add((target, unquote(urlsplit(link).fragment)))
        faults += [
            f"no #{name} in {file}" for file, name in targets if name not in {"", *anchors[file]}
        ]
        assert not faults, faults
        return texts


def _watch(page, folder):
    faults = []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(lambda url: not url.startswith(folder.as_uri()), refuse)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda entry: faults.append(entry.text) if entry.type == "error" else None)
    return faults
