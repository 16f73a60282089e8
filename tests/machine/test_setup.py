"""./run's choice of Python, with stand-ins for the Pythons; Windows; and machines without LSL."""

import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from vigilance.cli.main import main
from vigilance.project import ROOT

# It answers questions on its version, copies itself for `-m venv`, and else says what it was asked.
PYTHON = """#!/bin/sh
case "$1 $2" in
"-c "*) exec "{real}" -IS -c "import sys; sys.version_info = (3, {minor}, 0); $2" ;;
"--version ") echo Python 3.{minor}.0 ;;
"-m venv") mkdir -p "$4/bin" && cp "$0" "$4/bin/python" ;;
"-m vigilance") echo 3.{minor} ;;
esac
"""


def program(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)


def run_with(folder, pythons, system="Linux", **env):
    """./run on a machine with only these Pythons, given by their path and minor version."""
    for name in ("run", "tools/ensure-venv", "requirements/run.txt", "pyproject.toml"):
        program(folder / name, (ROOT / name).read_text())
    program(folder / "bin/uname", f"#!/bin/sh\necho {system}")
    for name in ("bash", "cat", "cksum", "cp", "dirname", "mkdir"):
        (folder / "bin" / name).symlink_to(shutil.which(name))
    for path, minor in pythons.items():
        program(folder / path, PYTHON.format(real=sys.executable, minor=minor))
    env |= {"PATH": str(folder / "bin")}
    return subprocess.run(["./run"], cwd=folder, env=env, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("pythons", "chosen"),
    [
        ({"bin/python3": 11, "bin/python3.13": 13}, "3.11"),
        ({"bin/python3": 14, "bin/python3.12": 12}, "3.12"),
        ({"bin/python3": 9, "bin/python": 13}, "3.13"),
        ({".venv/bin/python": 14, "bin/python3.13": 13}, "3.13"),  # left by an install that failed
    ],
)
def test_a_supported_python_is_chosen(pythons, chosen, tmp_path):
    assert run_with(tmp_path, pythons).stdout.strip() == chosen


@pytest.mark.parametrize("minor", [10, 14])
def test_without_one_the_remedy_is_given(minor, tmp_path):
    done = run_with(tmp_path, {"bin/python3": minor})
    assert done.returncode == 1 and not (tmp_path / ".venv").exists()
    assert f"3.11 to 3.13, and python3 is Python 3.{minor}.0. Install one" in done.stderr


def test_a_newer_python_can_be_insisted_on(tmp_path):
    done = run_with(tmp_path, {"bin/python3": 12, "my own/python": 14}, PYTHON="my own/python")
    assert done.stdout.strip() == "3.14" and "is not Python 3.11 to 3.13" in done.stderr


def test_git_bash_is_sent_to_wsl(tmp_path):
    done = run_with(tmp_path, {"bin/python3": 12}, system="MINGW64_NT-10.0-26100")
    assert done.returncode == 1 and "use WSL" in done.stderr and not (tmp_path / ".venv").exists()


@pytest.mark.parametrize(
    ("arguments", "status", "level"), [("run", 1, "error"), ("inspect --help", 0, "warning")]
)
def test_windows_is_sent_to_wsl_before_any_unix_import(arguments, status, level, tmp_path):
    code = """if True:
        import sys
        sys.modules.update(dict.fromkeys(["fcntl", "grp", "pwd", "resource", "termios"]))
        from vigilance.cli.main import main
        sys.platform = "win32"
        sys.exit(main())
    """
    command = [sys.executable, "-c", code, *arguments.split()]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    (line,) = done.stderr.splitlines()
    assert done.returncode == status and line.startswith(f"vigilance: {level}") and "WSL" in line


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("darwin", "arm64", True),
        ("darwin", "x86_64", False),
        ("linux", "ppc64le", False),
    ],
)
def test_mne_lsl_is_asked_for_only_where_it_has_a_wheel(system, machine, has_wheel):
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    for lines in (wanted, (ROOT / "requirements/run.txt").read_text().splitlines()):
        (lsl,) = (Requirement(line) for line in lines if line.startswith("mne-lsl"))
        assert (
            lsl.marker.evaluate({"sys_platform": system, "platform_machine": machine}) == has_wheel
        )


def test_the_monitor_says_what_it_lacks(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "mne_lsl", None)
    assert main(["monitor", "--list"]) == 1
    assert "pip install mne-lsl" in capsys.readouterr().err
