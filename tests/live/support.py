"""Signals, outlets and monitors for the tests."""

import os
import re
import subprocess
import sys
import time
import uuid
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from itertools import cycle
from urllib.parse import urlsplit

import mne
import numpy as np
import pandas as pd
from mne_lsl.lsl import StreamInfo, StreamOutlet

from tests.support.bids import validate
from tests.support.recordings import epochs_of, study_settings
from vigilance.features.windows import pool
from vigilance.io.bids_index import find_recordings
from vigilance.io.bids_read import read_recording
from vigilance.live import lsl
from vigilance.live.engine import Engine
from vigilance.live.judge import ThetaJudge
from vigilance.live.layout import Layout
from vigilance.project import WORKFLOW
from vigilance.studies.survey import paper_settings
from vigilance.studies.theta_threshold.baseline import against_baseline, scored
from vigilance.studies.theta_threshold.features import extract

SFREQ = 128
MUSE = ["TP9", "AF7", "AF8", "TP10", "Right AUX"]
PATIENCE = 120
COUNT_TONES = """
window.played = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (when) {
  played.push(this.frequency.value);
  start.call(this, when);
};"""


def theta(*powers, channels=1):
    """A 5 s window for each power of a 6 Hz sine, in noise. Channel × time in µV."""
    amplitude = 20 * np.repeat(np.sqrt(powers), 5 * SFREQ)
    sine = amplitude * np.sin(2 * np.pi * 6 * np.arange(len(amplitude)) / SFREQ)
    return sine + np.random.default_rng(0).normal(0, 1, (channels, len(sine)))


def saved(path, signal, names=("AF7",), marks=None):
    info = mne.create_info(list(names), SFREQ, "eeg")
    raw = mne.io.RawArray(signal * 1e-6, info, verbose="error")
    raw.set_annotations(marks).save(path, verbose="error")
    return path


def layout(names=("AF7",), sfreq=SFREQ):
    count = len(names)
    return Layout("test", sfreq, list(names), ["eeg"] * count, [*range(count)], [1.0] * count)


def theta_engine(own=None):
    own = own or layout()
    return Engine(ThetaJudge(paper_settings("theta_threshold"), own, ["AF7"]), own)


def decisions(engine, signal, sizes=(1000,)):
    rows, first, turns = [], 0, cycle(sizes)
    while first < signal.shape[1]:
        rows += engine.push(signal[:, first : first + (size := next(turns))])
        first += size
    return pd.DataFrame(map(vars, rows))


def unique(name):
    return f"{name}-{uuid.uuid4().hex[:12]}"


def stream_info(
    labels=MUSE, name=None, sfreq=SFREQ, unit="microvolts", kind="EEG", source=None, dtype="float32"
):
    name = name or unique("test")
    info = StreamInfo(name, kind, len(labels), sfreq, dtype, source or name)
    channels = info.desc.append_child("channels")
    for label in filter(None, labels):
        channel = channels.append_child("channel")
        for field, text in {"label": label, "unit": unit, "type": "EEG"}.items():
            channel.append_child_value(field, text)
    return info


def outlet(*arguments, **options):
    return StreamOutlet(stream_info(*arguments, **options))


def send(target, signal, first=0):
    """With the timestamps of the samples from `first` on."""
    stamps = 1000 + (first + np.arange(signal.shape[1])) / target.sfreq
    target.push_chunk(np.ascontiguousarray(signal.T, target.dtype), stamps)


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result


def found(*outlets):
    """What a search gives for these, however many searches it takes on a busy machine."""
    names = {own.name for own in outlets}

    def every_one():
        streams = [stream for stream in lsl.search() if stream.name in names]
        return streams if len(streams) == len(outlets) else None

    return until(every_one)


def status_of(url, method="GET", headers=None):
    parts = urlsplit(url)
    with closing(HTTPConnection(parts.netloc, timeout=PATIENCE)) as connection:
        connection.request(method, f"{parts.path}?{parts.query}", headers=headers or {})
        return connection.getresponse().status


def workflows_accuracy(root):
    """The rightly judged and all scored windows of a tree's one recording, by the study's code."""
    raw, _ = read_recording(find_recordings(root)[0])
    settings = study_settings("theta_threshold", model={"closed_state": "eyes_closed"})
    states = {name: {"trial_type": name} for name in ("eyes_closed", "eyes_open")}
    epochs, _ = epochs_of(raw, states, settings=settings)
    features = extract(epochs, 5, [4, 8], blinks=False)
    windows = scored(against_baseline(pool([features]), settings["model"])[0])
    return ((windows["ratio"] > 1.1) == windows["vigilant"]).sum(), len(windows)


def accuracy_in(text):
    """The same two counts, from what the monitor says."""
    if "There is no accuracy" in text:
        return 0, 0
    share, right, count = re.search(r"Accuracy (\S+) %:\s(\d+) of (\d+) windows", text).groups()
    assert share == f"{100 * int(right) / int(count):.1f}"
    return int(right), int(count)


def read_log(path):
    return pd.read_csv(path, sep="\t")


def states_in(path):
    lines = path.read_text().split("\n")[1:-1] if path.exists() else []
    return [line.split("\t")[3] for line in lines]


def assert_recorded(root, log):
    """The tree is valid, and holds the signal of every window that was judged."""
    validate(root)
    raw, notes = read_recording(find_recordings(root)[0])
    assert not notes
    assert {"eyes_closed", "monitoring"} <= set(raw.annotations.description)
    assert raw.n_times >= read_log(log).dropna()["time"].max() * SFREQ - 0.5
    return raw


@contextmanager
def monitor_process(folder, *arguments):
    """The process and its page's address. What it says goes to `folder`/said.txt."""
    said = folder / "said.txt"
    command = [sys.executable, "-m", "vigilance", "monitor", "--port", "0", *map(str, arguments)]
    env = os.environ | {"PYTHONPATH": str(WORKFLOW)}
    with said.open("w") as file:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=file, env=env)
    try:
        page = until(lambda: re.search(r"Page: (\S+)\n", said.read_text()) or process.poll())
        assert process.poll() is None, said.read_text()
        yield process, page[1]
    finally:
        process.kill()
        process.wait()
