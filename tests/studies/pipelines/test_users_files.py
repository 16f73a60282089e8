import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from vigilance.config.plan import Plan
from vigilance.digest import imported_modules, local_files, users_digest
from vigilance.errors import InputError
from vigilance.job import logged
from vigilance.studies.pipelines.features import Sample
from vigilance.studies.pipelines.sources import estimator_of

SAMPLE = Sample(np.zeros((1, 1, 1)), pd.DataFrame(), [], sfreq=128.0)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("lab").mkdir()
    Path("lab/__init__.py").write_text("from .deep import RATE\n")
    Path("lab/deep.py").write_text("RATE = 2\n")
    Path("unused.py").write_text("")
    Path("mine.py").write_text("import lab\ndef make(sfreq):\n    return sfreq * lab.RATE\n")


def plan(source):
    studies = {"pipelines": {"models": {"mine": source}}}
    return Plan({"datasets": {"d": {"source": "simulated-theta", "studies": studies}}})


def test_the_digest_follows_local_imports_through_a_package():
    files = local_files(Path("mine.py"))
    assert set(map(str, files)) == {"mine.py", "lab/__init__.py", "lab/deep.py"}
    before = users_digest(files)
    Path("lab/deep.py").write_text("RATE = 3\n")
    assert users_digest(files) != before


def test_the_front_door_counts_only_for_code_that_uses_it():
    assert "vigilance" in imported_modules(b"from vigilance import BandPower")
    assert imported_modules(b"from vigilance import project  # light") == {"vigilance.project"}


def test_planning_checks_a_file_without_running_it():
    Path("loud.py").write_text("raise SystemExit\ndef make(): ...\n")
    assert plan("loud.py:make").analyses["d", "pipelines"].settings["models"].keys() == {"mine"}
    Path("broken.py").write_text("\ndef make(:\n")
    faults = {"loud.py:mak": "mean 'make'", "no.py:f": "no file", "broken.py:make": "line 2"}
    for source, said in (faults | {"mine.py": "neither a file and its function"}).items():
        with pytest.raises(InputError, match=said):
            plan(source)


def test_a_users_modules_do_not_outlive_their_use():
    assert estimator_of("mine.py:make", SAMPLE) == 256
    Path("lab/deep.py").write_text("RATE = 3\n")
    assert estimator_of("mine.py:make", SAMPLE) == 384
    assert "lab" not in sys.modules


def test_a_fault_in_the_users_code_shows_their_traceback(capsys):
    Path("lab/deep.py").write_text("RATE = 1 / 0\n")
    said = r"vigilance: error: mine.py:make raised ZeroDivisionError"
    with pytest.raises(SystemExit, match=said), logged("job.log"):
        estimator_of("mine.py:make", SAMPLE)
    for text in (Path("job.log").read_text(), capsys.readouterr().err):
        assert 'deep.py", line 1' in text
