import re
import signal
from contextlib import contextmanager

import pytest

from tests.live import support
from tests.live.support import SFREQ, accuracy_in, outlet, send, theta, until, workflows_accuracy
from vigilance.io.tsv import read_tsv

CLOSE_HZ, OPEN_HZ, OVER_HZ = [440], [660, 880], [660, 880, 1100]
FAULT_HZ = (330, 260)
TOKEN = "a token of 16+ letters"


@contextmanager
def opened(browser, url, width=1000):
    with browser.new_page(viewport={"width": width, "height": 700}) as page:
        faults = []
        page.on("pageerror", faults.append)
        page.set_default_timeout(1000 * support.PATIENCE)
        page.add_init_script(support.COUNT_TONES)
        page.goto(url)
        yield page
    assert not faults


class Headset:
    def __init__(self):
        self.outlet, self._sent = outlet(["AF7"]), 0

    def play(self, power, seconds):
        send(self.outlet, theta(*[power] * (seconds // 5 + 1))[:, : seconds * SFREQ], self._sent)
        self._sent += seconds * SFREQ


def shows(page, text):
    page.locator("header").get_by_text(text).wait_for()


def judged(log):
    return sum(state.endswith("vigilant") for state in support.states_in(log))


def cues_heard(page):
    """Without the tone for a lost signal, since this headset pauses."""
    return [pitch for pitch in page.evaluate("played") if pitch not in FAULT_HZ]


def test_cues_are_seen_and_heard_and_ctrl_c_still_gives_the_accuracy(browser, tmp_path):
    headset, root = Headset(), tmp_path / "bids"
    arguments = ["--stream", headset.outlet.name, "--protocol", "cued", "--record", root]
    with (
        support.monitor_process(tmp_path, *arguments) as (process, url),
        opened(browser, url) as page,
    ):
        shows(page, "One beep: close your eyes")
        assert not list(root.rglob("*.eeg"))
        page.click("text=Start, with sound")
        page.wait_for_selector("h1:text-is('Close your eyes')")
        assert cues_heard(page) == CLOSE_HZ
        headset.play(1, 30)
        shows(page, "Open your eyes")
        headset.play(2, 30)
        shows(page, "Close your eyes")
        headset.play(1, 16)  # as many low windows as would sound the alarm
        until(lambda: "No samples are arriving" in page.inner_text("#verdict"))
        process.send_signal(signal.SIGINT)
        assert process.wait(support.PATIENCE) == 0
        page.wait_for_function("() => status === null")  # the page knows that the monitor has gone
        shown = page.inner_text("header")
        assert cues_heard(page) == CLOSE_HZ + OPEN_HZ + CLOSE_HZ + OVER_HZ
    said = (tmp_path / "said.txt").read_text()
    assert accuracy_in(shown) == accuracy_in(said) == workflows_accuracy(root)
    assert accuracy_in(shown)[1] >= 7
    assert re.search(r"ended \d+ s early", shown)


def test_two_pages_tag_by_button_and_key_and_stop_the_session(browser, tmp_path):
    headset, root, log = Headset(), tmp_path / "bids", tmp_path / "log.tsv"
    arguments = ["--stream", headset.outlet.name, "--protocol", "tagged", "--record", root]
    options = ["--countdown", 0, "--token", TOKEN, "--log", log, "--duration", 9999]
    with (
        support.monitor_process(tmp_path, *arguments, *options) as (process, url),
        opened(browser, url) as desk,
        opened(browser, url, width=360) as phone,
    ):

        def tagged(eyes, power):
            for page in (desk, phone):
                page.wait_for_selector(f"[data-eyes={eyes}][aria-pressed=true]:enabled")
            before = judged(log)
            headset.play(power, 11)
            until(lambda: judged(log) >= before + 2)

        shows(desk, "plays no cue until its sound is on")
        desk.keyboard.press("o")
        shows(desk, "Tagging starts after the baseline")
        place = phone.locator("#tags").bounding_box()
        headset.play(1, 30)
        shows(phone, "Not tagged")
        phone.click("text=Eyes open")
        tagged("open", 2)
        desk.keyboard.press("Control+u")  # the browser's own
        desk.keyboard.press("C")
        tagged("closed", 1)
        phone.click("text=Eyes closed")  # the other observer agrees, which changes nothing
        tagged("closed", 2)
        desk.keyboard.press("u")
        tagged("unknown", 1)
        assert phone.locator("#tags").bounding_box() == pytest.approx(place, abs=1)
        assert phone.evaluate("document.documentElement.scrollWidth") == 360
        phone.click("text=Stop the session")
        phone.click("text=Click again to stop")
        assert process.wait(support.PATIENCE) == 0
        for page in (desk, phone):
            shows(page, "Accuracy")
            assert accuracy_in(page.inner_text("h1")) == workflows_accuracy(root)
            assert not page.locator("#tags").is_visible()
    names = read_tsv(next(root.rglob("*_events.tsv")))["trial_type"]
    assert [n for n in names if n.startswith("eyes")] == ["eyes_closed", "eyes_open", "eyes_closed"]
    right, count = workflows_accuracy(root)
    assert 4 <= right < count
    support.validate(root)
