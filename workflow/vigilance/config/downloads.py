"""What a plan has yet to download: say its size, and fetch what planning must read. Light."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from vigilance.config.dataset import Dataset
from vigilance.config.plan import Plan
from vigilance.datasets import registry
from vigilance.datasets.archives import Archive
from vigilance.errors import InputError
from vigilance.project import Settings

_TABLES_AT_ONCE = 4


def plan_with_tables(config: Settings, dry_run: bool = False) -> Plan:
    """Say what is to be downloaded and, unless this is a dry run, plan on the archives' tables."""
    plan = Plan(config)
    megabytes = _announce(plan)
    tables = {
        path: dataset.archive
        for dataset in plan.datasets.values()
        if dataset.archive
        for path in dataset.missing_tables
    }
    if dry_run:
        if tables:
            _say("A dry run fetches no tables. Once they are here, they may rule out some jobs.")
        return plan
    _check_room(Path(plan.layout.root), megabytes)
    if not tables:
        return plan
    _say(f"Fetching {len(tables)} small tables first, which the plan depends on.")
    _fetch_tables(tables)
    return Plan(config)


def pending_mb(dataset: Dataset) -> dict[Path, float]:
    """The size of each file that is not here yet: exact for an archive, else the entry's mean."""
    if archive := dataset.archive:
        paths = [*archive.missing_signals(dataset.all_analysed), *dataset.missing_tables]
        return {path: archive.files[path].size / 1e6 for path in paths}
    if "download_mb" not in dataset.about:
        return {}
    origins = (Path(dataset.origins[recording.stem][1]) for recording in dataset.all_analysed)
    return {path: dataset.about["download_mb"] for path in origins if not path.exists()}


def _announce(plan: Plan) -> float:
    pending: dict[Path, float] = {}
    parts = []
    for name, dataset in plan.datasets.items():
        # Data sets with one source share its files.
        if own := {path: mb for path, mb in pending_mb(dataset).items() if path not in pending}:
            parts.append(f"{name} {_spoken(sum(own.values()))}")
            pending |= own
    if parts:
        verb = "copy from the mirror" if os.environ.get(registry.MIRROR_VARIABLE) else "download"
        _say(f"About {_spoken(sum(pending.values()))} to {verb}: {', '.join(parts)}.")
    return sum(pending.values())


def _check_room(results: Path, megabytes: float) -> None:
    folder = next(
        path for path in (results.absolute(), *results.absolute().parents) if path.exists()
    )
    # `downloads` may be a link to a larger disk.
    folder = results / "downloads" if (results / "downloads").exists() else folder
    if megabytes and megabytes > (free := shutil.disk_usage(folder).free / 1e6):
        raise InputError(
            f"results_dir: the downloads take {_spoken(megabytes)}, but {folder} has "
            f"{_spoken(free)} free. Choose fewer `subjects`, or a larger disk."
        )


def _fetch_tables(tables: dict[Path, Archive]) -> None:
    from vigilance.datasets.download import fetch  # not above: most plans need no HTTP

    def fetch_one(path: Path) -> None:
        source, file = tables[path].source, tables[path].files[path]
        snapshot = registry.describe(source).get("snapshot")
        fetch(f"{source}/{file.name}", file.url, file.sha256, path, snapshot)

    first, *others = tables
    try:
        fetch_one(first)  # alone, so that a server that is down is waited for once
        with ThreadPoolExecutor(_TABLES_AT_ONCE) as pool:
            list(pool.map(fetch_one, others))  # a fault cancels those that have not begun
    except OSError as error:
        raise InputError(
            f"{error.filename or first.parent}: {error.strerror}. Check `results_dir`."
        ) from None


def _spoken(megabytes: float) -> str:
    return f"{megabytes / 1000:.1f} GB" if megabytes >= 1000 else f"{max(megabytes, 1):.0f} MB"


def _say(message: str) -> None:
    print(f"vigilance: {message}", file=sys.stderr)
