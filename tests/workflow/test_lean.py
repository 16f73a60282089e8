"""`keep_intermediates: false`, through a kill."""

import os
import re
import signal
import subprocess

import pytest

from tests.support.recordings import lab_config, write_lab
from tests.support.workflow import jobs_in, run_workflow, workflow_command
from vigilance.verify.folders import compare_folders

PEOPLE = ("01", "02", "03", "04")


def signals_in(folder):
    return [*folder.rglob("*_eeg.fif"), *folder.rglob("*_epochs.nc")]


def people_with_signals(output):
    """The most at any moment, by Snakemake's lines on writing and removing."""
    files, most = set(), 0
    for line in output.splitlines():
        named = set(re.findall(r"sub-\d+_[\w-]+_(?:eeg\.fif|epochs\.nc)", line))
        if line.lstrip().startswith("output:"):
            files |= named
        elif line.startswith("Removing temporary output"):
            files -= named
        most = max(most, len({file.split("_")[0] for file in files}))
    return most


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    write_lab(root := tmp_path_factory.mktemp("raw"), PEOPLE, seconds=30)
    quick = {"channels": "all", "features": {"window": 2}, "model": {"calibration": 6}}
    return lab_config(root, "calibrated", quick)


def test_signals_go_in_turn_and_the_results_are_the_same(config, tmp_path):
    lean, folder = config | {"keep_intermediates": False}, tmp_path / "lean"
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(workflow_command(folder, lean), cwd=folder, **options) as run:
        assert any(line.startswith("localrule features") for line in run.stderr)
        os.killpg(run.pid, signal.SIGKILL)
    assert signals_in(folder)

    assert people_with_signals(run_workflow(folder, lean)) == 1
    assert not signals_in(folder)
    assert not jobs_in(run_workflow(folder, lean))

    kept, scores = tmp_path / "kept", "results/lab/calibrated/scores.tsv"
    run_workflow(kept, config, scores, cores=2)
    assert len(signals_in(kept)) == 4 * len(PEOPLE)
    assert (folder / scores).read_bytes() == (kept / scores).read_bytes()
    features = [own / "results/lab/calibrated/features" for own in (folder, kept)]
    assert compare_folders(*features, tolerance=0)[1] == {}

    run_workflow(kept, lean, scores, "--delete-temp-output")
    assert not signals_in(kept)
