"""The Slurm profile, on a real Slurm of two nodes, from a folder with an awkward name."""

import subprocess
import sys

import pandas as pd
import pytest

from tests.support import cancelling
from tests.support.machines import AWKWARD, environment_in
from tests.support.recordings import small_study
from tests.support.workflow import run_workflow, workflow_command
from vigilance.project import ROOT, read_yaml
from vigilance.verify.folders import compare_folders

WITH_SLURM = ROOT / "tools/with-slurm"
IMPATIENT = ["--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1]


# Each machine leaves its name in its temporary folder, and lists what it finds there.
LOOK_AROUND = """
touch "$TMPDIR/login.here"
srun --nodes 2 sh -c 'touch "$TMPDIR/$SLURMD_NODENAME.here"'
srun --nodes 2 sh -c 'cd "$TMPDIR" && echo $SLURMD_NODENAME *.here' >seen.txt
"""


def submissions_of(folder, config, *targets, first=":"):
    """Run on Slurm, and cancel the first person's submission if there is one."""
    if reason := subprocess.run([WITH_SLURM, "--check"], capture_output=True, text=True).stderr:
        pytest.skip(reason.strip())
    profile = ["--profile", ROOT / "profiles/slurm", *IMPATIENT]
    command = workflow_command(folder, config, *targets, *profile, cores=None)
    command[0], _ = environment_in(folder / ".venv")
    shell = ["sh", "-ec", f'{first}\nexec "$@"', "sh"]
    done = subprocess.run(
        [WITH_SLURM, *shell, sys.executable, cancelling.__file__, *command],
        cwd=folder,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr[-6000:]
    return pd.read_csv(folder / "sacct.txt", sep="|").query("JobName != 'sh'")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    config = small_study(tmp_path_factory.mktemp("raw"), people=["01", "02"])
    folder = tmp_path_factory.mktemp("cluster") / AWKWARD
    return config, folder, submissions_of(folder, config, first=LOOK_AROUND)


def test_downloads_stay_on_the_login_node(mirror, tmp_path):
    config = {"datasets": {"eegmat": read_yaml(ROOT / "config/public.yaml")["datasets"]["eegmat"]}}
    file = "results/downloads/eegmat/Subject00_1.edf"
    assert submissions_of(tmp_path, config, file).empty
    assert (tmp_path / file).exists()


def test_the_results_are_those_of_a_local_run(cluster, tmp_path):
    config, folder, _ = cluster
    run_workflow(tmp_path, config, "--cores", "2")
    assert compare_folders(folder / "results", tmp_path / "results", tolerance=0)[1] == {}
    assert "Nothing to be done" in run_workflow(folder, config)


def test_both_nodes_ran_jobs_and_each_has_its_own_temporary_folder(cluster):
    _, folder, submissions = cluster
    assert set(submissions.query("State == 'COMPLETED'")["NodeList"]) == {"first", "second"}
    seen = sorted((folder / "seen.txt").read_text().splitlines())
    assert seen == ["first first.here", "second second.here"]


def test_jobs_go_in_groups(cluster):
    """Two people, the study, the timelines, the audit and the comparison."""
    _, folder, submissions = cluster
    assert len(list((folder / "results/logs").rglob("*.log"))) > 25
    assert (submissions["State"] == "COMPLETED").sum() == 6


def test_a_cancelled_submission_is_sent_again_with_more_memory_and_time(cluster):
    submissions = cluster[2].assign(mb=cluster[2]["ReqMem"].str.removesuffix("M").astype(int))
    (cancelled,) = submissions[submissions["State"].str.startswith("CANCELLED")].itertuples()
    later = submissions.loc[cancelled.Index + 1 :].query("State == 'COMPLETED'")
    doubled = (later["mb"] == 2 * cancelled.mb) & (later["TimelimitRaw"] > cancelled.TimelimitRaw)
    assert doubled.sum() == 1
