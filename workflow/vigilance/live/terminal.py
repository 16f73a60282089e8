"""The status line. Where standard error is no terminal, each change gets a line of its own."""

import shutil
import sys
import threading
from contextlib import suppress

from vigilance.errors import one_line
from vigilance.job import WARNING_PREFIX
from vigilance.live.judge import NO_SIGNAL
from vigilance.live.protocol import CLOSED, FREE, OPEN, OVER
from vigilance.project import Settings

_BELL = "\a"
_CUE_BELLS = {CLOSED: 1, OPEN: 2, FREE: 2, OVER: 3}
_FAULT_BELLS = 5
_BELL_SECONDS = 0.35  # a terminal plays bells that come closer as one


class Terminal:
    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.interactive = sys.stderr.isatty()
        self._shown: Settings = {}
        self._width = 0  # of the status line that is on the screen
        self._lock = threading.Lock()

    def say(self, message: str) -> None:
        self._write(one_line(message), "\n")

    def warn(self, message: str) -> None:
        """Each warning once. The page shows them too."""
        if message not in self.warnings:
            self.warnings.append(message)
            self.say(f"{WARNING_PREFIX}{message}")

    def show(self, status: Settings) -> None:
        before, self._shown = self._shown, status
        changed = {
            key for key in ("state", "alarm", "calibrating") if before.get(key) != status[key]
        }
        protocol = status.get("protocol")
        if protocol and protocol["cue"] != before.get("protocol", {}).get("cue"):
            self.say(f"{_clock(status)}  {protocol['instruction'].upper()}")
            self._ring(_CUE_BELLS[protocol["cue"]])
        if protocol and protocol["cue"] == OVER:
            return
        if not self.interactive:
            if changed:
                self.say(status_line(status))
            return
        low_again = status["alarm"] and before.get("low_run") != status["low_run"]
        signal_failed = "state" in changed and status["state"] == NO_SIGNAL
        eyes_open = "calibrating" in changed and not status["calibrating"] and before
        line = one_line(status_line(status))[: shutil.get_terminal_size().columns - 1]
        rings = (low_again or signal_failed or eyes_open) and not protocol  # it would be a cue
        self._write(line, _BELL if rings else "")
        if protocol and signal_failed and status["calibrating"]:  # or closed eyes wait for ever
            self._ring(_FAULT_BELLS)

    def _ring(self, times: int) -> None:
        def bell() -> None:
            with self._lock, suppress(OSError):
                print(_BELL, end="", file=sys.stderr, flush=True)

        for index in range(times if self.interactive else 0):
            threading.Timer(index * _BELL_SECONDS, bell).start()

    def _write(self, text: str, end: str) -> None:
        with self._lock, suppress(OSError):  # a terminal that has gone must not end a recording
            start = "\r" if self._width else ""
            print(start + text.ljust(self._width), end=end, file=sys.stderr, flush=True)
            self._width = 0 if end == "\n" else len(text)


def _clock(status: Settings) -> str:
    minutes, seconds = divmod(int(status["time"]), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def status_line(status: Settings) -> str:
    parts = [_clock(status), status["state"]]
    if status["alarm"]:
        parts.append(f"ALARM: {status['low_run']} low windows")
    if status["detail"]:
        parts.append(status["detail"])
    elif "protocol" in status:
        parts.append(status["protocol"]["progress"])
    elif status["trace"]:
        _, value, threshold, _ = status["trace"][-1]
        parts.append(f"value {value:.4g}, threshold {threshold:.4g}")
    return "  ".join(parts)
