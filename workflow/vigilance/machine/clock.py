"""Files that are dated ahead of the clock, as from a recorder with the wrong time zone. Light.

Snakemake refuses a result that is older than its input, and would make it anew in every run. Raw
files are not ours to touch, so Snakemake is told instead when a run first saw the file with that
date. An empty marker in the work folder keeps this moment, by the clock that dates the results.
"""

import hashlib
import os
import sys
import time
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from vigilance.errors import one_line
from vigilance.job import WARNING_PREFIX

_MARKERS = Path(".snakemake", "vigilance-dated-ahead")


class Dates:
    def __init__(self, markers: Path) -> None:
        self._markers = markers
        self._any_marked = markers.is_dir()
        self._has_warned = False

    def believable(self, file: str, dated: float) -> float:
        """A marker still counts after the clock has caught up, or the file would then seem new."""
        is_ahead = dated > time.time()
        if not is_ahead and not self._any_marked:
            return dated
        try:
            marker = self._marker(file, dated)
            if is_ahead and not marker.exists():
                self._mark(marker, file, dated)
            return min(dated, marker.stat().st_mtime)
        except OSError:  # it has no marker
            return dated

    def _marker(self, file: str, dated: float) -> Path:
        version = repr((os.fspath(file), dated, Path(file).stat().st_size))
        return self._markers / hashlib.sha256(version.encode()).hexdigest()[:32]

    def _mark(self, marker: Path, file: str, dated: float) -> None:
        self._markers.mkdir(parents=True, exist_ok=True)
        marker.touch()
        if marker.stat().st_mtime >= dated:  # a file server's clock is ahead, for all files alike
            marker.unlink()
            return
        self._any_marked = True
        if not self._has_warned:
            self._has_warned = True
            message = (
                f"{file} is dated {datetime.fromtimestamp(dated):%Y-%m-%d %H:%M}, ahead of this "
                "machine's clock. Such files count as last changed when a run first sees them."
            )
            print(WARNING_PREFIX + one_line(message), file=sys.stderr)


@cache  # a workflow may use ours as a module twice
def allow_dates_ahead() -> None:
    from snakemake import io

    # Snakemake has no public way to do this. A version without this method keeps its own rules.
    if not (stated := getattr(getattr(io, "_IOFile", None), "mtime_uncached", None)):
        return
    dates = Dates(_MARKERS.absolute())

    async def believed(file: Any, *args: Any, **kwargs: Any) -> Any:
        mtime = await stated(file, *args, **kwargs)
        if mtime.local() is None or file.is_storage:
            return mtime
        own, with_target = mtime.local(), mtime.local(follow_symlinks=True)
        return type(mtime)(
            local=dates.believable(str(file), own),
            local_target=dates.believable(str(file), with_target) if with_target > own else None,
        )

    io._IOFile.mtime_uncached = believed
