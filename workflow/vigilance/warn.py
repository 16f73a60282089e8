"""Warnings while planning. Light.

`configure`, the Python API and a run that fetches tables all plan several times over.
"""

import sys
from functools import cache

from vigilance.errors import one_line
from vigilance.job import WARNING_PREFIX


@cache
def warn_once(message: str) -> None:
    print(f"{WARNING_PREFIX}{one_line(message)}", file=sys.stderr)
