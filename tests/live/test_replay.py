from contextlib import closing

import numpy as np
import pytest

from tests.live.support import saved, theta
from tests.support import breaks
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions
from vigilance.live import lsl
from vigilance.live.replay import Replay, _playable


def replay_of(file):
    return closing(Replay(file, ReadOptions(), 10**6, 1, print))


def played(*replays):
    """Each one's samples, pulled in turns."""
    pieces = {replay: [] for replay in replays}
    while running := [replay for replay in replays if not replay.ended]:
        for replay in running:
            pieces[replay] += replay.pull()
    return [np.hstack(own) for own in pieces.values()]


@pytest.mark.parametrize(
    "name",
    [
        "devices/emotivpro.edf",
        "devices/labrecorder.xdf",
        "devices/openbci_v5.txt",
    ],
)
def test_every_sample_of_a_devices_file_arrives(mirror, name):
    with replay_of(mirror / name) as replay:
        (signal,) = played(replay)
    expected = read_device_file(mirror / name).raw.get_data(replay.layout.names) * 1e6
    np.testing.assert_allclose(signal, expected, rtol=1e-6)


def test_two_replays_at_once_do_not_mix(tmp_path):
    signals = theta(*[1] * 200), theta(*[4] * 300)
    with (
        replay_of(saved(tmp_path / "a_raw.fif", signals[0])) as first,
        replay_of(saved(tmp_path / "b_raw.fif", signals[1])) as second,
    ):
        for received, sent in zip(played(first, second), signals, strict=True):
            np.testing.assert_allclose(received, sent, atol=1e-4)


def test_a_replay_keeps_to_this_machine_whatever_the_users_settings(tmp_path, monkeypatch):
    (file := tmp_path / "lab.cfg").write_text("[multicast]\nResolveScope = global\n")
    with monkeypatch.context() as patch:  # only the text is made; liblsl does not see it
        patch.setenv("LSLAPICFG", str(file))
        texts = [lsl.settings(machine_only=True)]
        assert "ResolveScope = global" in lsl.settings(machine_only=False)
        patch.delenv("LSLAPICFG")
        texts.append(lsl.settings(machine_only=True))
    for text in texts:
        assert ("ResolveScope = machine" in text, "global" in text) == (True, False)
        assert "IPv6 = disable" in text


def test_a_cut_is_played_as_a_missing_sample_and_costs_none(tmp_path):
    raw = read_device_file(breaks.eeglab(tmp_path / "a.set")).raw
    expected = np.insert(breaks.SIGNAL.T, breaks.CUT, np.nan, axis=0)
    np.testing.assert_allclose(_playable(raw, 1), expected, atol=1e-3)
