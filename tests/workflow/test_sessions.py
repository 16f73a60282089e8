"""The rules that clean a session's recordings together."""

import pytest

from tests.support.recordings import CHANNELS, lab_config, make_raw, write_bids
from tests.support.workflow import jobs_in, run_workflow
from vigilance.io.text import read_json


def config(root, **settings):
    quick = {"channels": "all", "ica": {"enabled": True, "max_components": 5}}
    return lab_config(root, settings=quick | settings)


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """Day 1 has two recordings that match, one at another rate and a broken one. Day 2 has one."""
    root = tmp_path_factory.mktemp("raw")
    day = {"subject": "01", "session": "1"}
    noisy = make_raw(seed=1).apply_function(lambda channel: 20 * channel, picks="Cz")
    write_bids(root, noisy, task="rest", **day)
    write_bids(root, make_raw(seed=2), task="work", run=1, **day)
    write_bids(root, make_raw(CHANNELS, sfreq=100.0), task="work", run=2, **day)
    write_bids(root, make_raw(), task="rest", run=2, **day).write_text("broken")
    write_bids(root, make_raw(seed=3), subject="01", session="2", task="rest")
    return root


def test_a_session_is_cleaned_together_as_far_as_it_matches(root, tmp_path):
    jobs = jobs_in(run_workflow(tmp_path, config(root), "preprocessed"))
    assert (jobs["bad_channels"], jobs["preprocess"], jobs["ica"]) == (1, 5, 2)
    fits = {file.name for file in tmp_path.rglob("*_ica.nc")}
    assert fits == {"sub-01_ses-1_ica.nc", "sub-01_ses-2_task-rest_ica.nc"}
    rest, work, slower = (
        read_json(next(tmp_path.rglob(f"sub-01_ses-1_task-{name}_qc.json")))
        for name in ("rest", "work_run-1", "work_run-2")
    )
    assert list(rest["bad_channels"]) == list(work["bad_channels"]) == ["Cz"]
    assert rest["ica"]["components"] == work["ica"]["components"]
    assert (slower["bad_channels"], slower["ica"]["recordings"]) == ({}, [slower["recording"]])
    page = (tmp_path / "results/report/lab/qc/sub-01/index.html").read_text("utf-8")
    assert f"One fit for {rest['recording']}, {work['recording']};" in page
    assert "the sampling rates differ" in page and "cannot be read" in page
    assert page.count("These numbers are not for") == 2


def test_overrides_keep_a_fit_for_each_recording(root, tmp_path):
    table = tmp_path / "ica.tsv"
    table.write_text("recording\tcomponent\taction\nsub-01_ses-1_task-rest\t0\tremove\n")
    overruled = config(root, ica={"enabled": True, "max_components": 5, "overrides": str(table)})
    jobs = jobs_in(run_workflow(tmp_path, overruled, "preprocessed", "--dry-run"))
    assert (jobs["bad_channels"], jobs["ica"]) == (0, 5)
