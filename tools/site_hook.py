"""MkDocs hook: add the files outside docs/ to the site, and mend the links to and from them.

Links are written for the repository, so that they work on GitHub too.
"""

import ast
import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[1]
_LINK = re.compile(r"(?<=\]\()[^)#:]+(?=[)#])")  # its path; one with a colon leads outside


def added_pages() -> dict[str, str]:
    """The page for each file of the repository that is outside docs/."""
    pages = {"README.md": "index.md", "config/README.md": "configuration.md"}
    examples = (f"examples/{file.stem}" for file in sorted(ROOT.glob("examples/*.py")))
    return pages | {"LICENSE": "licence.md"} | {f"{name}.py": f"{name}.md" for name in examples}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for origin, page in added_pages().items():
        files.append(File.generated(config, page, content=_as_markdown(origin)))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    pages, here = added_pages(), page.file.src_uri
    origin = next((file for file in pages if pages[file] == here), f"docs/{here}")

    def mend(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(origin), link[0]))
        if target not in pages and not target.startswith("docs/"):
            return link[0]  # for the strict build to refuse
        in_site = pages.get(target, target.removeprefix("docs/"))
        return posixpath.relpath(in_site, posixpath.dirname(here) or ".")

    return _LINK.sub(mend, markdown)


def _as_markdown(origin: str) -> str:
    text = (ROOT / origin).read_text("utf-8")
    if not origin.endswith(".py"):
        return text
    module = ast.parse(text)
    title, _, summary = (ast.get_docstring(module) or "").partition("\n")
    if not title:
        raise ValueError(f"{origin} needs a docstring, whose first line is its page's title")
    code = "\n".join(text.splitlines()[module.body[0].end_lineno :]).strip()
    summary = re.sub(r"^python ", "    python ", summary, flags=re.MULTILINE)  # shown as code
    return f"# {title.rstrip('.')}\n{summary}\n\n```python title='{origin}'\n{code}\n```\n"
