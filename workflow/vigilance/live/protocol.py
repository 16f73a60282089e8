"""The theta paper's session: a baseline with closed eyes, then eyes closed and open by turns.

Every time is a count of samples. Windows start anew wherever the eyes change, as the workflow's
do, so that both judge the same ones.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from math import ceil

import numpy as np

from vigilance.live.accuracy import Tally, Window
from vigilance.live.engine import AFTER_BREAK, Decision, Engine
from vigilance.live.judge import NO_SIGNAL
from vigilance.project import Settings

CLOSED, OPEN, UNKNOWN = "closed", "open", "unknown"
EVENTS = {CLOSED: "eyes_closed", OPEN: "eyes_open"}
REJECTED = "BAD_no_signal"  # the workflow then drops the windows that the monitor did not judge
FREE, OVER = "free", "over"
CUES = {
    CLOSED: "Close your eyes",
    OPEN: "Open your eyes",
    FREE: "Open and close your eyes as you like",
    OVER: "The session is over",
}
_SHORTEST_TAG_SECONDS = 0.1  # the workflow joins two events that only a rounding error parts


class EyeProtocol(ABC):
    """The page's threads call the `actions`. All else belongs to the monitor's loop."""

    name: str
    explanation: str

    def __init__(self, engine: Engine, duration: float) -> None:
        """`duration` is in seconds after the baseline."""
        self.cue = CLOSED
        self._engine, self._sfreq = engine, engine.layout.sfreq
        self._length, self._tally = round(duration * self._sfreq), Tally(engine.judge.settings)
        self._marks = [(0, CLOSED)]  # from which sample on the eyes were how
        self._next: tuple[int, str] | None = None
        self._rejected: list[tuple[int, int, str]] = []
        self._end: int | None = None  # known once the baseline is complete
        self._stop_asked = False

    @property
    def over(self) -> bool:
        return self.cue == OVER

    def actions(self) -> dict[str, Callable[[], str]]:
        """What the page may ask for, by path. Each answers why it is refused, or nothing."""
        return {"/stop": self._ask_to_stop}

    def poll(self) -> None:
        """Do what the page has asked for."""
        if self._stop_asked:
            self.finish()

    def finish(self) -> None:
        self.cue = OVER

    def cut(self, signal: np.ndarray) -> Iterator[np.ndarray]:
        """Parts within which nothing changes. Each must go through the engine before the next."""
        engine = self._engine
        while signal.shape[1] and not self.over:
            stops = (engine.next_decision, self._end, self._next and self._next[0])
            count = min(stop for stop in stops if stop) - engine.position
            yield signal[:, :count]
            signal = signal[:, count:]
            self._advance()

    def add(self, decision: Decision) -> None:
        start, stop = (round(time * self._sfreq) for time in (decision.start, decision.time))
        eyes = self._marks[-1][1]
        if decision.state == NO_SIGNAL:
            if decision.reason != AFTER_BREAK:  # a gap is an event already
                self._rejected.append((start, stop, REJECTED))
        elif eyes != UNKNOWN:
            self._tally.windows.append(Window(start, stop, decision.value, eyes == OPEN))

    def events(self, end: int) -> list[tuple[int, int, str]]:
        """The start, stop and name of each, in a recording of `end` samples."""
        marks = self._marks.copy()
        stops = [*(start for start, _ in marks[1:]), end]
        spans = [(a, b, EVENTS.get(eyes)) for (a, eyes), b in zip(marks, stops, strict=True)]
        every = [*spans, *self._rejected]
        return [(a, min(b, end), name) for a, b, name in every if name and a < min(b, end)]

    def result(self) -> list[str]:
        """Sentences, of which the first gives the accuracy or says that there is none."""
        if self._end is None:
            return ["There is no accuracy.", "The session ended before its baseline was complete."]
        lines = self._tally.sentences() or ["There is no accuracy.", self._why_nothing_is_scored()]
        if self._engine.position < self._end:
            lines.append(f"The session ended {self._seconds_to(self._end)} s early.")
        return lines

    def snapshot(self) -> Settings:
        """Plain values, for JSON."""
        running = self._end is not None and not self.over
        return {
            "name": self.name,
            "explanation": self.explanation,
            "cue": self.cue,
            "instruction": CUES[self.cue],
            "eyes": (self._next if self._next and self.cue == FREE else self._marks[-1])[1],
            "progress": self._progress() if running else "",
            "result": self.result() if self.over else [],
        }

    def _advance(self) -> None:
        engine = self._engine
        if engine.frozen:
            self._tally.retract(*engine.frozen)
        if self._end is None and not engine.judge.windows_to_go:
            self._end = engine.position + self._length
            self._after_baseline()
        if engine.position == self._end:
            self.finish()
        elif self._next and self._next[0] <= engine.position:
            self._mark(self._next[1])

    def _mark(self, eyes: str) -> None:
        self._marks.append((self._engine.position, eyes))
        self._next = None
        self._engine.start_anew()

    def _ask_to_stop(self) -> str:
        self._stop_asked = True
        return ""

    def _seconds_to(self, sample: int) -> int:
        return ceil((sample - self._engine.position) / self._sfreq)

    def _progress(self) -> str:
        return f"The session ends in {self._seconds_to(self._end or 0)} s."

    def _why_nothing_is_scored(self) -> str:
        return "No whole window after the baseline had a signal and one state of the eyes."

    @abstractmethod
    def _after_baseline(self) -> None: ...


class Cued(EyeProtocol):
    name = "cued"
    explanation = (
        "One beep: close your eyes. Two: open them. Three: the session is over. There is no alarm."
    )

    def __init__(self, engine: Engine, duration: float, turn: float) -> None:
        super().__init__(engine, duration)
        # Whole windows stay whole at a rate that is no whole number.
        window = engine.judge.settings["features"]["window"]
        self._turn = round(turn / window * engine.judge.length)

    def _after_baseline(self) -> None:
        self._mark(OPEN)

    def _mark(self, eyes: str) -> None:
        super()._mark(eyes)
        self.cue = eyes
        self._next = (self._engine.position + self._turn, OPEN if eyes == CLOSED else CLOSED)

    def _progress(self) -> str:
        if self._next and self._end and self._next[0] < self._end:
            return f"Next cue in {self._seconds_to(self._next[0])} s. {super()._progress()}"
        return super()._progress()


class Tagged(EyeProtocol):
    """A tag names a state and never toggles one, so two observers cannot undo each other."""

    name = "tagged"
    explanation = (
        "One beep: close your eyes. Two: do as you like, while an observer tags your eyes on the "
        "page. Three: the session is over. There is no alarm."
    )
    _asked = UNKNOWN

    def actions(self) -> dict[str, Callable[[], str]]:
        tags = {f"/tag/{eyes}": partial(self.tag, eyes) for eyes in (CLOSED, OPEN, UNKNOWN)}
        return super().actions() | tags

    def tag(self, eyes: str) -> str:
        if self.cue != FREE:
            return "The session is over." if self.over else "Tagging starts after the baseline."
        self._asked = eyes
        return ""

    def poll(self) -> None:
        super().poll()
        if self.cue == FREE:
            (since, eyes), asked = self._marks[-1], self._asked
            earliest = since + ceil(_SHORTEST_TAG_SECONDS * self._sfreq)
            self._next = None if asked == eyes else (earliest, asked)
            self._advance()

    def _after_baseline(self) -> None:
        """Nobody knows yet what the person does, so nothing is scored until the first tag."""
        self._mark(UNKNOWN)
        self.cue = FREE

    def _progress(self) -> str:
        eyes = self._asked
        tagged = "Not tagged, so not scored." if eyes == UNKNOWN else f"Tagged as {eyes}."
        return f"{tagged} {super()._progress()}"

    def _why_nothing_is_scored(self) -> str:
        if all(eyes == UNKNOWN for _, eyes in self._marks[1:]):
            return "Nobody tagged the eyes on the page."
        return super()._why_nothing_is_scored()
