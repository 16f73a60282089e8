"""Play a recording through a real LSL outlet, and read it back through an inlet."""

import time
import uuid
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
from mne_lsl.lsl import StreamInfo, StreamOutlet, local_clock, resolve_streams

from vigilance.errors import InputError
from vigilance.io.devices import checks
from vigilance.io.devices.channels import SIGNAL_TYPES
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.gaps import annotated, cuts, pieces
from vigilance.live import lsl
from vigilance.live.layout import BAD, layout_of
from vigilance.preprocessing.gaps import mark_gaps

NAME = "vigilance-replay"
_TICK_SECONDS = 0.02
_CHUNK_SECONDS = 5  # at most; far less than the inlet holds
_PATIENCE_SECONDS = 30


class Replay:
    """Each chunk is sent only once the last has arrived, so no speed loses a sample."""

    def __init__(
        self,
        file: Path,
        options: ReadOptions,
        speed: float,
        epoch: float,
        warn: Callable[[str], None],
    ) -> None:
        """`epoch` is the length in seconds in which the workflow drops what is marked bad."""
        reading = read_device_file(file, options)
        if not reading.eeg_channels:
            raise InputError(
                f"{file}: holds no EEG channel. `vigilance inspect` shows what it has."
            )
        for warning in reading.warnings:
            warn(f"{file}: {warning}")
        raw = reading.raw.pick([k for k in SIGNAL_TYPES if k in reading.raw.get_channel_types()])
        source = f"{NAME}-{uuid.uuid4().hex}"
        self._outlet = StreamOutlet(_description(raw, source))
        self._samples = _playable(raw, epoch)
        if not (found := resolve_streams(_PATIENCE_SECONDS, source_id=source)):
            raise _blocked()
        self._inlet, info = lsl.open_inlet(found[0])
        self.layout = replace(layout_of(info, ReadOptions(), warn), name=f"replay of {file.name}")
        self._speed, self._sent, self._began, self.ended = speed, 0, 0.0, False

    def pull(self) -> Iterator[np.ndarray]:
        sfreq, first = self.layout.sfreq, self._sent
        self._began = self._began or local_clock()
        most = min(round(_CHUNK_SECONDS * sfreq), len(self._samples) - first)
        if self._due() < most:
            time.sleep(_TICK_SECONDS)
        if count := int(min(self._due(), most)):
            stamps = self._began + np.arange(first, first + count) / sfreq
            if count == 1:
                self._outlet.push_sample(self._samples[first], stamps[0])
            else:
                self._outlet.push_chunk(self._samples[first : first + count], stamps)
            self._sent += count
            yield from self._received(count)
        self.ended = self._sent == len(self._samples)

    def close(self) -> None:
        del self._inlet, self._outlet

    def _due(self) -> float:
        return (local_clock() - self._began) * self._speed * self.layout.sfreq - self._sent

    def _received(self, count: int) -> Iterator[np.ndarray]:
        """The inlet keeps a buffer for each size that it is asked for, so there is only one."""
        size, pieces, waited = round(_CHUNK_SECONDS * self.layout.sfreq), [], 0
        while count:
            samples, stamps = self._inlet.pull_chunk(0.0, size)
            pieces.append(self.layout.signal(np.asarray(samples)))
            if count := count - len(stamps):
                time.sleep(0.001)
                if (waited := waited + 1) > 1000 * _PATIENCE_SECONDS:
                    raise _blocked()
        yield np.hstack(pieces)


def _blocked() -> InputError:
    return InputError(
        "the replay cannot reach its own LSL stream. Check that no firewall blocks the ports "
        "16571 to 16604 on 127.0.0.1."
    )


def _description(raw: mne.io.BaseRaw, source: str) -> StreamInfo:
    info = StreamInfo(NAME, "EEG", len(raw.ch_names), raw.info["sfreq"], "float32", source)
    channels = info.desc.append_child("channels")
    for name, kind in zip(raw.ch_names, raw.get_channel_types(), strict=True):
        channel = channels.append_child("channel")
        fields = {"label": name, "type": kind.upper(), "unit": "microvolts"}
        for field, text in (fields | ({"status": BAD} if _only_marked(raw, name) else {})).items():
            channel.append_child_value(field, text)
    return info


def _only_marked(raw: mne.io.BaseRaw, name: str) -> bool:
    """Bad though its signal does not show it, as without contact. What shows is found live."""
    if name not in raw.info["bads"]:
        return False
    channel = raw.get_data([raw.ch_names.index(name)])[0]
    return not checks.fault_of(channel, checks.typical_amplitude(channel, raw.info["sfreq"]))


def _playable(raw: mne.io.BaseRaw, epoch: float) -> np.ndarray:
    """Time × channel in µV. The gaps, and the epochs that the workflow would drop, are NaN."""
    samples = np.empty((raw.n_times, len(raw.ch_names)), np.float32)
    for column in range(samples.shape[1]):
        samples[:, column] = raw.get_data([column])[0] * 1e6
    marked = annotated(raw, "bad")
    if marked.any():
        samples[marked] = np.nan
        mark_gaps(raw)
        length = max(round(epoch * raw.info["sfreq"]), 1)
        for start, stop in pieces(raw):
            for index in np.unique(np.flatnonzero(marked[start:stop]) // length):
                samples[start:stop][index * length : (index + 1) * length] = np.nan
    # A cut has no samples of its own, so it is played as one that is missing.
    return np.insert(samples, at, np.nan, axis=0) if len(at := cuts(raw)) else samples
