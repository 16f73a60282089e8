"""The workflow's speed, memory and disk use against its targets, on two cores.

    python -m benchmarks.speed [PART ...]

docs/speed.md explains the parts. Exits with 1 if a target is missed.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import disk_space, peer
from benchmarks.runs import CORES, Run, checked_out, run_workflow, timed
from vigilance.project import DEMO_CONFIG, ROOT, Settings, read_yaml

FIRST_RELEASE = "11020fb"
REPEATS = 7  # of the runs that take only seconds
FLAT = 1.25  # memory that grows less than this with ten times the people counts as flat


class Figure(NamedTuple):
    name: str
    value: float
    at_most: float = float("inf")
    at_least: float = 0

    @property
    def is_met(self) -> bool:
        return self.at_least <= self.value <= self.at_most

    def __str__(self) -> str:
        target = f"at least {self.at_least:g}" if self.at_least else f"at most {self.at_most:g}"
        verdict = "met" if self.is_met else "MISSED"
        return f"  {self.name}: {self.value:.2f} ({target}: {verdict})"


def eegmat(folder: Path) -> Iterator[Figure]:
    channels = peer.eegmat_at_rest(folder / "bids")
    # Short runs, so in turns: a shared machine's speed drifts from minute to minute.
    ratios = [
        _shown("vigilance", peer.run_ours(folder / f"ours{turn}", folder / "bids")).seconds
        / _shown("MNE", peer.run_bare(folder / f"bare{turn}", folder / "bids", channels)).seconds
        for turn in range(3)
    ]
    ours, theirs = _beside_peer(folder, channels)
    yield Figure("times as fast", theirs.seconds / ours.seconds, at_least=7)
    yield Figure("share of its disk space", ours.disk_mb / theirs.disk_mb, 0.5)
    yield Figure("times as long as MNE alone", median(ratios), 1.6)


def long(folder: Path) -> Iterator[Figure]:
    ours, theirs = _beside_peer(folder, peer.long_recordings(folder / "bids"))
    yield Figure("times as fast", theirs.seconds / ours.seconds, at_least=2.5)
    yield Figure("GB of the largest job", max(ours.peaks_mb().values()) / 1000, 2)


def release(folder: Path) -> Iterator[Figure]:
    """Version 0.1.0's demo, on its own code and on this. Both use this environment."""
    old = checked_out(FIRST_RELEASE, folder / "code")
    config = read_yaml(old / DEMO_CONFIG.relative_to(ROOT))
    theirs = _shown("0.1.0", run_workflow(folder / "old", config, root=old))
    ours = _shown("now", run_workflow(folder / "new", config))
    yield Figure("times as long as 0.1.0", ours.seconds / theirs.seconds, 1)


def disk(folder: Path) -> Iterator[Figure]:
    """The fusion study on eegmat, for 4 and for 12 people."""
    runs = {people: disk_space.lean_run(folder / str(people), people) for people in (4, 12)}
    for people, run in runs.items():
        print(f"  {people} people: {run}")
    yield Figure("results over the published files", runs[12].results / runs[12].published, 0.5)
    yield Figure("peak for three times the people", runs[12].peak / runs[4].peak, FLAT)


def demo(folder: Path) -> Iterator[Figure]:
    """The demo from nothing, and then again with nothing to do."""
    config = read_yaml(DEMO_CONFIG)
    yield Figure("minutes", _shown("demo", run_workflow(folder, config)).seconds / 60, 5)
    empty = folder / "empty"
    empty.mkdir()
    (empty / "Snakefile").touch()
    command = [sys.executable, "-m", "snakemake", "--cores", str(CORES)]
    pairs = [(run_workflow(folder, config).seconds, timed(empty, command)) for _ in range(REPEATS)]
    ours, theirs = map(median, zip(*pairs, strict=True))
    print(f"  nothing to do: {ours:.2f} s; an empty Snakefile: {theirs:.2f} s")
    yield Figure("nothing to do, over an empty Snakefile", ours / theirs, 3)


def scaling(folder: Path) -> Iterator[Figure]:
    small, crowd, lengthy = (
        _shown(f"{people} people, {minutes} minutes", run_workflow(folder / name, config))
        for name, people, minutes in (("small", 4, 6), ("crowd", 40, 6), ("lengthy", 4, 60))
        for config in [_cohort("simulated-attention", people=people, minutes=minutes, sessions=1)]
    )
    yield Figure("time for ten times the people", crowd.seconds / small.seconds, 12)
    yield Figure("time for ten times the length", lengthy.seconds / small.seconds, 12)
    few, many = small.peaks_mb(), crowd.peaks_mb()
    personal = {rule for rule in few if len(crowd.usage[rule]) > len(small.usage[rule])}
    for whose, rules in (("a person's", personal), ("the cohort's", few.keys() - personal)):
        growth, rule = max((many[rule] / few[rule], rule) for rule in rules)
        yield Figure(f"memory of {whose} jobs for ten times the people ({rule})", growth, FLAT)


def planning(folder: Path) -> Iterator[Figure]:
    """Each data set of the demo by itself, with 1,000 people."""
    for name in read_yaml(DEMO_CONFIG)["datasets"]:
        run = run_workflow(folder / name, _cohort(name, people=1000), "--dry-run")
        yield Figure(f"seconds for {name}", run.seconds, 60)


def paper_scale(folder: Path) -> Iterator[Figure]:
    run = _shown("paper scale", run_workflow(folder, read_yaml(ROOT / "config/paper-scale.yaml")))
    yield Figure("GB of the largest job", max(run.peaks_mb().values()) / 1000, 2)


def _cohort(name: str, **simulation: float) -> Settings:
    entry = read_yaml(DEMO_CONFIG)["datasets"][name]
    return {"datasets": {name: entry | {"simulation": entry.get("simulation", {}) | simulation}}}


def _beside_peer(folder: Path, channels: int) -> tuple[Run, Run]:
    ours = _shown("vigilance", peer.run_ours(folder / "ours", folder / "bids"))
    theirs = peer.run_peer(folder / "peer", folder / "bids", channels)
    return ours, _shown("mne-bids-pipeline", theirs)


def _shown(name: str, run: Run) -> Run:
    print(f"  {name}: {run.seconds:.1f} s, {run.disk_mb:.0f} MB on disk\n{run.profile()}".rstrip())
    return run


PARTS = {
    part.__name__: part
    for part in (eegmat, long, release, disk, demo, scaling, planning, paper_scale)
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; all but the last")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the runs in this folder")
    args = parser.parse_args()
    if unknown := set(args.parts) - PARTS.keys():
        parser.error(f"no part is named {', '.join(unknown)}")
    missed = False
    for name in args.parts or list(PARTS)[:-1]:
        print(name, flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(args.keep or scratch, name).resolve()
            if folder.exists():
                parser.error(f"{folder} exists, and a run must start from nothing. Delete it.")
            for figure in PARTS[name](folder):
                print(figure, flush=True)
                missed |= not figure.is_met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
