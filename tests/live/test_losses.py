import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.live import support
from tests.live.support import SFREQ, outlet, send, stream_info, until
from tests.support.device_files import signal
from vigilance.io.bids_index import find_recordings
from vigilance.io.bids_read import read_recording
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.gaps import GAP, annotated, runs
from vigilance.live import lsl
from vigilance.live.layout import layout_of
from vigilance.live.losses import Losses
from vigilance.live.recorder import Recorder
from vigilance.live.source import LiveSource

ROWS = np.arange(1000)
EMOTIV = ["Counter", "Interpolate", "AF7"]
FILLER = np.isin(ROWS, [50, 90, 91, *range(300, 400)])
SENT = np.delete(ROWS, [200, *range(600, 610)])
STREAM = np.array([ROWS % 128, FILLER, signal(1, len(ROWS))[0]])[:, SENT]
GAPS = [(300, 400), (600, 610)]  # the brief losses are bridged


@given(cuts=st.lists(st.integers(1, len(SENT) - 1), unique=True))
def test_filler_and_skips_are_lost_however_the_stream_is_cut(cuts):
    losses = Losses(layout_of(stream_info(EMOTIV), ReadOptions(), print))
    chunks = np.split(np.arange(len(SENT)), sorted(cuts))
    pieces, stamps = zip(*(losses.mark(STREAM.T[c], SENT[c] / SFREQ) for c in chunks), strict=True)
    assert runs(np.isnan(np.hstack(pieces)[0])) == GAPS
    np.testing.assert_allclose(np.hstack(stamps), ROWS / SFREQ)


def received(source):
    pieces = []
    until(lambda: pieces.extend(source.pull()) or sum(p.shape[1] for p in pieces) >= len(ROWS))
    source.close()
    return np.hstack(pieces)


def test_the_recorder_marks_them_as_gaps(tmp_path):
    sender = outlet(EMOTIV)
    source = LiveSource(support.found(sender)[0], ReadOptions(), print)
    send(sender, STREAM)
    judge = support.theta_engine(source.layout).judge
    recorder = Recorder(tmp_path, {"subject": "01", "task": "drive"}, source.layout, judge)
    recorder.add_signal(received(source))
    recorder.close()
    raw, _ = read_recording(find_recordings(tmp_path)[0])
    assert (raw.ch_names, runs(annotated(raw, GAP))) == (["AF7"], GAPS)


@pytest.mark.parametrize("labels", [["", "", ""], ["n", "x", "AF7"]])
def test_counters_and_clocks_are_known_by_the_first_samples(monkeypatch, labels):
    sender, said, open_inlet = outlet(labels), [], lsl.open_inlet

    def open_and_send(stream):
        opened = open_inlet(stream)
        send(sender, np.array([STREAM[0], SENT / SFREQ, STREAM[2]]))
        return opened

    monkeypatch.setattr(lsl, "open_inlet", open_and_send)
    source = LiveSource(support.found(sender)[0], ReadOptions(channels=["Fz"]), said.append)
    assert (source.layout.names, "(counter)" in said[0], "(clock)" in said[0]) == (["Fz"], 1, 1)
    assert runs(np.isnan(received(source)[0])) == GAPS[1:]
