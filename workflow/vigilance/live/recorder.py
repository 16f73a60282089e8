"""Keep a live signal as a BIDS recording that is whole at every moment.

BrainVision's header does not state a length, so samples are simply appended. Once a second, they
are forced to disk and the sidecars are replaced.
"""

import os
import threading
from collections.abc import Callable, Mapping
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd

from vigilance.errors import InputError, one_line
from vigilance.importing import tree
from vigilance.importing.registers import check_fits, signals_in, stage_registers, strangers_in
from vigilance.importing.sources import recording_named
from vigilance.io.atomic import write_json, write_text
from vigilance.io.gaps import GAP, runs
from vigilance.io.tsv import defuse, write_tsv
from vigilance.live.engine import Decision
from vigilance.live.judge import Judge
from vigilance.live.layout import Layout
from vigilance.recording import Recording, entities_of

SAVE_SECONDS = 1.0
MONITORING = "monitoring"
_BLOCK = 4096


def next_recording(root: Path, labels: Mapping[str, str | None]) -> Recording:
    """A free name. The workflow takes one baseline for a session, so each sitting gets its own."""
    if root.exists() and not root.is_dir():
        raise InputError(f"{root}: is a file. Give --record a folder.")
    named = recording_named(labels)
    own, person = dict(named.labels), root / f"sub-{named.subject}"
    if not own["session"] and not signals_in(person / "eeg"):
        own["session"] = _free([path.name.removeprefix("ses-") for path in person.glob("ses-*")])
    files = map(entities_of, (file.name for file in (root / Recording.of(**own).folder).glob("*")))
    taken = [other.get("run", "") for other in files if other.get("task") == own["task"]]
    recording = Recording.of(**own | {"run": _free(taken)})
    try:
        check_fits(root, recording)
    except InputError as error:
        raise InputError(f"--record: {error}") from None
    return recording


def _free(labels: list[str]) -> str:
    highest = max((int(label) for label in labels if label.isdecimal()), default=0)
    return f"{highest + 1:02}"


