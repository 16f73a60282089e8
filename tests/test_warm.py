"""A job that starts warm behaves like one that starts cold."""

import os
import subprocess
import sys
import textwrap

import pytest

from vigilance.project import WORKFLOW

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs start warm on Linux only")

DRIVER = """
import os, subprocess, sys, time
from vigilance.warm.launch import prepare_jobs
prepare_jobs()
def start(name, **env):
    command = [sys.executable, f".snakemake/scripts/{name}.py"]
    env = os.environ | {"OMP_NUM_THREADS": "1"} | env
    return subprocess.Popen(command, env=env, text=True, stdout=-1, stderr=-2)
def run(name, **env):
    job = start(name, **env)
    return job.communicate()[0].strip(), job.returncode
"""


def drive(folder, code, **scripts):
    (folder / ".snakemake" / "scripts").mkdir(parents=True)
    for name, body in scripts.items():
        head = "import os, sys, time\nfrom vigilance.job import logged\n"
        (folder / ".snakemake" / "scripts" / f"{name}.py").write_text(head + body)
    env = os.environ | {"PYTHONPATH": str(WORKFLOW), "VIGILANCE_COLD_START": ""}
    command = [sys.executable, "-c", DRIVER + textwrap.dedent(code)]
    return subprocess.check_output(
        command, cwd=folder, env=env, text=True, timeout=120
    ).splitlines()


def test_imports_stay_warm_but_not_our_own_state(tmp_path):
    script = "print('wave' in sys.modules, hasattr(logged, 'used'))\nimport wave\nlogged.used = 1"
    code = "for threads in '112': print(run('job', OMP_NUM_THREADS=threads)[0])"
    assert drive(tmp_path, code, job=script) == ["False False", "True False", "False False"]


def test_what_an_import_puts_into_the_environment_is_there_for_later_jobs(tmp_path, monkeypatch):
    monkeypatch.delenv("OPENCV_FFMPEG_LOGLEVEL", raising=False)
    script = "import vigilance.io.video\nprint(os.environ['OPENCV_FFMPEG_LOGLEVEL'])"
    code = "for _ in 'ab': print(run('job')[0])"
    assert drive(tmp_path, code, job=script) == ["-8", "-8"]


def test_output_environment_and_exit_status_are_the_jobs_own(tmp_path):
    scripts = {
        "echo": "print(os.environ['WORD'])",
        "refuse": "sys.exit('no')",
        "bug": "1 / 0",
        "killed": "os.kill(os.getpid(), 9)",
    }
    code = "for name in 'echo refuse bug killed'.split(): print(run(name, WORD='hi'))"
    echo, refuse, bug, killed = drive(tmp_path, code, **scripts)
    assert (echo, refuse, killed) == ("('hi', 0)", "('no', 1)", "('', 137)")
    assert bug.endswith("ZeroDivisionError: division by zero', 1)")


def test_killing_a_job_stops_its_work(tmp_path):
    code = """
        job = start("slow")
        job.stdout.readline()
        job.kill()
        print(repr(job.stdout.read()))  # returns once no process holds the pipe
    """
    script = "print('begun', flush=True); time.sleep(60); print('finished')"
    assert drive(tmp_path, code, slow=script) == ["''"]


@pytest.mark.skipif(os.geteuid() != 0, reason="needs root, to listen as another user")
def test_a_job_tells_another_users_socket_nothing_and_starts_cold(tmp_path):
    code = """
        import socket
        theirs = socket.socket(socket.AF_UNIX)
        theirs.bind("theirs")
        os.seteuid(65534)
        theirs.listen()
        os.seteuid(0)
        job = start("job", VIGILANCE_WARM_SOCKET="theirs")
        with theirs.accept()[0] as client:
            print(client.recv(100))
        print(job.communicate()[0].strip())
    """
    assert drive(tmp_path, code, job="print('ran')") == ["b''", "ran"]
