"""A lab's own BIDS tree through Snakemake: outputs, pages, reruns and faults."""

import os
import shutil

import pytest

from tests.support.browser import check_report
from tests.support.recordings import lab_config, make_raw, write_bids, write_lab
from tests.support.workflow import jobs_in, run_workflow
from vigilance.io.tsv import read_tsv
from vigilance.project import ROOT

HOSTILE = "=SUM(1)<script>alert($x$)</script>"


def config(**theta_model):
    theta = {"channels": "all", "model": {"closed_state": "rest", "baseline": 10} | theta_model}
    given = lab_config("données: 1")
    lab = given["datasets"]["lab"]
    lab["studies"]["theta_threshold"] = theta | {"window_sizes": [5]}
    lab["states"][HOSTILE] = lab["states"].pop("work")
    return given


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """Two sound people, and one with a damaged file and a very short one."""
    folder = tmp_path_factory.mktemp("lab") / "my project"
    root = write_lab(folder / "données: 1")
    write_bids(root, make_raw(["Fz", "Pz"], 1), subject="03", task="work")
    write_bids(root, make_raw(["Fz", "Pz"], 2), "EDF", subject="03", task="rest").write_text("cut")
    for path in [root, *root.rglob("*")]:
        path.chmod(path.stat().st_mode & ~0o222)
    code = tmp_path_factory.mktemp("code")  # a copy, since a test edits it
    for name in ("workflow", "resources", "config", "profiles"):
        shutil.copytree(ROOT / name, code / name)
    for name in ("Snakefile", "environment.yml"):
        shutil.copy(ROOT / name, code)
    return folder, code, run_workflow(folder, config(), root=code)


def would_run(lab, given):
    return jobs_in(run_workflow(lab[0], given, "--dry-run", root=lab[1]))


def test_the_tables_have_their_stable_columns(lab):
    scores, tests = (
        read_tsv(lab[0] / "results/lab/attention_svm" / name)
        for name in ("scores.tsv", "statistics.tsv")
    )
    assert " ".join(scores.columns).startswith(
        "model features evaluation labels subject metric value ci_low ci_high chance n"
    )
    assert " ".join(tests.columns).startswith(
        "test measure contrast statistic df1 df2 p p_adjusted effect_size ci_low ci_high n"
    )
    new = scores.query("evaluation == 'subject' and subject == 'all' and metric == 'accuracy'")
    assert new.set_index("labels").loc["real", "value"] > 0.9


def test_equal_settings_share_their_stages(lab):
    jobs = jobs_in(lab[2])
    assert (jobs["preprocess"], jobs["epochs"], jobs["features"], jobs["ica"]) == (6, 6, 12, 0)


def test_bad_recordings_are_left_out_and_named(lab):
    table = read_tsv(lab[0] / "results/report/left_out.tsv").set_index("what")["reason"]
    assert "cannot be read" in table["sub-03_task-rest"]
    assert "as long as a window" in table["sub-03_task-work"]
    last_lines = lab[2].split("(100%) done")[1]
    assert all(f"lab: left out {name}" in last_lines for name in table.index)
    assert "Traceback" not in lab[2]


def test_the_report_in_chromium(lab, browser):
    pages = check_report(browser, lab[0] / "results/report")
    assert len(pages) == 3 + 2 + 3 + 1 + 6
    assert "Left out of attention_svm" in pages["lab/qc/index.html"]
    assert "sub-03_task-rest" in pages["index.html"]
    assert "cannot be read" in pages["lab/qc/sub-03/index.html"]
    study = pages["lab/attention_svm/index.html"]
    assert HOSTILE in study
    assert "there is only one session" in study
    assert "drift cannot be told from vigilance" in study
    assert "imulated" not in study


def test_a_second_run_does_nothing(lab):
    assert "Nothing to be done" in run_workflow(lab[0], config(), root=lab[1])


def test_one_studys_setting_reruns_that_study_alone(lab):
    jobs = would_run(lab, config(factor=1.3))
    assert (jobs["theta_threshold_model"], jobs["study_page"]) == (1, 1)
    assert not {"preprocess", "epochs", "features", "attention_svm_model", "qc_page"} & set(jobs)


def test_a_library_module_reruns_what_imports_it(lab):
    module = lab[1] / "workflow/vigilance/models/least_squares_svm.py"
    text = module.read_text()
    module.write_text(text + "\nEDITED = True\n")
    jobs = would_run(lab, config())
    module.write_text(text)
    assert (jobs["attention_svm_model"], jobs["study_page"]) == (1, 1)
    assert not {"preprocess", "features", "theta_threshold_model"} & set(jobs)


def test_one_persons_file_reruns_that_person_alone(lab):
    file = lab[0] / "données: 1/sub-02/eeg/sub-02_task-rest_eeg.eeg"
    file.chmod(0o644)
    content, stat = file.read_bytes(), file.stat()
    file.write_bytes(content[::-1])
    jobs = would_run(lab, config())
    file.write_bytes(content)
    os.utime(file, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    # Both recordings of the session, since they share their bad channels.
    assert (jobs["preprocess"], jobs["epochs"], jobs["features"], jobs["qc_page"]) == (2, 2, 4, 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sead": 1}, "config.yaml: top level: unknown key 'sead'. Did you mean 'seed'?"),
        ({"strict": True}, "sub-03_task-rest_eeg.edf: cannot be read"),
    ],
)
def test_what_stops_a_run_is_one_line_without_a_traceback(lab, tmp_path, change, message):
    given = lab_config(lab[0] / "données: 1", subjects=["03"]) | change
    output = run_workflow(tmp_path, given, "preprocessed", fails=True)
    assert message in output and "Traceback" not in output
    assert not (tmp_path / "results/report").exists()