class Recorder:
    """Nothing is written until there is a sample. A gap is filled only once signal follows it."""

    def __init__(
        self,
        root: Path,
        labels: Mapping[str, str | None],
        layout: Layout,
        judge: Judge,
        events: Callable[[int], list[tuple[int, int, str]]] | None = None,
    ) -> None:
        """`events` gives those of so many samples, in place of the baseline and the monitoring."""
        self._events = events or self._monitoring
        self.file: Path | None = None
        self._root, self._labels, self._layout = root, labels, layout
        self._rows, self._judge = layout.rows(judge.channels), judge
        self._written, self._waiting = 0, 0
        self._last = np.zeros((len(layout.names), 1), np.float32)
        self._gaps: list[list[int]] = []
        self._baseline: list[list[int]] = []
        self._lock, self._closed = threading.Lock(), threading.Event()
        self._saver = threading.Thread(target=self._keep_saving, daemon=True)
        self._failure: OSError | None = None
        self.warnings = strangers_in(root)
        try:
            with tree.opened(root), tree.scratch_tree(root):  # fail now, and not after the start
                pass
        except (InputError, OSError):
            raise InputError(f"{root}: cannot be written. Give --record another folder.") from None

    def add_signal(self, signal: np.ndarray) -> None:
        if self._failure:
            raise self._failure
        if not len(heard := np.flatnonzero(~np.isnan(signal).all(axis=0))):
            self._waiting += signal.shape[1]
            return
        for done in range(0, self._waiting, _BLOCK):
            self._append(self._layout.missing(min(self._waiting - done, _BLOCK)))
        self._append(signal[:, : heard[-1] + 1])
        self._waiting = signal.shape[1] - int(heard[-1]) - 1

    def add(self, decision: Decision) -> None:
        if decision.in_baseline:
            span = (round(t * self._layout.sfreq) for t in (decision.start, decision.time))
            with self._lock:
                _extend(self._baseline, *span)

    def close(self) -> None:
        self._closed.set()
        if self.file:
            self._saver.join()
            with self._samples:
                self._save()

    def _append(self, signal: np.ndarray) -> None:
        """Files hold no NaN: a channel keeps its last value, and a gap is an event."""
        values = np.hstack([self._last, signal.astype(np.float32)])
        known = np.where(np.isnan(values), 0, np.arange(values.shape[1]))
        values = np.take_along_axis(values, np.maximum.accumulate(known, axis=1), axis=1)[:, 1:]
        content, first = values.T.astype("<f4").tobytes(), self._written
        if self.file:
            self._samples.write(content)
            self._samples.flush()
        with self._lock:
            self._last, self._written = values[:, -1:], first + values.shape[1]
            for start, stop in runs(np.isnan(signal[self._rows]).any(axis=0)):
                _extend(self._gaps, first + start, first + stop)
        if not self.file:
            self._create(content)

    def _create(self, content: bytes) -> None:
        root = self._root
        with tree.opened(root), tree.scratch_tree(root) as scratch:
            self._recording = recording = next_recording(root, self._labels)
            stem = scratch / recording.stem
            _write_headers(stem, self._layout)
            Path(f"{stem}_eeg.eeg").write_bytes(content)
            self._write_sidecars(stem)
            amended = stage_registers(scratch, root, recording, "vigilance monitor")
            main = Path(f"{recording.stem}_eeg.vhdr")
            tree.place(scratch, root, tree.Staged(main, amended=amended), overwrite=False)
        self._samples = (root / main).with_suffix(".eeg").open("ab")
        self.file = root / main
        self._saver.start()

    def _keep_saving(self) -> None:
        try:
            while not self._closed.wait(SAVE_SECONDS):
                self._save()
        except OSError as error:
            self._failure = error

    def _save(self) -> None:
        os.fsync(self._samples.fileno())
        self._write_sidecars(self._root / self._recording.stem)

    def _monitoring(self, end: int) -> list[tuple[int, int, str]]:
        name = self._judge.baseline_name
        spans = [(start, stop, name) for start, stop in self._baseline if name]
        begun = self._baseline[-1][1] if self._baseline else 0
        if not self._judge.windows_to_go and begun < end:
            spans.append((begun, end, MONITORING))
        return spans

    def _write_sidecars(self, stem: Path) -> None:
        layout = self._layout
        with self._lock:
            end = self._written
            spans = [(start, stop, GAP) for start, stop in self._gaps] + self._events(end)
        rows = [(a / layout.sfreq, (b - a) / layout.sfreq, kind) for a, b, kind in sorted(spans)]
        events = pd.DataFrame(rows, columns=["onset", "duration", "trial_type"])
        write_tsv(events, f"{stem}_events.tsv")
        counts = {
            f"{k.upper()}ChannelCount": layout.types.count(k) for k in sorted({*layout.types})
        }
        unknown = ("EEGReference", "PowerLineFrequency", "SoftwareFilters")
        sidecar = {
            "TaskName": self._recording.labels["task"],
            "SamplingFrequency": layout.sfreq,
            "RecordingDuration": (end - 1) / layout.sfreq,
            "RecordingType": "continuous",
        }
        write_json(sidecar | counts | dict.fromkeys(unknown, "n/a"), f"{stem}_eeg.json")


def _extend(spans: list[list[int]], start: int, stop: int) -> None:
    if spans and start <= spans[-1][1]:
        spans[-1][1] = stop
    else:
        spans.append([start, stop])


def _write_headers(stem: Path, layout: Layout) -> None:
    """As in an import, no name of a stream or device, and no date, goes into the tree."""
    names = [str(defuse(one_line(name).replace('"', "'"))) for name in layout.names]
    common = ["", "[Common Infos]", "Codepage=UTF-8", f"DataFile={stem.name}_eeg.eeg"]
    escaped = (name.replace(",", r"\1") for name in names)
    header = [
        "Brain Vision Data Exchange Header File Version 1.0",
        *common,
        f"MarkerFile={stem.name}_eeg.vmrk",
        "DataFormat=BINARY",
        "DataOrientation=MULTIPLEXED",
        f"NumberOfChannels={len(names)}",
        f"SamplingInterval={1e6 / layout.sfreq!r}",
        "\n[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n\n[Channel Infos]",
        *(f"Ch{number}={name},,1,µV" for number, name in zip(count(1), escaped)),
    ]
    markers = ["Brain Vision Data Exchange Marker File, Version 1.0", *common, "\n[Marker Infos]"]
    channels = ["name\ttype\tunits\tstatus"] + [
        f"{name}\t{kind.upper()}\tµV\t{'bad' if own in layout.bad else 'good'}"
        for name, own, kind in zip(names, layout.names, layout.types, strict=True)
    ]
    for suffix, lines in {
        "eeg.vhdr": header,
        "eeg.vmrk": markers,
        "channels.tsv": channels,
    }.items():
        write_text("\n".join(lines) + "\n", f"{stem}_{suffix}")
