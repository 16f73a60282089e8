"""The terminal's view of a run. A toy workflow stands in where only the ending matters."""

import logging
import os
import signal
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from snakemake.cli import get_argument_parser
from snakemake_interface_logger_plugins.common import LogEvent

from tests.support.terminal import RUN, on_terminal
from vigilance.cli.progress import ending
from vigilance.cli.progress.__main__ import SHOWS_OUTPUT
from vigilance.cli.progress.bar import progress_line
from vigilance.cli.progress.run_state import RunState, stage_of

TOY = """
rule all:
    input: "a", "b"
rule preprocess:
    output: "{dataset,[ab]}"
    log: "{dataset}.log"
    shell: config["job"]
"""
FAILS = "echo vigilance: error: x.edf is cut short. | tee {log} >&2; exit 1"


def toy(folder, job, *options, module="vigilance.cli.progress"):
    (folder / "Snakefile").write_text(f"config['job'] = {job!r}\n{TOY}")
    return [sys.executable, "-m", module, "--cores", "1", "--scheduler", "greedy", *options]


def test_a_failure_shows_one_message_and_its_log(tmp_path):
    seen = on_terminal(toy(tmp_path, FAILS, "--keep-going"), tmp_path)
    assert seen.status == 1
    assert seen.lines[0] == "vigilance: error: x.edf is cut short."
    assert seen.lines[1:] in (["Its log is a.log"], ["Its log is b.log"])
    (log,) = tmp_path.glob(".snakemake/log/*")
    assert "Error in rule preprocess" in log.read_text()
    assert "jobs printed:\nvigilance: error: x.edf" in log.read_text()


def test_a_job_that_dies_without_a_word_is_named(tmp_path):
    seen = on_terminal(toy(tmp_path, "kill -9 $$"), tmp_path)
    assert seen.status == 1
    assert "Preprocessing failed, and its log does not say why" in seen.lines[0]
    assert (tmp_path / seen.lines[-1].removeprefix("Snakemake's log is ")).is_file()


def test_a_retry_that_succeeds_is_no_failure_and_a_warning_shows_once(tmp_path):
    job = "echo vigilance: warning: odd >&2; test -e tried || {{ touch tried; exit 1; }}; >{output}"
    seen = on_terminal(toy(tmp_path, job, "--retries", "1"), tmp_path)
    assert (seen.status, len(seen.lines), seen.lines[0]) == (0, 2, "vigilance: warning: odd")


def test_a_config_error_is_one_line(tmp_path):
    (tmp_path / "my.yaml").write_text("sed: 1\n")
    seen = on_terminal([*RUN, "--configfile", "my.yaml"], tmp_path)
    assert (seen.status, len(seen.lines)) == (1, 1)
    assert "unknown key 'sed'. Did you mean 'seed'?" in seen.lines[0]


@pytest.mark.parametrize("how", ["Ctrl-C", "SIGTERM"])
def test_an_interrupted_run_ends_as_snakemakes_own(tmp_path, how):
    def stop(process, keyboard):
        if how == "Ctrl-C":
            os.write(keyboard, b"\x03")
        else:
            process.send_signal(signal.SIGTERM)
            (folder / "go").touch()

    job = "echo vigilance: waiting >&2; until test -e go; do sleep .1; done; sleep .3; >{output}"
    ends = {}
    for module in ("snakemake", "vigilance.cli.progress"):
        (folder := tmp_path / module).mkdir()
        command = toy(folder, job, module=module)
        seen = on_terminal(command, folder, columns=30, when=("vigilance: waiting", stop))
        ends[module] = seen.status, len(list(folder.glob("[ab]")))
    assert ends[module] == ends["snakemake"] == (1, int(how == "SIGTERM"))
    assert seen.lines[1:] == ["vigilance: error: interrupted. The same command goes on from here."]
    assert 0 < max(map(len, seen.frames)) < 30


@pytest.mark.parametrize("option", ["--full-output", "--dry-run"])
def test_snakemakes_output_shows_on_request(tmp_path, option):
    seen = on_terminal(toy(tmp_path, ">{output}", option), tmp_path)
    assert (seen.status, seen.frames) == (0, [])
    assert "Job stats:" in "".join(seen.lines)


