import runpy
import sys

import pytest

from vigilance.project import ROOT

SHOWN = {
    "my_classifier": "The report is",
    "my_features": "confounded",
    "reaction_times": "tracking",
}


@pytest.mark.parametrize("file", sorted((ROOT / "examples").glob("*.py")), ids=lambda f: f.stem)
def test_an_example_runs_on_data_that_it_calls_simulated(file, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [str(file)])
    runpy.run_path(str(file), run_name="__main__")
    printed = capsys.readouterr().out
    assert "Simulated data" in printed and SHOWN[file.stem] in printed
