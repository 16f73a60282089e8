"""The files around the code agree with it."""

import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from vigilance.config.plan import Plan
from vigilance.config.schema import config_schema, study_names
from vigilance.project import ROOT, SCHEMAS, read_yaml

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
MANUAL = (ROOT / "config" / "README.md").read_text()
PAGES = [ROOT / "README.md", ROOT / "config" / "README.md", *(ROOT / "docs").rglob("*.md")]


def pins(name):
    lines = (ROOT / "requirements" / f"{name}.txt").read_text().splitlines()
    pinned = (r for r in map(Requirement, lines) if not r.marker or r.marker.evaluate())
    return {canonicalize_name(r.name): str(r.specifier).removeprefix("==") for r in pinned}


@pytest.mark.parametrize("name", ["run", "dev"])
def test_pins_satisfy_pyproject(name):
    wanted = PROJECT["dependencies"] + PROJECT["optional-dependencies"].get(name, [])
    pinned = pins(name)
    for requirement in map(Requirement, wanted):
        assert pinned[canonicalize_name(requirement.name)] in requirement.specifier
    assert pins("run").items() <= pinned.items()


def test_conda_environment_is_in_step_with_pyproject():
    python, _, packages = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    allowed = SpecifierSet(python.removeprefix("python"))
    assert set(SpecifierSet(PROJECT["requires-python"])) <= set(allowed)
    assert packages["pip"] == (ROOT / "requirements/run.txt").read_text().splitlines()


def test_the_workflow_catalog_finds_what_it_asks_for():
    usage = read_yaml(ROOT / ".snakemake-workflow-catalog.yml")["usage"]
    assert any(usage["software-stack-deployment"].values())
    assert (ROOT / "workflow/Snakefile").is_file() and MANUAL
    readme = (ROOT / "README.md").read_text().lower()
    assert "snakemake" in readme and "workflow" in readme


def options(schema, prefix=""):
    for key, option in schema.get("properties", {}).items():
        if key in ("datasets", "studies") or not option.get("properties"):
            yield prefix + key
        else:
            yield from options(option, f"{prefix}{key}.")


def documented(heading):
    section = MANUAL.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    rows = (line.split("|")[1] for line in section.splitlines() if line.startswith("| `"))
    return {name for cell in rows for name in re.findall(r"`([\w.]+)`", cell)}


def test_general_options_are_documented():
    dataset = config_schema()["properties"]["datasets"]["additionalProperties"]
    assert documented("Top level") == set(options(config_schema()))
    assert documented("A data set") == set(options(dataset))
    state = dataset["properties"]["states"]["additionalProperties"]
    assert documented("States") == set(options(state))


@pytest.mark.parametrize("study", study_names())
def test_study_options_are_documented(study):
    dataset = config_schema()["properties"]["datasets"]["additionalProperties"]
    own = set(options(dataset["properties"]["studies"]["properties"][study]))
    common = read_yaml(SCHEMAS / "common.yaml")
    shared = {key: common[key] for key in ("channels", "preprocess", "ica", "epochs", "evaluation")}
    assert documented("Every study") == set(options({"properties": shared}))
    assert own - documented("Every study") <= documented(study) <= own


@pytest.mark.parametrize("file", sorted((ROOT / "config").glob("*.yaml")), ids=lambda f: f.name)
def test_shipped_configs_are_valid(file):
    assert Plan(yaml.safe_load(file.read_text())).analyses


def test_nothing_suggests_installing_by_the_bare_name():
    """That name on PyPI is a stranger's package."""
    by_name = re.compile(r"\b(install|add|uvx|pipx run)( +-[-\w]+)* +['\"]?vigilance(?![\w/-])")
    assert by_name.search("pip install -U 'vigilance[dev]'")
    kinds = ("py", "j2", "smk", "yaml")
    code = [file for kind in kinds for file in (ROOT / "workflow").rglob(f"*.{kind}")]
    files = [*PAGES, *code, *ROOT.glob("examples/*.py")]
    assert [file for file in files if by_name.search(file.read_text("utf-8"))] == []


def test_the_readme_leads_to_every_page():
    linked = re.findall(r"\]\(([^)#]+\.md)", (ROOT / "README.md").read_text())
    assert {ROOT / link for link in linked} == set(PAGES[1:])


def test_links_in_the_docs_lead_somewhere():
    """In the repository; the site's build checks its own, and the anchors."""
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text())
    ]
    assert links
    assert [link for link in links if not link.exists()] == []
