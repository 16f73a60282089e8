import re
import signal
from contextlib import closing

import numpy as np
import pytest

from tests.live import support
from tests.live.support import COUNT_TONES, SFREQ, outlet, send, theta, until
from vigilance.live.server import OWN_HEADER, PageServer, token_for

TOKEN = "a token of 16+ letters & signs é"
ALARM_HZ = 1200
HEADLINE = """[
  document.querySelector("h1").textContent,
  document.body.dataset.look,
  getComputedStyle(document.querySelector("header")).background,
]"""


def status_of(server, path, host=None, method="GET", headers=None):
    url = f"http://127.0.0.1:{server.server_address[1]}{path}"
    return support.status_of(url, method, ({"Host": host} if host else {}) | (headers or {}))


@pytest.mark.parametrize("path", ["/", "/events"])
def test_without_a_token_only_loopback_names_are_served(path):
    with closing(PageServer("127.0.0.1", 0, None)) as server:
        hosts = [None, "localhost:80", "site.example", "127.0.0.1.site.example", "["]
        assert [status_of(server, path, host) for host in hosts] == [200, 200, 403, 403, 403]
        assert status_of(server, "/../pyproject.toml") == 404


@pytest.mark.parametrize("path", ["/", "/events"])
def test_a_token_is_needed_on_every_path(path):
    with closing(PageServer("127.0.0.1", 0, TOKEN)) as server:
        right = f"?{server.urls[0].partition('?')[2]}"
        queries = ["", "?token=", "?token=%C3%A9", right[:-1], right]
        assert [status_of(server, path + query) for query in queries] == [403] * 4 + [200]


@pytest.mark.parametrize("token", [None, TOKEN])
def test_an_action_is_guarded_as_the_page_is_and_from_other_sites(token):
    with closing(PageServer("127.0.0.1", 0, token)) as server:
        done, own = [], {OWN_HEADER: "1"}
        server.actions = {"/act": lambda: done.append(1) or "", "/late": lambda: "Too late."}
        query = f"?{server.urls[0].partition('?')[2]}"
        stranger = ("/act?token=wrong", None) if token else ("/act", "site.example")
        assert status_of(server, *stranger, "POST", own) == 403
        assert status_of(server, f"/act{query}", None, "POST") == 403  # as another site's form
        assert status_of(server, f"/act{query}", None, "OPTIONS") == 501  # its script gets no leave
        assert status_of(server, f"/act{query}", None, "GET", own) == 404
        assert not done
        paths = ("/act", "/late", "/other")
        assert [status_of(server, p + query, None, "POST", own) for p in paths] == [204, 409, 404]
        assert done == [1]


def test_beyond_loopback_there_is_always_a_token():
    assert [token_for(host, None) for host in ("127.0.0.1", "::1", "localhost")] == [None] * 3
    tokens = {token_for(host, None) for host in ("0.0.0.0", "::", "", "192.0.2.1", "lab.example")}
    assert len(tokens) == 5
    assert min(map(len, tokens)) >= 16


class Sitting:
    """A headset that runs until the page shows what it should."""

    def __init__(self, headset, page):
        self.headset, self.page, self.sent, self.colours = headset, page, 0, set()

    def play(self, power, count=SFREQ):
        piece = theta(power, channels=2).take(self.sent + np.arange(count), axis=1, mode="wrap")
        send(self.headset, piece if power else 0 * piece, self.sent)
        self.sent += count

    def shows(self, state, look, power=None, count=SFREQ):
        def colour():
            if power is not None:
                self.play(power, count)
            *shown, background = self.page.evaluate(HEADLINE)
            return shown == [state, look] and background

        self.colours.add(until(colour))


def assert_explains_itself(page, name, log):
    text = page.inner_text("body")
    for part in ("no held-out score", "research tool and no safety device", name, "<b>ear</b>"):
        assert part in text
    assert re.search(r"AF7 (good|lost)", text)
    shown = float(re.search(r"threshold, (\d+)", text)[1])
    assert shown == pytest.approx(support.read_log(log)["threshold"].max(), rel=0.01)
    assert page.locator("#trace circle").count() >= 7
    assert page.locator("#trace .threshold").count() == 1
    assert page.locator("#state").bounding_box()["height"] > 60
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_sitting_as_the_page_shows_it(browser, tmp_path):
    name, log = support.unique("<img src=x> & co"), tmp_path / "log.tsv"
    headset, faults, asked = outlet(["AF7", "<b>ear</b>"], name=name), [], []
    arguments = ["--stream", name, "--log", log, "--alarm-after", 2, "--token", TOKEN]
    with (
        support.monitor_process(tmp_path, *arguments, "--record", tmp_path / "bids") as (
            process,
            url,
        ),
        browser.new_page() as page,
    ):
        page.on("pageerror", faults.append)
        page.on("request", lambda request: asked.append(request.url))
        page.set_default_timeout(1000 * support.PATIENCE)
        page.add_init_script(COUNT_TONES)
        page.goto(url)
        page.click("text=Sound is off")
        page.wait_for_selector("text=Sound is on")
        until(log.exists)

        sitting = Sitting(headset, page)
        sitting.shows("calibrating", "calibrating", 1, count=16)
        until(lambda: sitting.play(1, 16) or "calibrating" in support.states_in(log))
        sitting.shows("vigilant", "good", 9)
        assert_explains_itself(page, name, log)
        assert ALARM_HZ not in page.evaluate("played")

        until(lambda: sitting.play(100) or "AF7 noisy" in page.inner_text("#channels"))
        sitting.shows("no_signal", "no_signal", 0)
        sitting.shows("non_vigilant", "alarm", 0.3)
        until(lambda: ALARM_HZ in page.evaluate("played"))

        process.send_signal(signal.SIGSTOP)  # the connection stays open, and falls silent
        sitting.shows("Monitor lost", "lost")
        process.send_signal(signal.SIGCONT)
        sitting.shows("vigilant", "good", 9)

        page.evaluate("events.onmessage = () => {}; clearTimeout(watchdog)")  # only a close counts
        process.send_signal(signal.SIGINT)
        assert process.wait(support.PATIENCE) == 0
        sitting.shows("Monitor lost", "lost")
    assert len(sitting.colours) == 5
    assert not faults
    assert all(own.startswith(url.partition("?")[0]) for own in asked)
    support.assert_recorded(tmp_path / "bids", log)
