import re
import sys
import tempfile
from pathlib import Path

import mne
import numpy as np
import pytest
import yaml
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.live import support
from tests.live.support import SFREQ, accuracy_in, saved, theta, until, workflows_accuracy
from tests.support.exports import vigilance
from tests.support.workflow import run_workflow
from vigilance.io.bids_index import find_recordings
from vigilance.io.tsv import read_tsv
from vigilance.live import launch, replay
from vigilance.live.protocol import Tagged
from vigilance.live.recorder import Recorder
from vigilance.live.server import OWN_HEADER
from vigilance.live.session import Session
from vigilance.live.terminal import Terminal

CLOSED, OPEN = [1] * 6, [2] * 6
# Three turns hold a window that the rule gets wrong, and there is signal to spare.
OBEDIENT = [*CLOSED, *OPEN[1:], 1, 2, *CLOSED[1:], *OPEN, *CLOSED, 1, *OPEN[1:], 1, 1]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sit(capsys, protocol, signal, *arguments, marks=None):
    file = saved(f"{support.unique('a')}_raw.fif", signal, marks=marks)
    options = ["--speed", 99999, "--record", "bids", "--port", 0, "--protocol", protocol]
    done = vigilance(capsys, "monitor", "--replay", file, *options, *arguments)
    assert (done.status, done.out) == (0, ""), done.err
    return done.err


def events():
    (file,) = Path("bids").rglob("*_events.tsv")
    return read_tsv(file).to_numpy().tolist()


def test_a_cued_session_is_the_papers_three_minutes(capsys):
    said = sit(capsys, "cued", theta(*OBEDIENT))
    assert events() == [[30 * n, 30, ["eyes_closed", "eyes_open"][n % 2]] for n in range(6)]
    assert re.findall(r"0:0(\S+)  (CLOSE|OPEN|THE)", said) == [
        *zip(["0:00", "0:30", "1:00", "1:30", "2:00", "2:30"], ["CLOSE", "OPEN"] * 3, strict=True),
        ("3:00", "THE"),
    ]
    assert accuracy_in(said) == workflows_accuracy(Path("bids")) == (27, 30)
    assert "11 of 12 with closed eyes, 16 of 18 with open eyes" in said
    assert not re.search("ALARM|early", said)


