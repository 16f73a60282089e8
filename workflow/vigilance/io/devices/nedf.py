"""Neuroelectrics' NEDF (Enobio, Starstim): an XML header, then blocks of five samples."""

from datetime import UTC, datetime
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
from defusedxml import ElementTree

from vigilance.errors import InputError
from vigilance.io.devices import limits
from vigilance.io.devices.pauses import whole_rows
from vigilance.io.devices.samples import Samples, markers_from_codes

_HEADER_BYTES = 10240
_ROWS_PER_BLOCK = 5
_MICROVOLTS = 2.4e6 / (6 * (2**23 - 1))  # per step of the converter
_LOST = 255


def read(path: Path) -> Samples:
    file = np.memmap(path, "u1", "r")
    header = ElementTree.fromstring(bytes(file[:_HEADER_BYTES]).partition(b"\0")[0])
    if header.findtext("AdditionalChannelStatus", "OFF") != "OFF":
        raise InputError(f"{path}: has an additional channel of unknown layout. Export it as EDF.")
    names = [label.text or "" for label in header.findall("EEGSettings/EEGMontage/*")]
    if len(names) != _whole(header, "EEGSettings/TotalNumberOfChannels") or not names:
        raise ValueError("its header does not name each EEG channel")
    warnings: list[str] = []
    rows = _rows(file[_HEADER_BYTES:], header, len(names), path, warnings)
    high, middle, low = rows["eeg"].T
    data = (high.astype(np.int8) * 65536.0 + middle * 256.0 + low) * _MICROVOLTS
    sfreq = float(_whole(header, "EEGSettings/EEGSamplingRate"))
    samples = Samples("nedf", names, np.ascontiguousarray(data), 1e-6, [sfreq], warnings=warnings)
    # For a lost packet the recorder repeats the last sample, and marks it.
    repeated = np.r_[False, (data[:, 1:] == data[:, :-1]).all(axis=0)]
    samples.lost = repeated & (rows["trigger"] == _LOST)
    samples.markers = markers_from_codes(np.where(samples.lost, 0, rows["trigger"]))
    if (lost := _whole(header, "EEGSettings/NumberOfPacketsLost")) and not samples.lost.any():
        warnings.append(f"Packets lost by its header, at places that are not marked: {lost}.")
    if milliseconds := _whole(header, "StepDetails/StartDate_firstEEGTimestamp"):
        samples.start = datetime.fromtimestamp(milliseconds / 1000, UTC)
    return samples


def _whole(header: Element, field: str) -> int:
    return int(header.findtext(field) or 0)


def _rows(
    body: np.ndarray, header: Element, channels: int, path: Path, warnings: list[str]
) -> np.ndarray:
    """Without the accelerometer's sample that opens each block. The last block may be short."""
    currents = 0 if header.find("STIMSettings") is None else 2 * channels
    trigger = ">i4" if header.findtext("NEDFversion") else "u1"
    row = np.dtype(
        [("eeg", "u1", (channels, 3)), ("currents", "u1", (currents, 3)), ("trigger", trigger)]
    )
    motion = 2 * _whole(header, "NumberOfChannelsOfAccelerometer")
    block = motion + _ROWS_PER_BLOCK * row.itemsize
    blocks = len(body) // block
    limits.check_values(path, channels, blocks * _ROWS_PER_BLOCK)
    whole = body[: blocks * block].reshape(blocks, block)[:, motion:]
    kept = np.concatenate([whole.ravel(), body[blocks * block + motion :]])
    stated = _whole(header, "EEGSettings/NumberOfRecordsOfEEG")
    return np.frombuffer(kept, row, whole_rows(stated, len(kept) // row.itemsize, warnings))
