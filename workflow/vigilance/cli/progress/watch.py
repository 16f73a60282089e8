"""Run Snakemake with a logger plugin that draws one line, and set all other output aside."""

import logging
import os
import sys
import tempfile
import threading
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import ModuleType

from snakemake import cli
from snakemake.exceptions import format_exception_to_string
from snakemake.logging import logger
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

from vigilance.cli.progress import ending
from vigilance.cli.progress.bar import progress_line
from vigilance.cli.progress.run_state import RunState
from vigilance.errors import one_line
from vigilance.job import ERROR_PREFIX, WARNING_PREFIX

_STDERR = 2
_FRAME_SECONDS = 0.25
_CLEAR = "\r\033[K"


class Screen:
    """The terminal, while standard error goes to a file, lest the jobs' output tear the bar."""

    def __init__(self, run: RunState) -> None:
        self.run, self.lock = run, threading.Lock()
        self._terminal, self._shown = os.dup(_STDERR), ""
        self._aside, self._read = b"", 0

    @contextmanager
    def drawing(self) -> Iterator[None]:
        ended = threading.Event()

        def keep_drawing(file: int) -> None:
            while not ended.wait(_FRAME_SECONDS):
                self._pass_on_notes(file)
                self._draw()

        with tempfile.TemporaryFile("a+b") as aside:
            painter = threading.Thread(target=keep_drawing, args=[aside.fileno()], daemon=True)
            os.dup2(aside.fileno(), _STDERR)
            painter.start()
            try:
                yield
            finally:
                os.dup2(self._terminal, _STDERR)
                ended.set()
                painter.join()
                self._pass_on_notes(aside.fileno())
                self._write(_CLEAR)

    @property
    def set_aside(self) -> str:
        return self._aside.decode(errors="replace")

    def _pass_on_notes(self, file: int) -> None:
        """A note, such as the size of the downloads, cannot wait for the end as a warning does."""
        self._aside += os.pread(file, os.fstat(file).st_size - len(self._aside), len(self._aside))
        start, self._read = self._read, self._aside.rfind(b"\n") + 1
        for line in self._aside[start : self._read].decode(errors="replace").splitlines():
            if line.startswith("vigilance: ") and not line.startswith(
                (ERROR_PREFIX, WARNING_PREFIX)
            ):
                self._write(f"{_CLEAR}{one_line(line)}\n")

    def _draw(self) -> None:
        width = 80
        with suppress(OSError):
            width = os.get_terminal_size(self._terminal).columns or width
            if os.tcgetpgrp(self._terminal) != os.getpgrp():  # the shell's prompt has the line
                return
        with self.lock:
            stage = "Stopping once the running jobs end" if self.run.stopping else self.run.stage
            share, left = self.run.share_done(), self.run.seconds_left(time.time())
        # A line that fills the last column would wrap.
        line = progress_line(one_line(stage), share, left, width - 1)
        if line != self._shown:
            self._write(_CLEAR + line)
            self._shown = line

    def _write(self, text: str) -> None:
        self._shown = ""
        with suppress(OSError):  # a terminal that has closed is no reason to stop the run
            os.write(self._terminal, text.encode(sys.stderr.encoding, "replace"))


def run_watched(options: Namespace, parser: ArgumentParser) -> int:
    run, began = RunState(), time.time()
    screen = Screen(run)
    options.logger = [_register_plugin(screen)]
    status = 1
    try:
        with screen.drawing():
            status = int(not cli.args_to_api(options, parser))
    except SystemExit as stop:  # how the Snakefile refuses a config
        if not isinstance(stop.code, str):
            raise
        run.errors.append(stop.code)
    except KeyboardInterrupt:  # before the jobs. Python then ends by the signal, as a shell expects
        print(f"{ERROR_PREFIX}interrupted", file=sys.stderr)
        sys.excepthook = lambda *_: None
        raise
    except Exception as error:
        run.errors.append(format_exception_to_string(error))
    if run.log_file and screen.set_aside:
        with suppress(OSError), Path(run.log_file).open("a", encoding="utf-8") as log:
            log.write(f"\nWhat the workflow and its jobs printed:\n{screen.set_aside}")
    if status:
        lines = ending.of_failure(run, screen.set_aside, began)
    else:
        whole = not (options.until or options.omit_from or {*options.targets} - ending.WHOLE_RUN)
        lines = ending.of_success(run, screen.set_aside, time.time() - began, whole)
    with suppress(OSError):
        print(*map(one_line, lines), sep="\n", file=sys.stderr)
    return status


def _register_plugin(screen: Screen) -> str:
    """Snakemake only finds plugins that are packages of their own, so it is handed this one."""

    class LogHandler(LogHandlerBase):
        writes_to_stream = has_filter = has_formatter = True
        writes_to_file = needs_rulegraph = False

        def emit(self, record: logging.LogRecord) -> None:
            with screen.lock:
                screen.run.note(record)
            for handler in list(logger.handlers):
                if isinstance(handler, logging.FileHandler):
                    screen.run.log_file = handler.baseFilename

    registry = LoggerPluginRegistry()
    plugin = ModuleType(f"{registry.module_prefix}vigilance")
    vars(plugin)["LogHandler"] = LogHandler
    registry.register_plugin(plugin.__name__, plugin)
    return "vigilance"
