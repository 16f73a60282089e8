"""One run on a machine where much is in the way.

The project, its environment, the work folder and the data lie in a folder with an awkward name. The
home folder cannot be written, the raw files are dated tomorrow, and mne-lsl is missing.
"""

import os
import re
import shutil
import subprocess
import time
from types import SimpleNamespace

import pytest
import yaml

from tests.support.machines import AWKWARD, environment_in
from tests.support.recordings import small_study
from vigilance.project import ROOT

PROJECT = [
    "run",
    "tools",
    "Snakefile",
    "config",
    "profiles",
    "requirements",
    "resources",
    "workflow",
]
PROJECT += ["pyproject.toml", "environment.yml"]


def copy_project(folder):
    """Its environment has the packages already, and a pip that does nothing."""
    folder.mkdir(parents=True)
    for name in PROJECT:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy2)(ROOT / name, folder / name)
    _, packages = environment_in(folder / ".venv")
    (packages / "pip.py").touch()
    (packages / "mne_lsl.py").write_text("raise ModuleNotFoundError('mne_lsl')")
    (packages / "_first.pth").write_text(f"{folder / 'workflow'}\n")


def states(folder):
    stats = {file: file.stat() for file in folder.rglob("*")}
    return {file: (own.st_mtime_ns, own.st_ctime_ns) for file, own in stats.items()}


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    drive = tmp_path_factory.mktemp("machine") / AWKWARD
    copy_project(drive / "vigilance")
    (drive / "my lab.yaml").write_text(yaml.safe_dump(small_study(drive / "raw"), sort_keys=False))
    for file in (drive / "raw").rglob("*"):
        os.utime(file, (time.time() + 86400,) * 2)
    (drive / "a file").touch()  # not even root can make a folder in it
    moved = ("XDG_", "MPLCONFIGDIR", "_MNE_")
    env = {name: value for name, value in os.environ.items() if not name.startswith(moved)}
    env["HOME"] = str(drive / "a file" / "home")
    paths = env["PYTHONPATH"].split(os.pathsep)
    env["PYTHONPATH"] = os.pathsep.join(path for path in paths if path != str(ROOT / "workflow"))

    def run(*arguments):
        # Snakemake knows files as small as these by their checksums, and real ones by their dates.
        options = ["--configfile", "my lab.yaml", "--max-checksum-file-size", "0", "--cores", "2"]
        command = [drive / "vigilance/run", *options, "--directory", "my work", *arguments]
        done = subprocess.run(command, cwd=drive, env=env, stdout=-1, stderr=-2, text=True)
        assert done.returncode == 0, done.stdout[-6000:]
        return done.stdout

    return SimpleNamespace(drive=drive, raw=states(drive / "raw"), run=run, said=run())


def test_the_run_finishes_and_leaves_the_raw_files_alone(machine):
    assert (machine.drive / "my work/results/report/index.html").exists()
    assert str(machine.drive / "vigilance/Snakefile") in machine.said
    assert states(machine.drive / "raw") == machine.raw
    assert machine.said.count("ahead of this machine's clock") == 1


def test_the_caches_go_into_the_work_folder(machine):
    assert list((machine.drive / "my work/.snakemake").glob("*/matplotlib/fontlist*"))
    assert "MPLCONFIGDIR" not in machine.said and not (machine.drive / ".snakemake").exists()


def test_the_next_run_redoes_only_what_has_changed(machine):
    assert "Nothing to be done" in machine.run()
    changed = next((machine.drive / "raw").rglob("*task-rest_eeg.eeg"))
    os.utime(changed, (time.time() + 3600,) * 2)
    reasons = re.findall("Updated input files: ([^;\n]+)", machine.run("--dry-run"))
    assert set(reasons) == {str(changed)}
