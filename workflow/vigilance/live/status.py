"""What the terminal and the page show, and when the alarm is on."""

from collections import deque
from math import ceil, isfinite

import numpy as np

from vigilance.live import quality
from vigilance.live.engine import AFTER_BREAK, Decision, Engine, faults
from vigilance.live.judge import CALIBRATING, NO_SIGNAL
from vigilance.project import Settings

CAUTION = "This is a research tool and no safety device. Never rely on it to keep anyone awake."
TRACE_WINDOWS = 120


class Status:
    """A window without a decision neither adds to the run of low ones nor ends it.

    With an `alarm_after` of 0 there is no alarm.
    """

    def __init__(self, engine: Engine, alarm_after: int) -> None:
        self._engine, self._judge, self._alarm_after = engine, engine.judge, alarm_after
        self._trace: deque[Decision] = deque(maxlen=TRACE_WINDOWS)
        self._low_run = 0

    def add(self, decision: Decision) -> bool:
        """Whether it changes the state or the alarm, or ends the baseline."""
        before = (self._trace[-1].state if self._trace else None, self._alarm)
        self._trace.append(decision)
        if decision.state in self._judge.states:
            self._low_run = self._low_run + 1 if decision.state in self._judge.low else 0
        baseline_done = decision.in_baseline and not self._judge.windows_to_go
        return baseline_done or before != (decision.state, self._alarm)

    @property
    def _alarm(self) -> bool:
        return 0 < self._alarm_after <= self._low_run

    def snapshot(self) -> Settings:
        """Plain values, for JSON."""
        engine, judge = self._engine, self._judge
        channels = self._channels()
        state, detail = self._state({c["name"]: c["condition"] for c in channels if c["used"]})
        calibrating = bool(judge.windows_to_go)
        return {
            "state": state,
            "detail": detail,
            "low": state in judge.low,
            "alarm": self._alarm,
            "low_run": self._low_run,
            "alarm_after": self._alarm_after,
            "low_states": judge.low,
            "calibrating": calibrating,
            "time": engine.position / engine.layout.sfreq,
            "step": judge.hop / engine.layout.sfreq,
            "stream": f"{engine.layout.name}, {engine.layout.sfreq:g} Hz",
            "method": judge.title,
            "measure": judge.measure,
            "score": judge.score,
            "channels": channels,
            "trace": [
                [own.time, _number(own.value), _number(own.threshold), own.state]
                for own in self._trace
            ],
        }

    def _channels(self) -> list[Settings]:
        engine, recent = self._engine, self._engine.recent()
        layout = engine.layout
        if recent.shape[1] < layout.sfreq:
            return []
        sizes = np.median(quality.amplitudes(recent[layout.rows(layout.eeg)], layout.sfreq), axis=1)
        return [
            {
                "name": name,
                "condition": own,
                "uv": _number(uv),
                "used": name in self._judge.channels,
            }
            for (name, own), uv in zip(
                engine.conditions(recent, layout.eeg).items(), sizes, strict=True
            )
        ]

    def _state(self, conditions: dict[str, str]) -> tuple[str, str]:
        """A signal that fails is shown at once, and not at the end of its window."""
        engine, judge = self._engine, self._judge
        last = self._trace[-1] if self._trace else None
        if np.isnan(engine.recent()[:, -1:]).all() and engine.position:
            return NO_SIGNAL, "No samples are arriving. The monitor goes on when they do."
        problem = faults(conditions) or (AFTER_BREAK if engine.interrupted else "")
        if problem or (last and last.state == NO_SIGNAL):
            keep = f" {judge.instruction}" if judge.windows_to_go else ""
            return NO_SIGNAL, (problem or (last.reason if last else "")) + keep
        if judge.windows_to_go or last is None:
            return CALIBRATING, f"{judge.instruction} {ceil(engine.seconds_to_baseline)} s to go."
        return last.state, judge.release if last.state == CALIBRATING else ""


def waiting(detail: str) -> Settings:
    """The snapshot before any signal is judged."""
    return {"state": "waiting", "detail": detail}


def _number(value: float) -> float | None:
    return float(value) if isfinite(value) else None
