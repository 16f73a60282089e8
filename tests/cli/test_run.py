import subprocess
import sys

from vigilance.cli.main import main

CONFIG = (
    "datasets:\r\n  mine:\r\n    source: simulated-theta\r\n    studies: {theta_threshold: {}}\r\n"
)


def test_a_config_that_powershell_saved_runs(tmp_path):
    (tmp_path / "my.yaml").write_bytes(CONFIG.encode("utf-16"))
    command = [sys.executable, "-m", "vigilance", "run", "--dry-run", "--configfile=my.yaml"]
    output = subprocess.check_output(command, cwd=tmp_path, text=True, stderr=subprocess.STDOUT)
    assert "results/mine/theta_threshold/scores.tsv" in output


def test_a_target_after_the_config_is_explained(tmp_path, capsys):
    (tmp_path / "my.yaml").write_text(CONFIG)
    assert main(["run", "--configfile", str(tmp_path / "my.yaml"), "preprocessed"]) == 1
    assert "Name targets before --configfile" in capsys.readouterr().err
