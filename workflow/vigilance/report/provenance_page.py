"""The page that says how the results were made, and the files that it offers."""

import json
from collections.abc import Sequence
from typing import Any

import pandas as pd
import yaml

from vigilance.io.atomic import write_text
from vigilance.io.tsv import write_tsv
from vigilance.layout import Layout
from vigilance.project import Settings
from vigilance.provenance.checksums import input_table
from vigilance.provenance.software import versions
from vigilance.report.html import write_page
from vigilance.report.rule_graph import lay_out

_INPUTS_SHOWN = 500


def write_provenance(
    analyses: Sequence[Settings],
    datasets: Settings,
    config: Settings,
    lineage: Settings,
    paths: Any,
) -> None:
    """Each analysis is its methods.json, with its names. `paths` has the rule's outputs by name."""
    references = sorted({text for analysis in analyses for text in analysis["references"]})
    write_text(_methods_text(analyses, references), paths["methods"])
    unshared = json.loads(json.dumps(config))  # or YAML would write equal parts as aliases
    config_text = yaml.safe_dump(
        unshared, sort_keys=False, allow_unicode=True, default_flow_style=None
    )
    write_text(config_text, paths["config"])
    rules = [rule | {"needs": " ".join(rule["needs"])} for rule in lineage["rules"]]
    write_tsv(pd.DataFrame(rules), paths["rules"])
    software = versions()
    write_tsv(pd.DataFrame(software.items(), columns=["name", "version"]), paths["software"])
    inputs = input_table(lineage["files"], Layout(config["results_dir"]), datasets)
    write_tsv(inputs, paths["inputs"])
    write_page(
        "provenance",
        paths["page"],
        analyses=analyses,
        datasets=datasets,
        references=references,
        config_text=config_text,
        graph=lay_out(lineage["rules"]),
        software=software,
        inputs=inputs.head(_INPUTS_SHOWN).to_dict("records"),
        input_count=len(inputs),
    )


def _methods_text(analyses: Sequence[Settings], references: Sequence[str]) -> str:
    blocks = []
    for analysis in analyses:
        blocks += [f"# {analysis['title']} on {analysis['dataset']}", *analysis["paragraphs"]]
    return "\n\n".join([*blocks, "# References", *(f"{text}." for text in references)]) + "\n"
