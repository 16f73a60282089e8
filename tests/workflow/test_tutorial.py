"""The commands of docs/tutorial.md, as the page has them, in a shell."""

import os
import re
import shlex
import subprocess
import sys

import pytest
import yaml

from tests.support.browser import check_report
from tests.support.exports import snapshot, write_muse
from vigilance.io.tsv import read_tsv
from vigilance.project import ROOT, WORKFLOW

PAGE = (ROOT / "docs/tutorial.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """Closed eyes get alpha and open eyes theta, so both studies have something to find."""
    folder = tmp_path_factory.mktemp("my lab")
    for seed, name in enumerate(blocks("text")[0].split()[1:]):
        rhythm = (10, 15) if "closed" in name else (6, 15)
        write_muse(folder / "exports" / name, 100, seed, rhythm)
    exports = snapshot(folder / "exports")
    commands = [line for block in blocks("sh") for line in block.splitlines()]
    assert len(commands) == 3
    this_checkout = f'vigilance() {{ {shlex.quote(sys.executable)} -m vigilance "$@"; }}'
    done = subprocess.run(
        ["bash", "-ec", "\n".join([this_checkout, *commands])],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(WORKFLOW)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr[-6000:]
    assert snapshot(folder / "exports") == exports
    return folder


def test_the_config_is_the_one_on_the_page(followed):
    shown = yaml.safe_load(blocks("yaml")[0])
    shown["datasets"]["mylab"]["bids_root"] = str((followed / "mylab").resolve())
    assert yaml.safe_load((followed / "mylab.yaml").read_text("utf-8")) == shown


@pytest.mark.parametrize("study", ["attention_svm", "theta_threshold"])
def test_the_planted_difference_is_found_in_a_new_person(followed, study):
    scores = read_tsv(followed / "results/mylab" / study / "scores.tsv")
    (row,) = scores.query(
        "evaluation == 'subject' and labels == 'real' and subject == 'all' "
        "and metric == 'balanced_accuracy'"
    ).itertuples()
    assert row.value > 0.85
    assert row.n == 2


def test_the_report_is_where_the_page_says(followed, browser):
    index = followed / re.search(r"Open `(.*?)`", PAGE)[1]
    assert index.is_file()
    check_report(browser, index.parent)