def test_a_terminal_rings_once_to_close_twice_to_open_and_thrice_at_the_end(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    heard = [sit(capsys, "cued", theta(*CLOSED, 2, 1), "--duration", 10, "--cue-every", 5)]
    until(lambda: heard.append(capsys.readouterr().err) or "".join(heard).count("\a") >= 7)
    assert "".join(heard).count("\a") == 1 + 2 + 1 + 3


def test_a_gap_lengthens_the_baseline_and_later_delays_no_cue(capsys):
    gaps = mne.Annotations([7, 70], [1.5, 4], "BAD_gap")
    said = sit(capsys, "cued", theta(*OBEDIENT), "--duration", 50, marks=gaps)
    turns = [row for row in events() if row[2] != "BAD_gap"]
    assert turns == [[0, 33.5, "eyes_closed"], [33.5, 30, "eyes_open"], [63.5, 20, "eyes_closed"]]
    assert accuracy_in(said) == workflows_accuracy(Path("bids"))
    assert accuracy_in(said)[1] == 8


@pytest.mark.parametrize(
    ("protocol", "windows", "messages"),
    [
        ("cued", 4, ["no accuracy", "before its baseline was complete"]),
        ("cued", 6, ["no accuracy", "No whole window", "150 s early"]),
        ("cued", 8, ["2 of 2 windows", "With one state only", "140 s early"]),
        ("tagged", 37, ["no accuracy", "Nobody tagged"]),
    ],
)
def test_a_session_that_falls_short_says_so(capsys, protocol, windows, messages):
    said = sit(capsys, protocol, theta(*OBEDIENT[:windows]))
    assert [message for message in messages if message not in said] == []
    assert accuracy_in(said) == workflows_accuracy(Path("bids"))


def test_tagging_needs_the_page(capsys):
    done = vigilance(capsys, "monitor", "--protocol", "tagged", "--no-page")
    assert (done.status, "needs the page" in done.err) == (2, True)


def test_the_two_conditions_share_a_session_and_a_repeat_starts_the_next(capsys):
    said = [sit(capsys, own, theta(1)) for own in ("cued", "cued", "tagged", "tagged", "cued")]
    placed = [(own.labels["session"], own.labels["task"]) for own in find_recordings(Path("bids"))]
    both = [(session, task) for session in ("02", "03") for task in ("instructed", "natural")]
    assert placed == [("01", "instructed"), *both]
    assert not re.search("already|without --protocol", "".join(said))
    assert "'instructed' already" in sit(capsys, "cued", theta(1), "--session", "01")
    sit(capsys, "cued", theta(1), "--task", "monitor")
    assert "made without --protocol" in sit(capsys, "cued", theta(1))


class Script:
    """A source that gives each step's signal, and then tags the eyes."""

    ended, protocol = False, None

    def __init__(self, steps):
        self.layout, self._steps = support.layout(), list(steps)
        self._random = np.random.default_rng(0)
        self._last = 0.0

    def pull(self):
        kind, count, eyes = self._steps.pop(0)
        signal = self._random.normal(0, 10, (1, count))
        faults = {"lost": np.nan, "frozen": self._last, "huge": 1000 * signal}
        signal[:] = faults.get(kind, signal)
        self._last, self.ended = signal[0, -1], not self._steps
        yield signal
        if eyes:
            self.protocol.tag(eyes)


EYES = st.sampled_from([None, "closed", "open", "unknown"])
SOUND = st.tuples(st.just("sound"), st.integers(5 * SFREQ - 9, 17 * SFREQ), EYES)
BRIEF = st.tuples(
    st.sampled_from(["sound", "lost", "frozen", "huge"]), st.integers(1, 3 * SFREQ), EYES
)


def after_baseline(*steps):
    return [("sound", 30 * SFREQ, "open"), *steps, ("sound", 21 * SFREQ, None)]


@settings(max_examples=25)
@given(st.lists(st.tuples(SOUND, BRIEF), min_size=5, max_size=10).map(lambda own: sum(own, ())))
@example(after_baseline(("sound", 6 * SFREQ, None), ("huge", SFREQ, None)))
@example(after_baseline(("sound", 9 * SFREQ, "closed"), ("sound", 1, "open")))
@example(after_baseline(("sound", 5 * SFREQ - 9, None), ("frozen", SFREQ, None)))
@example([("sound", 30 * SFREQ - 9, None), ("frozen", SFREQ, "closed"), *after_baseline()])
def test_whatever_happens_the_accuracy_is_the_workflows(steps):
    source, judge = Script(steps), support.theta_engine().judge
    session = Session(source, judge, 0, Terminal(), None)
    protocol = session.protocol = source.protocol = Tagged(session.engine, 100)
    with tempfile.TemporaryDirectory() as folder:
        labels = {"subject": "01", "session": None, "task": "natural"}
        session.recorder = Recorder(Path(folder), labels, source.layout, judge, protocol.events)
        session.run()
        assert accuracy_in(protocol.result()[0]) == workflows_accuracy(Path(folder))


@pytest.fixture
def observer(monkeypatch):
    """Posts the tags in the list, each once the replay has passed its second."""
    tags, servers, serve, pull = [], [], launch._serve, replay.Replay.pull

    def watched(source):
        yield from pull(source)
        if tags and source._sent >= tags[0][0] * SFREQ:
            url = f"{servers[-1].urls[0]}tag/{tags.pop(0)[1]}"
            assert support.status_of(url, "POST", {OWN_HEADER: "1"}) == 204

    monkeypatch.setattr(launch, "_serve", lambda *own: servers.append(serve(*own)) or servers[-1])
    monkeypatch.setattr(replay.Replay, "pull", watched)
    monkeypatch.setattr(replay, "_CHUNK_SECONDS", 1.3)  # so that tags fall within windows
    return tags


def test_several_sessions_give_the_papers_three_tables(capsys, observer):
    random, live, by_eyes = np.random.default_rng(0), {}, {}
    for subject, session in [("01", "01"), ("01", "02"), ("02", "01")]:
        for protocol, task in [("cued", "instructed"), ("tagged", "natural")]:
            if protocol == "tagged":
                observer += [(31, "open"), (58, "closed"), (91, "unknown"), (99, "open")]
            signal = theta(*OBEDIENT * random.lognormal(0, 0.3, len(OBEDIENT)))
            said = sit(capsys, protocol, signal, "--subject", subject)
            live[subject, session, task] = accuracy_in(said)
            counts = np.array(re.findall(r"(\d+) of (\d+) with", said), int)
            by_eyes[task] = by_eyes.get(task, 0) + counts
    assert len(set(live.values())) > 3

    config = yaml.safe_load(vigilance(capsys, "configure", "bids").out)
    lab = config["datasets"]["bids"]
    lab["studies"] = {"theta_threshold": lab["studies"]["theta_threshold"]}
    names = ("session_accuracy", "first_confusion", "second_confusion")
    tables = [f"results/report/bids/theta_threshold/{name}.tsv" for name in names]
    run_workflow(Path.cwd(), config | {"datasets": {"bids": lab}}, "--", *tables)

    accuracy, *confusions = map(read_tsv, tables)
    assert live == {
        (row.subject, row.session, row.condition): (round(row.accuracy * row.windows), row.windows)
        for row in accuracy.itertuples()
    }
    for table, (task, counts) in zip(confusions, by_eyes.items(), strict=True):
        matrix = table["windows"].to_numpy().reshape(2, 2)
        assert set(table["condition"]) == {task}
        np.testing.assert_array_equal(np.c_[matrix.diagonal(), matrix.sum(axis=1)], counts)
