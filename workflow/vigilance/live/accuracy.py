"""A session's accuracy, as in the theta study's accuracy.tsv."""

from statistics import fmean
from typing import NamedTuple

from vigilance.project import Settings
from vigilance.studies.theta_threshold.baseline import baseline_windows


class Window(NamedTuple):
    start: int  # in samples
    stop: int
    theta: float
    eyes_open: bool


class Tally:
    """It keeps powers and not states, since a window of the baseline may be retracted too."""

    def __init__(self, settings: Settings) -> None:
        self.windows: list[Window] = []
        model, window = settings["model"], settings["features"]["window"]
        self._factor, self._needed = model["factor"], baseline_windows(model["baseline"], window)

    def retract(self, start: int, stop: int) -> None:
        """A frozen signal is known as a gap only later, when a window may have ended in it."""
        if self.windows and start < self.windows[-1].stop and self.windows[-1].start < stop:
            self.windows.pop()

    def sentences(self) -> list[str]:
        """None if no window can be scored."""
        closed, opened = self._right()
        if not (every := closed + opened):
            return []
        lines = [
            f"Accuracy {100 * fmean(every):.1f} %: {sum(every)} of {len(every)} windows.",
            f"Judged rightly: {sum(closed)} of {len(closed)} with closed eyes, "
            f"{sum(opened)} of {len(opened)} with open eyes.",
        ]
        if not (closed and opened):
            lines.append("With one state only, this does not show that the rule tells them apart.")
        return lines

    def _right(self) -> tuple[list[bool], list[bool]]:
        """Whether each window after the baseline is judged rightly: the closed, and the open."""
        closed = [own.theta for own in self.windows if not own.eyes_open]
        if len(closed) < self._needed:
            return [], []
        threshold = self._factor * fmean(closed[: self._needed])
        return (
            [theta <= threshold for theta in closed[self._needed :]],
            [own.theta > threshold for own in self.windows if own.eyes_open],
        )