def test_snakemakes_output_shows_when_piped(tmp_path):
    done = subprocess.run(toy(tmp_path, FAILS), cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1
    assert "Error in rule preprocess" in done.stderr and "\033" not in done.stderr


def test_snakemake_has_every_option_that_asks_for_its_output():
    assert set(SHOWS_OUTPUT) <= set(vars(get_argument_parser().parse_args([])))


@settings(derandomize=True, max_examples=60)
@given(st.floats(0, 1), st.none() | st.floats(0, 1e6), st.integers(0, 200))
def test_the_line_fits_and_keeps_the_time_left(share, seconds, width):
    line = progress_line("Training and testing (a-long-name)", share, seconds, width)
    assert len(line) <= width
    assert width < 20 or ("%" in line and ("left" in line) == (seconds is not None))
    assert ("100%" in line) == (share == 1 and width > 3)


def test_the_time_left_knows_that_rules_differ():
    run = RunState()

    def tell(event, created, **more):
        run.note(logging.makeLogRecord({"event": event, "created": created, "levelno": 20} | more))

    tell(LogEvent.RUN_INFO, 100, stats={"ica": 11, "epochs": 3, "total": 14})
    for number, (rule, start, stop) in enumerate([("ica", 100, 120), ("epochs", 120, 121)]):
        tell(LogEvent.JOB_INFO, start, jobid=number, rule_name=rule, wildcards={"dataset": "lab"})
        tell(LogEvent.JOB_FINISHED, stop, job_id=number)
    assert run.seconds_left(121) == 10 * 20 + 2 * 1
    assert (run.stage, run.share_done()) == ("Cutting epochs (lab)", 2 / 14)
    assert stage_of("eeg_eye_fusion_new_person") == "Training and testing"


def row(dataset, model, evaluation, verdict, data="recorded"):
    return locals() | {"study": "svm"}


def test_verdicts_take_a_few_lines_and_name_simulated_data():
    rows = [
        row("toy", "a", "blocked", "holds", "simulated"),
        row("toy", "b", "blocked", "not_shown", "simulated"),
        row("toy", "a", "subject", "not_shown", "simulated"),
        row("lab", "a", "session", "not_possible"),
    ]
    assert ending.verdict_lines(rows)[1:] == [
        "  toy (simulated), svm: holds (unseen stretch with a); "
        "not shown (unseen stretch with b, new person)",
        "  lab, svm: no held-out test was possible",
    ]
    many = ending.verdict_lines([row(f"d{n}", "a", "blocked", "confounded") for n in range(40)])
    assert (len(many), many[1], many[-1]) == (12, "  d0: confounded 1", "  and 30 more data sets")


@pytest.mark.parametrize("table", [None, "", "dataset\tstudy\tmodel\tevaluation\tverdict\n"])
def test_a_run_without_verdicts_still_names_its_report(tmp_path, monkeypatch, table):
    monkeypatch.chdir(tmp_path)
    (report := tmp_path / "out" / "report").mkdir(parents=True)
    (report / "index.html").touch()
    if table is not None:
        (report / "verdicts.tsv").write_text(table)
    run = RunState(results_dir="out")
    assert ending.of_success(run, "", 1, whole=True)[1:] == ["The report is out/report/index.html"]
    assert ending.of_success(run, "", 1, whole=False)[1:] == ["The results are in out"]


def test_of_a_failed_group_only_the_job_at_fault_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fine.log").write_text("Used 1 s of CPU\n")
    trace = 'Traceback (most recent call last):\n  File "x.py", line 1\n    a[0]\nKeyError: 0\n'
    (tmp_path / "bug.log").write_text(trace)
    run = RunState()
    for number, name in enumerate(["fine", "bug", "never"]):
        told = {"jobid": number, "rule_name": "ica", "log": [f"{name}.log"]}
        run.note(logging.makeLogRecord({"event": LogEvent.JOB_ERROR} | told))
    assert ending.of_failure(run, "", 0) == [
        "vigilance: error: Fitting ICA failed unexpectedly: KeyError: 0",
        "Its log is bug.log",
    ]
