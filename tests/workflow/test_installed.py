"""The wheel holds the whole workflow, and runs it in any folder and as a module."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.support.recordings import small_study
from vigilance.io.tsv import read_tsv
from vigilance.project import LIBRARY, ROOT

THEIR_SNAKEFILE = """
from vigilance.project import SNAKEFILE

configfile: "theirs.yaml"

module eeg:
    snakefile: str(SNAKEFILE)
    config: config["eeg"]
    {more}

use rule * from eeg as eeg_*

rule all:
    default_target: True
    input: rules.eeg_full_report.input
    output: "copy.html"
    shell: "cp {{input[0]}} {{output}}"
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    shutil.unpack_archive(next(folder.glob("*.whl")), folder / "site", "zip")
    return folder / "site"


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    return small_study(tmp_path_factory.mktemp("raw"))


def run(installed, folder, *arguments, fails=False):
    done = subprocess.run(
        [sys.executable, "-m", *arguments, "--cores", "2"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(installed)},
        capture_output=True,
        text=True,
    )
    assert bool(done.returncode) == fails, done.stderr[-6000:]
    return done.stdout + done.stderr


def files_in(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder) for file in files if "__pycache__" not in file.parts}


def test_the_wheel_lacks_no_file(installed):
    folders = ("config", "profiles", "resources", "workflow")
    own = {Path(name, file) for name in folders for file in files_in(ROOT / name)}
    library = {Path("workflow/vigilance", file) for file in files_in(LIBRARY)}
    shipped = (own - library) | {Path("Snakefile"), Path("environment.yml")}
    expected = files_in(LIBRARY) | {"shipped" / file for file in shipped}
    assert files_in(installed / "vigilance") == expected


def test_it_runs_in_another_directory(installed, config, tmp_path):
    (tmp_path / "lab.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    options = ["--configfile", "lab.yaml", "--directory", "elsewhere"]
    said = run(installed, tmp_path, "vigilance", "run", "preprocessed", *options)
    assert str(installed / "vigilance/shipped/Snakefile") in said
    assert (tmp_path / "elsewhere/results/report/lab/qc/sub-01/index.html").exists()
    assert not (tmp_path / "results").exists()


def test_its_own_configs_and_profiles_can_be_named_anywhere(installed, tmp_path):
    options = ["--configfile", "config/public.yaml", "--profile", "profiles/slurm", "--dry-run"]
    said = run(installed, tmp_path, "vigilance", "run", "preprocessed", *options)
    assert "results/downloads/eegmat" in said and "Group job" in said


def path_for_jobs(installed, folder):
    code = "from vigilance.warm.launch import *; prepare_jobs(); print(os.environ['PYTHONPATH'])"
    env = os.environ | {"PYTHONPATH": str(installed), "VIGILANCE_COLD_START": "1"}
    said = subprocess.check_output([sys.executable, "-c", code], cwd=folder, env=env, text=True)
    return [Path(path) for path in said.strip().split(os.pathsep)]


def test_jobs_find_the_library_through_the_work_folder(installed, tmp_path):
    """A cluster's nodes inherit the path, and have temporary folders of their own."""
    added, given = path_for_jobs(installed, tmp_path)
    assert given == installed and added.is_relative_to(tmp_path / ".snakemake")
    assert [file.resolve() for file in added.iterdir()] == [installed / "vigilance"]
    assert path_for_jobs(installed, tmp_path) == [added, given]

    (added / "vigilance").unlink()
    (added / "vigilance").mkdir()  # a copy, as a sync may leave
    assert path_for_jobs(installed, tmp_path) == [given]


def their_workflow(folder, config, more=""):
    (folder / "Snakefile").write_text(THEIR_SNAKEFILE.format(more=more))
    (folder / "theirs.yaml").write_text(yaml.safe_dump({"eeg": config}, sort_keys=False))


def test_as_a_module_with_renamed_rules(installed, config, tmp_path):
    their_workflow(tmp_path, config | {"results_dir": "eeg"})
    run(installed, tmp_path, "snakemake")
    assert (tmp_path / "copy.html").read_text() == (tmp_path / "eeg/report/index.html").read_text()
    assert "eeg_preprocess" in set(read_tsv(tmp_path / "eeg/report/rules.tsv")["rule"])


def test_a_modules_prefix_is_refused_with_the_remedy(installed, config, tmp_path):
    their_workflow(tmp_path, config, more='prefix: "eeg"')
    assert "Set `results_dir`" in run(installed, tmp_path, "snakemake", fails=True)
