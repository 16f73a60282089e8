"""One whole run from the wheel, on a terminal, with ICLabel and autoreject on a headband."""

import pytest
import yaml

from tests.support.recordings import small_study
from tests.support.terminal import RUN, on_terminal
from tests.workflow.test_installed import installed  # noqa: F401
from vigilance.io.text import read_json


@pytest.fixture(scope="module")
def runs(installed, tmp_path_factory):  # noqa: F811
    folder = tmp_path_factory.mktemp("extras")
    config = small_study(folder / "raw")
    (dataset,) = config["datasets"].values()
    study = dataset["studies"]["theta_threshold"]
    study |= {"ica": {"enabled": True, "iclabel": True}, "epochs": {"autoreject": True}}
    (folder / "my.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    command = [*RUN, "--cores", "1", "--configfile", "my.yaml"]
    wheel = {"PYTHONPATH": str(installed)}
    return folder, *(on_terminal(command, folder, env=wheel) for _ in range(2))


def test_a_run_shows_its_stages_then_warnings_verdicts_and_the_report(runs):
    _, first, _ = runs
    assert first.status == 0, first.lines
    assert any("Preprocessing (lab)" in frame for frame in first.frames)
    assert sum("warning" in line and "ICLabel" in line for line in first.lines) == 1
    assert first.lines[-3] == "Verdicts:"
    assert first.lines[-2].startswith("  lab, theta_threshold: ")
    assert first.lines[-1] == "The report is results/report/index.html"
    assert len(first.lines) < 8


def test_a_run_with_nothing_to_do_repeats_the_verdicts(runs):
    _, first, second = runs
    assert (second.status, second.lines) == (0, ["Nothing to be done.", *first.lines[-3:]])


def test_a_sessions_recordings_share_a_limit_that_the_methods_state(runs):
    results = runs[0] / "results" / "lab"
    records = [read_json(file) for file in results.glob("derivatives/epochs-*/**/*_qc.json")]
    (limit,) = {record["autoreject"]["limit_uv"] for record in records}
    assert len(records) == len(records[0]["autoreject"]["recordings"]) > 1
    methods = read_json(results / "theta_threshold" / "methods.json")
    assert f"({limit} µV), which autoreject (Jas et al., 2017)" in " ".join(methods["paragraphs"])
