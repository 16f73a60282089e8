"""What the report says about its own making is true."""

import hashlib
import html
import json
import re
import shlex
import shutil
import subprocess
import sys
from importlib.metadata import version

import pytest

from tests.support.recordings import lab_config, write_lab
from tests.support.workflow import jobs_in, run_workflow
from vigilance.io.tsv import read_tsv
from vigilance.project import WORKFLOW

THETA = {"channels": "all", "model": {"closed_state": "rest", "baseline": 10}, "window_sizes": [5]}
CONFIG = lab_config("raw", "theta_threshold", THETA)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("traceable")
    write_lab(folder / "raw", people=["01"], seconds=30)
    return folder, jobs_in(run_workflow(folder, CONFIG))


def test_the_rule_graph_has_the_jobs_that_ran(run):
    folder, jobs = run
    rules = read_tsv(folder / "results/report/rules.tsv").set_index("rule")
    assert rules["jobs"].to_dict() == {
        k: n for k, n in jobs.items() if k not in ("overview", "all")
    }
    assert rules.loc["features", "needs"] == "epochs"


def test_checksums_and_versions_are_those_of_the_run(run):
    inputs = read_tsv(run[0] / "results/report/inputs.tsv").query("origin == 'yours'")
    signals = {file.relative_to(run[0]).as_posix() for file in run[0].glob("raw/**/*_eeg.*")}
    assert signals and signals <= set(inputs["file"])
    for row in inputs.itertuples():
        assert hashlib.sha256((run[0] / row.file).read_bytes()).hexdigest() == row.sha256
    software = read_tsv(run[0] / "results/report/software.tsv").set_index("name")["version"]
    assert software["mne"] == version("mne")


def test_each_derivative_links_to_the_raw_data(run):
    folders = list(run[0].glob("results/lab/derivatives/*"))
    assert len(folders) == 2
    for folder in folders:
        description = json.loads((folder / "dataset_description.json").read_text())
        assert description["DatasetType"] == "derivative"
        assert (folder / description["DatasetLinks"]["raw"]).samefile(run[0] / "raw")
        ignored = (folder / ".bidsignore").read_text().split()
        assert all(any(map(file.match, ignored)) for file in folder.glob("sub-*/eeg/*"))


def test_a_figures_command_rebuilds_it_from_raw_data_alone(run, tmp_path, monkeypatch):
    page = (run[0] / "results/report/lab/theta_threshold/index.html").read_text()
    commands = re.findall(r"Rebuild: <code>(.*?)</code>", page)
    assert len(commands) >= page.count("<figure>") > 0
    command = shlex.split(html.unescape(next(c for c in commands if "theta_power" in c)))
    shutil.copytree(run[0] / "raw", tmp_path / "raw")
    shutil.copy(run[0] / "config.yaml", tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(WORKFLOW))
    done = subprocess.run([sys.executable, "-m", *command], cwd=tmp_path, capture_output=True)
    assert not done.returncode, done.stderr[-3000:]
    assert (tmp_path / command[2]).read_bytes() == (run[0] / command[2]).read_bytes()
    assert not list(tmp_path.glob("results/**/*.html"))


def test_snakemakes_own_report_shows_the_figures(run, browser):
    run_workflow(run[0], CONFIG, "--report", "snakemake.html")
    with browser.new_page() as page:
        page.route(re.compile("^https?:"), lambda route: route.abort())
        page.goto((run[0] / "snakemake.html").as_uri())
        page.get_by_text("lab", exact=True).click()
        row = page.get_by_role("row").filter(has_text="Theta power by window")
        assert "Fig. 1" in row.inner_text()
        row.get_by_role("link").first.click()
        page.wait_for_function("[...document.images].some(image => image.naturalWidth > 900)")
