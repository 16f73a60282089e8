"""Hold the baseline back until the person is ready. What the stream sends meanwhile is not used."""

import os
import sys
import threading
import time

from vigilance.live.protocol import EyeProtocol
from vigilance.live.server import PageServer
from vigilance.live.status import waiting
from vigilance.live.terminal import Terminal


def at_a_terminal(terminal: Terminal) -> bool:
    return terminal.interactive and sys.stdin is not None and sys.stdin.isatty()


def wait_for_start(protocol: EyeProtocol, terminal: Terminal, server: PageServer | None) -> None:
    """The click on Start is also what lets a browser play the cues."""
    asked, ways = threading.Event(), []

    def start() -> str:
        asked.set()
        return ""

    if server:
        server.actions = {"/start": start}
        server.publish(waiting(protocol.explanation) | {"startable": True}, repeat=True)
        ways.append("click Start on the page")
    if at_a_terminal(terminal):
        threading.Thread(target=lambda: _enter_pressed() and start(), daemon=True).start()
        ways.append("press Enter here")
    if ways:
        terminal.say(f"When you are ready, {' or '.join(ways)}.")
        while not asked.wait(0.25):  # on Windows, Ctrl-C does not end an endless wait
            pass


def _enter_pressed() -> bool:
    """Past Python's buffer, whose lock a thread that still waits would hold at the exit."""
    try:
        return bool(os.read(sys.stdin.fileno(), 1024))
    except OSError:
        return False


def count_down(seconds: int, advice: str, terminal: Terminal, server: PageServer | None) -> None:
    terminal.say(f"The baseline starts in {seconds} s. {advice}")
    for left in range(seconds, 0, -1):
        if server:
            server.publish(waiting(f"The baseline starts in {left} s. {advice}"), repeat=True)
        time.sleep(1)
