"""Timelines in a run: from a single file, and beside a study."""

import pytest
import yaml

from tests.support.browser import check_report
from tests.support.exports import vigilance
from tests.support.recordings import make_raw, small_study, write_bids
from tests.support.workflow import jobs_in, run_workflow
from vigilance.io.tsv import read_tsv


def test_a_single_real_file_ends_in_a_report(capsys, mirror, browser, tmp_path):
    labels = ("--subject", "1", "--task", "rest", "--bids-root", tmp_path / "lab")
    assert vigilance(capsys, "import", mirror / "devices/bluemuse.csv", *labels).status == 0
    config = yaml.safe_load(vigilance(capsys, "configure", tmp_path / "lab").out)
    assert list(config["datasets"]["lab"]) == ["bids_root"]
    run_workflow(tmp_path, config)
    texts = check_report(browser, tmp_path / "results/report")
    assert "How to go on" in texts["index.html"]
    assert "TP9, AF7, AF8, TP10" in texts["lab/timeline/sub-1_task-rest.html"]
    assert {"lab/qc/index.html", "lab/qc/sub-1/index.html"} <= set(texts)


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed")
    config = small_study(folder / "lab")
    for task in ("kept", "dropped", "torn"):
        file = write_bids(folder / "bare", make_raw(seconds=5), subject="a", task=task)
    file.write_text("damaged")
    config["datasets"]["bare"] = {"bids_root": str(folder / "bare")}
    return folder, config, run_workflow(folder, config)


def test_a_data_set_without_studies_stands_beside_one_with(mixed, browser):
    folder, _, output = mixed
    assert jobs_in(output)["timeline"] == 2
    assert "bare: left out sub-a_task-torn" in output
    texts = check_report(browser, folder / "results/report")
    assert sum("/timeline/" in page for page in texts) == 5
    assert "What holds" in texts["index.html"] and "How to go on" in texts["index.html"]
    assert "cannot be read" in texts["bare/timeline/sub-a_task-torn.html"]


def test_a_timeline_has_the_studys_time_course(mixed):
    results = mixed[0] / "results"
    course = read_tsv(results / "lab/theta_threshold/time_course.tsv")
    values = course.query("recording == 'sub-01_task-work'")["value"].tolist()
    shown = read_tsv(results / "report/lab/timeline/sub-01_task-work.tsv")["theta_threshold"]
    assert values and shown.dropna().tolist() == pytest.approx(values, rel=1e-4)


def test_a_lost_page_comes_back_and_an_excluded_recordings_goes(mixed):
    folder, config, _ = mixed
    lost = folder / "results/report/lab/timeline/sub-01_task-rest.html"
    before = lost.read_bytes()
    lost.unlink()
    config["datasets"]["bare"]["exclude"] = {"recordings": ["sub-a_task-dropped"]}
    assert "preprocess" not in jobs_in(run_workflow(folder, config))
    assert lost.read_bytes() == before
    assert not list(folder.glob("results/report/bare/timeline/*dropped*"))
    assert "Nothing to be done" in run_workflow(folder, config)
