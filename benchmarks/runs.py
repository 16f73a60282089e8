"""Run the workflow as a user would, and measure it."""

import compileall
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import yaml

from vigilance.job import Usage, usage_by_rule
from vigilance.project import ROOT, Settings

CORES = 2


@dataclass(frozen=True)
class Run:
    seconds: float
    disk_mb: float
    usage: dict[str, list[Usage]]

    def peaks_mb(self) -> dict[str, int]:
        """By rule, the memory of its largest job."""
        return {rule: max(job.peak_mb for job in jobs) for rule, jobs in self.usage.items()}

    def profile(self, rules: int = 8) -> str:
        """The rules that took most CPU time."""
        cpu = {rule: sum(job.cpu_seconds for job in jobs) for rule, jobs in self.usage.items()}
        peaks = self.peaks_mb()
        return "\n".join(
            f"    {rule:34} {len(self.usage[rule]):4} jobs {cpu[rule]:7.1f} s {peaks[rule]:5} MB"
            for rule in sorted(cpu, key=cpu.__getitem__, reverse=True)[:rules]
        )


def run_workflow(
    folder: Path, config: Settings, *arguments: str, cores: int = CORES, root: Path = ROOT
) -> Run:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    options = ["--configfile", "config.yaml", "--cores", str(cores)]
    command = [sys.executable, "-m", "vigilance", "run", *arguments, *options]
    seconds = timed(folder, ["env", f"PYTHONPATH={root / 'workflow'}", *command])
    results = folder / "results"
    return Run(seconds, disk_mb(results, folder / ".snakemake"), usage_by_rule(results / "logs"))


def checked_out(commit: str, folder: Path) -> Path:
    """The project at a commit, compiled as an installation is."""
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
    subprocess.run(["git", "-C", folder, "checkout", "--quiet", commit], check=True)
    compileall.compile_dir(folder / "workflow" / "vigilance", quiet=1)
    return folder


def timed(folder: Path, command: list[str]) -> float:
    """The seconds that a command takes. If it fails, so does the benchmark."""
    log = folder / "output.log"
    with log.open("w") as output:
        started = time.perf_counter()
        status = subprocess.call(command, cwd=folder, stdout=output, stderr=output)
        seconds = time.perf_counter() - started
    if status:
        sys.exit(f"{log.read_text()[-3000:]}\n{' '.join(command)} failed.")
    return seconds


def disk_mb(*folders: Path) -> float:
    files = (file for folder in folders for file in folder.rglob("*") if file.is_file())
    return sum(file.stat().st_size for file in files) / 1e6
