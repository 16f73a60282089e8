"""Which papers are audited, and the files of each. Light: the Snakefile imports this."""

from pathlib import Path

from vigilance.config.catalog import published_file
from vigilance.project import RESOURCES, SCHEMAS, Settings, read_yaml


def audited_studies() -> list[str]:
    return sorted(path.stem for path in (RESOURCES / "claims").glob("*.yaml"))


def claims_file(study: str) -> Path:
    return RESOURCES / "claims" / f"{study}.yaml"


def printed_files() -> list[Path]:
    return [
        Path(file(study)) for study in audited_studies() for file in (claims_file, published_file)
    ]


def definition_files() -> list[Path]:
    """The scoring rules and defaults that the claims share with the studies."""
    schemas = [SCHEMAS / "studies" / f"{study}.yaml" for study in audited_studies()]
    return [
        *schemas,
        *sorted(RESOURCES.glob("questionnaires/*.yaml")),
        *sorted(RESOURCES.glob("fuzzy/*.yaml")),
    ]


def figures_of(study: str) -> dict[str, Settings]:
    """By the name of its function: a figure's title, caption, place in the paper and file stem."""
    listed = read_yaml(claims_file(study)).get("figures", {})
    return {name: entry | {"stem": f"{study}_{name}"} for name, entry in listed.items()}


def figure_files() -> list[str]:
    figures = (entry for study in audited_studies() for entry in figures_of(study).values())
    return [f"{entry['stem']}.{suffix}" for entry in figures for suffix in ("svg", "png", "tsv")]


def claims_module(study: str) -> str:
    return f"vigilance.studies.{study}.claims"


def figures_module(study: str) -> str:
    return f"vigilance.studies.{study}.redrawn"


def study_modules() -> list[str]:
    """All that are loaded by name."""
    studies = audited_studies()
    return [*map(claims_module, studies), *map(figures_module, filter(figures_of, studies))]
