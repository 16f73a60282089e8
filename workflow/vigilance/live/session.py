"""The monitor's loop: from a source, through the engine, to the files, terminal and page."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from vigilance.errors import InputError
from vigilance.io.devices.channels import VOLTS
from vigilance.io.devices.checks import check_unit
from vigilance.live import quality
from vigilance.live.engine import Engine
from vigilance.live.judge import CALIBRATING, NO_SIGNAL, Judge
from vigilance.live.log import Log
from vigilance.live.protocol import EyeProtocol
from vigilance.live.server import BEAT_SECONDS, PageServer
from vigilance.live.source import Source
from vigilance.live.status import Status
from vigilance.live.terminal import Terminal

if TYPE_CHECKING:
    from vigilance.live.recorder import Recorder

_SHOWN_SECONDS = 0.03  # a fast replay decides more often than anyone can look


class Session:
    """A file that can no longer be written is given up with a warning: the monitoring goes on."""

    def __init__(
        self,
        source: Source,
        judge: Judge,
        alarm_after: int,
        terminal: Terminal,
        server: PageServer | None,
    ) -> None:
        self.engine = Engine(judge, source.layout)
        self.log: Log | None = None
        self.recorder: Recorder | None = None
        self.protocol: EyeProtocol | None = None
        self.failed: set[str] = set()
        self.windows = self.judged = 0
        self._source, self._terminal, self._server = source, terminal, server
        self._status = Status(self.engine, alarm_after)
        self._shown_at, self._patience = 0.0, 0.0  # how long the next showing may wait
        self._unit_checked = False
        self._cue = ""  # the one last shown

    def run(self) -> None:
        """Until the source or the protocol ends, or the process is asked to."""
        protocol = self.protocol
        try:
            with _stop_signals() as stop:
                while not self._source.ended and not stop.is_set():
                    for piece in self._source.pull():
                        for part in protocol.cut(piece) if protocol else [piece]:
                            self._show_cue()
                            self._handle(part)
                        self._show_if_due()
                    if protocol:
                        protocol.poll()
                        if protocol.over:
                            break
                    self._show_cue()
                    self._show_if_due()
                if protocol:
                    protocol.finish()
                self._show()
        finally:
            for option, file in (("--log", self.log), ("--record", self.recorder)):
                if file:
                    self._write(option, file.close, even_after_failure=True)

    def _handle(self, piece: np.ndarray) -> None:
        decisions = self.engine.push(piece)
        if self.recorder:
            self._write("--record", partial(self.recorder.add_signal, piece))
        for decision in decisions:
            for option, file in (("--log", self.log), ("--record", self.recorder)):
                if file:
                    self._write(option, partial(file.add, decision))
            if self.protocol:
                self.protocol.add(decision)
            changed = self._status.add(decision)
            self._patience = min(self._patience, 0.0 if changed else _SHOWN_SECONDS)
            self.windows += 1
            self.judged += decision.state not in (CALIBRATING, NO_SIGNAL)
            if not self._unit_checked:
                self._check_unit()

    def _write(
        self, option: str, step: Callable[[], None], even_after_failure: bool = False
    ) -> None:
        if even_after_failure or option not in self.failed:
            try:
                step()
            except (OSError, InputError) as error:
                self.failed.add(option)
                cause = getattr(error, "strerror", None) or str(error).rstrip(".")
                self._terminal.warn(f"{option} has stopped: {cause}. What was written is kept.")

    def _check_unit(self) -> None:
        """A wrong unit looks like a flat or huge signal, so say what would mend it."""
        layout, rows = self.engine.layout, self.engine.layout.rows(self.engine.judge.channels)
        sizes = np.median(quality.amplitudes(self.engine.recent()[rows], layout.sfreq), axis=1)
        self._unit_checked = bool((sizes > 0).any())  # a lost or dead signal does not tell
        volts = layout.microvolts[rows[0]] * VOLTS["uV"]
        try:
            check_unit(list(sizes * VOLTS["uV"]), volts, False, layout.where)
        except InputError as error:
            self._terminal.warn(str(error))

    def _show_cue(self) -> None:
        """At once, since its event has begun."""
        if self.protocol and self.protocol.cue != self._cue:
            self._show()

    def _show_if_due(self) -> None:
        if time.monotonic() - self._shown_at >= self._patience:
            self._show()

    def _show(self) -> None:
        status = self._status.snapshot()
        if self.protocol:
            status["protocol"], self._cue = self.protocol.snapshot(), self.protocol.cue
            if status["state"] != NO_SIGNAL and not status["calibrating"]:
                status["detail"] = ""  # the cue says what to do after the baseline
        if self._server:
            ended = self._source.ended
            self._server.publish(status | {"warnings": self._terminal.warnings, "ended": ended})
        self._terminal.show(status)
        self._shown_at, self._patience = time.monotonic(), BEAT_SECONDS


@contextmanager
def _stop_signals() -> Iterator[threading.Event]:
    """Ctrl-C and its kin end the loop between two chunks, so that the files are whole."""
    stop, names = threading.Event(), ("SIGINT", "SIGTERM", "SIGHUP")
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    # What is ignored, as SIGHUP under nohup, stays so. A shell ignores SIGINT for `&` by itself.
    wanted = [n for n in numbers if n == signal.SIGINT or signal.getsignal(n) != signal.SIG_IGN]
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in wanted}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
