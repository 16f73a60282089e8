"""What Snakemake's events tell about a run: its jobs, its failures and where its files are."""

import logging
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from snakemake_interface_logger_plugins.common import LogEvent

# The first entry with a word of a rule's name names its stage. Any other rule is analysing.
STAGES = {
    "Downloading": {"download"},
    "Simulating": {"simulate"},
    "Converting to BIDS": {"convert"},
    "Describing the data": {"describe"},
    "Finding bad channels": {"bad"},
    "Preprocessing": {"preprocess"},
    "Fitting ICA": {"ica"},
    "Running autoreject": {"autoreject"},
    "Cutting epochs": {"epochs"},
    "Reading reaction times": {"trials"},
    "Checking quality": {"qc", "quality"},
    "Drawing timelines": {"timeline", "timelines"},
    "Drawing figures": {"figures"},
    "Computing features": {"features", "eeg", "video", "speech", "segments"},
    "Training and testing": {"model", "person", "elimination", "sizes", "sweep", "whole"},
    "Running statistics": {"verdicts", "statistical", "statistics", "tests", "scores", "follows"},
    "Writing the report": {"page", "overview", "comparison", "provenance", "report"},
}
_STOPPING = ("Terminating processes on user request", "Will exit after finishing")
_SETTLING_SECONDS = 5  # the first jobs pay for the imports, and say little about the rest


class Job(NamedTuple):
    rule: str
    about: str  # its data set, if it has one
    started: float


class Failure(NamedTuple):
    stage: str
    logs: list[str]
    said: str  # by the executor, such as Slurm's status


def stage_of(rule: str) -> str:
    words = set(rule.removeprefix("eeg_eye_fusion").split("_"))
    return next((stage for stage, own in STAGES.items() if own & words), "Analysing")


@dataclass
class RunState:
    folder: Path = field(default_factory=Path.cwd)  # which Snakemake's paths count from
    results_dir: str | None = None
    log_file: str | None = None
    started: float | None = None  # when the jobs began, if there were any
    stopping: bool = False
    stage: str = "Planning"
    planned: Counter[str] = field(default_factory=Counter)
    running: dict[int, Job] = field(default_factory=dict)
    durations: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    failures: dict[int, Failure] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)  # Snakemake's own

    def note(self, record: logging.LogRecord) -> None:
        told: dict[str, Any] = vars(record)
        match told.get("event"):
            case LogEvent.RUN_INFO if "stats" in told:
                self.planned = Counter({r: n for r, n in told["stats"].items() if r != "total"})
                self.started = self.started or record.created
            case LogEvent.JOB_INFO:
                about = told["wildcards"].get("dataset", "")
                self.running[told["jobid"]] = Job(told["rule_name"], about, record.created)
            case LogEvent.JOB_FINISHED:
                self.failures.pop(told["job_id"], None)  # a later attempt went well
                if job := self.running.pop(told["job_id"], None):
                    self.durations[job.rule].append(record.created - job.started)
            case LogEvent.JOB_ERROR:
                self.running.pop(told["jobid"], None)
                stage, said = stage_of(told["rule_name"]), told.get("rule_msg") or ""
                self.failures[told["jobid"]] = Failure(stage, list(told["log"]), said)
            case LogEvent.GROUP_ERROR:  # each of its jobs follows, and only this names Slurm's log
                self.errors += [f"The submission's log is {log}" for log in told["aux_logs"]]
            case _ if "results_dir" in told:  # from the Snakefile
                self.results_dir, self.folder = told["results_dir"], told["folder"]
            case _ if record.getMessage().startswith(_STOPPING):
                self.stopping = True
            case _ if record.levelno >= logging.ERROR:
                self.errors.append(record.getMessage().strip())
        oldest = next(iter(self.running.values()), None)  # it changes least often
        if oldest and oldest.rule != "all":
            self.stage = stage_of(oldest.rule) + (f" ({oldest.about})" if oldest.about else "")

    def share_done(self) -> float:
        return min(sum(map(len, self.durations.values())) / max(self.planned.total(), 1), 1)

    def seconds_left(self, now: float) -> float | None:
        """A waiting job is taken to last as its rule's have, and the pace to stay as it was."""
        if not self.durations or self.started is None or now - self.started < _SETTLING_SECONDS:
            return None
        if self.share_done() == 1:
            return None
        usual = {rule: fmean(own) for rule, own in self.durations.items()}
        untried = fmean(usual.values())
        done = sum(map(sum, self.durations.values()))
        left = sum(
            max(count - len(self.durations.get(rule, ())), 0) * usual.get(rule, untried)
            for rule, count in self.planned.items()
        )
        for job in self.running.values():
            done += now - job.started
            left -= min(now - job.started, usual.get(job.rule, untried))
        return max(left, 0) * (now - self.started) / done if done else None
