"""A deprecation warning that our code causes fails a test, wherever it arises."""

import os
import subprocess
import sys

from tests.support import deprecations
from vigilance.project import LIBRARY, ROOT

OLD_WAYS = """
import warnings
import mne, numpy as np

def library(package, code):
    names = {"__name__": package, "warnings": warnings, "np": np, "mne": mne}
    exec(compile(f"def call(): {code}", f"/packages/{package}/module.py", "exec"), names)
    return names["call"]

library("any", "warnings.warn('plain', DeprecationWarning, stacklevel=2)")()
library("any", "warnings.warn('visible', np.exceptions.VisibleDeprecationWarning, 2)")()
library("sklearn", "warnings.warn('without a stack level', FutureWarning)")()
with mne.use_log_level("error"):
    mne.utils.warn("muted", FutureWarning)
with warnings.catch_warnings(record=True):
    warnings.warn("recorded", FutureWarning)

warnings.warn("no deprecation", UserWarning)
library("any", "warnings.warn('its own affair', DeprecationWarning)")()
library("any", "mne.utils.warn('between two libraries', FutureWarning)")()
"""
JOB = """
from vigilance.job import logged

with logged(snakemake.output[0]):  # as the library's code, whose warnings Python would hide
    exec(compile(snakemake.params.code, snakemake.params.file, "exec"), {"__name__": "vigilance.x"})
"""
SNAKEFILE = """
from vigilance.warm.launch import prepare_jobs
prepare_jobs()
rule old:
    output: "job.log"
    params: code=lambda _: {code!r}, file={file!r}
    script: "job.py"
"""


def test_a_job_notes_ours_and_no_others(tmp_path):
    (tmp_path / "job.py").write_text(JOB)
    (tmp_path / "Snakefile").write_text(
        SNAKEFILE.format(code=OLD_WAYS, file=str(LIBRARY / "old.py"))
    )
    env = os.environ | {deprecations.LOG_VARIABLE: str(log := tmp_path / "noted")}
    command = [sys.executable, "-m", "snakemake", "--cores", "1"]
    subprocess.run(command, cwd=tmp_path, env=env, check=True)
    noted = [line.rpartition(": ")[2] for line in deprecations.taken_from(log)]
    assert noted == ["plain", "visible", "without a stack level", "muted", "recorded"]


def test_the_test_fails_in_which_one_arises(tmp_path):
    code = "import warnings; warnings.warn('old way', DeprecationWarning)"
    (tmp_path / "test_two.py").write_text(
        f"def test_old(): exec(compile({code!r}, {str(LIBRARY / 'old.py')!r}, 'exec'))\n"
        "def test_new(): pass\n"
    )
    command = [sys.executable, "-m", "pytest", "-p", "tests.conftest", tmp_path / "test_two.py"]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert "1 failed, 1 passed" in said and "old.py:1: DeprecationWarning: old way" in said
