"""The line that shows a run's progress."""

import math

_MIN_BAR, _MAX_BAR = 8, 30
_TIME_WIDTH = len("about 59 min left")  # kept free, so that the bar does not jump


def progress_line(stage: str, share: float, seconds_left: float | None, width: int) -> str:
    """At most `width` letters. Where room is short, the bar goes first, then the stage's end."""
    percent, left = f"{math.floor(100 * share):3d}%", time_left(seconds_left)
    size = min(width - len(percent) - _TIME_WIDTH - 40, _MAX_BAR)
    if size < _MIN_BAR:
        parts = [percent.strip(), left.removeprefix("about "), stage]
        return "  ".join(filter(None, parts))[:width]
    bar = ("#" * math.floor(size * share)).ljust(size, "-")
    return f"[{bar}] {percent}  {left:{_TIME_WIDTH}}  {stage}"[:width]


def time_left(seconds: float | None) -> str:
    """No finer than a guess deserves."""
    if seconds is None:
        return ""
    if seconds <= 50:
        return f"about {max(math.ceil(seconds / 10), 1) * 10} s left"
    return f"about {duration(max(seconds, 60))} left"


def duration(seconds: float) -> str:
    if seconds < 59.5:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 59.5 * 60 else f"{seconds / 3600:.1f} h"
