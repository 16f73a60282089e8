"""From a file's rows to a recording on its true timeline. Every format goes through this."""

from collections import defaultdict
from pathlib import Path

import mne
import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.channel_names import ASK_FOR_MONTAGE, has_ribbon_labels
from vigilance.io.devices import checks, limits
from vigilance.io.devices.channels import SIGNAL_TYPES, VOLTS, kind_of, label_channels, volts_per
from vigilance.io.devices.headed import HeadedSamples, headed
from vigilance.io.devices.reading import Reading, ReadOptions
from vigilance.io.devices.samples import Marker, Samples
from vigilance.io.devices.screening import screen
from vigilance.io.devices.timeline import (
    fit_clock,
    is_a_few_bursts,
    lost_by_counter,
    mend_times,
    positions_at,
)
from vigilance.io.devices.timestamps import start_of
from vigilance.io.events import Event
from vigilance.io.gaps import GAP, as_break, runs, sample_after

SPIKE = "BAD_spike"
BRIDGED_SECONDS = 0.02  # a line across so short a loss harms less than a break in every window
DRIFT_WORTH_A_WARNING = 0.005
_LARGEST_NUMBER = 1e12  # past this, it is damage in any unit


@np.errstate(all="ignore")  # huge and infinite numbers end up as gaps or as an error
def assemble(
    samples: Samples, options: ReadOptions, path: Path, as_stored: bool = False
) -> Reading:
    """`as_stored` keeps every channel and offset, and marks nothing bad that the file does not."""
    samples = headed(samples)
    if samples.data.shape[1] < 2:
        raise InputError(f"{path}: holds fewer than two samples. Export it again.")
    screen(samples, options)  # it finds counters, and drops rows whose time is damaged
    sfreq, lost, restarts = _timing(samples, options, path)
    volts = _unit(samples, options, path)
    names, types, damaged = _choose_channels(samples, volts, options, path, as_stored)
    eeg = [i for i, kind in enumerate(types) if kind == "eeg"]
    if not any(i not in damaged or np.isfinite(samples.data[i]).any() for i in eeg):
        raise InputError(f"{path}: its EEG channels hold no numbers. Export it again.")
    if as_stored:
        empty = [i for i in damaged if i in eeg and np.isnan(samples.data[i]).mean() > 0.5]
        bad, spikes = [names[i] for i in sorted({*samples.bad, *empty})], np.zeros(0, int)
    else:
        bad, spikes = _judge(samples, names, eeg, sfreq, float(np.median(volts)), path)
        if not samples.keep_offset:
            samples.warnings += checks.remove_offsets(samples.data)

    positions = _positions(lost, restarts, sfreq, len(names), path)
    events = _gaps(samples, eeg, damaged, positions, restarts, sfreq)
    markers = [as_break(e, options.breaks) for e in _markers(samples, positions, sfreq, as_stored)]
    events += _with_cuts(markers, samples, positions, sfreq)
    events += [Event(position / sfreq, 1 / sfreq, SPIKE) for position in positions[spikes]]

    info = mne.Info({**mne.create_info(names, sfreq, types), **samples.passband, "bads": bad})
    # A FIF file holds the signal over this gain, so it decides how the preprocessed one is rounded.
    for i, gain in samples.gains.items() if as_stored else []:
        info["chs"][i]["cal"] = gain
    # Unlike a RawArray, this lets go of the samples once a step has replaced them.
    raw = mne.io.BaseRaw(info, _bridged(samples.data, positions, damaged), verbose="error")
    places = {names[i]: place for i, place in samples.places.items() if i in eeg}
    if places := {name: at for name, at in places.items() if np.isfinite(at).all() and at.any()}:
        montage = mne.channels.make_dig_montage(places, coord_frame="head")
        raw.set_montage(montage, on_missing="ignore", verbose="error")
    if events:
        raw.set_annotations(mne.Annotations(*zip(*events, strict=True)), verbose="error")
    start = start_of(samples.times, samples.start)
    return Reading(samples.format, raw, samples.warnings, start, samples.columns)


def stored_values(samples: HeadedSamples, path: Path) -> tuple[np.ndarray, float]:
    """The file's own numbers on the time line that `assemble` gives them, and their rate."""
    sfreq, lost, restarts = _timing(samples, ReadOptions(), path)
    positions = _positions(lost, restarts, sfreq, len(samples.names), path)
    values = np.full((len(samples.names), positions[-1] + 1), np.nan)
    values[:, positions] = samples.data * np.reshape(1 / samples.scaled, (-1, 1))
    return values, sfreq


def _positions(
    lost: np.ndarray, restarts: np.ndarray, sfreq: float, n_channels: int, path: Path
) -> np.ndarray:
    """Where each row lies on the time line, in samples."""
    if lost.sum() / sfreq > limits.MAX_GAP_HOURS * 3600:
        raise InputError(
            f"{path}: its timestamps skip more than {limits.MAX_GAP_HOURS} hours. "
            "Split the file at the jump."
        )
    limits.check_values(path, n_channels, len(lost) + lost.sum())
    # A step back of the clock leaves a gap of one sample, so that no window spans it.
    lost[restarts] = np.maximum(lost[restarts], 1)
    rows = np.arange(len(lost))
    return rows + np.cumsum(lost).astype(int) if lost.any() else rows


def _timing(
    samples: HeadedSamples, options: ReadOptions, path: Path
) -> tuple[float, np.ndarray, np.ndarray]:
    """The rate, the samples lost before each row, and the rows at which the clock steps back."""
    low, high = limits.SFREQ_RANGE
    if options.sfreq is not None and not low <= options.sfreq <= high:
        raise InputError(f"--sfreq is {options.sfreq:g}. Give a rate from {low:g} to {high:g} Hz.")
    stated = [options.sfreq] if options.sfreq else [rate for rate in samples.rates if rate > 0]
    lost = _paused(samples)
    if samples.counter is not None:
        lost = np.maximum(lost, lost_by_counter(samples.counter))
    has_times = samples.times is not None
    samples.times = None if samples.times is None else mend_times(samples.times)
    clock = None if samples.times is None else fit_clock(samples.times, lost)

    if clock and stated and samples.times is not None and is_a_few_bursts(samples.times):
        sfreq, restarts = stated[0], clock.restarts
    elif clock:
        sfreq, restarts = clock.nominal_rate(stated), clock.restarts
        lost += np.round(clock.delays * sfreq)
        if stated and sfreq not in stated:
            samples.warnings.append(
                f"The rate should be {stated[0]:g} Hz, but the timestamps say {sfreq:g} Hz, "
                "which was used."
            )
        elif abs(clock.rate / sfreq - 1) > DRIFT_WORTH_A_WARNING + clock.doubt:
            samples.warnings.append(
                f"By its timestamps the device ran at {clock.rate:.1f} Hz. Its nominal {sfreq:g} "
                "Hz was used, and markers stay with their samples."
            )
    elif len(stated) == 1:
        sfreq, restarts = stated[0], np.zeros(0, int)
        if has_times:
            samples.warnings.append("The timestamps do not advance, so they can show no gaps.")
    else:
        raise InputError(
            f"{path}: no timestamps give its sampling rate. State it in Hz with --sfreq."
        )
    if not low <= sfreq <= high:
        raise InputError(
            f"{path}: has {sfreq:.3g} samples a second, and EEG needs {low:g} to {high:g}. "
            + samples.low_rate_advice
        )
    if samples.tables_count_rows:
        paused = _paused(samples)
        if skipped := int((lost - paused).sum()):
            samples.warnings.append(f"Lost samples, which events.tsv does not count: {skipped}.")
        rows = np.flatnonzero((lost - paused) / sfreq > BRIDGED_SECONDS)
        samples.markers += [Marker(row, GAP) for row in (*rows, *restarts)]
        return sfreq, paused, restarts[:0]
    return sfreq, lost, restarts


def _paused(samples: HeadedSamples) -> np.ndarray:
    """The samples that the file's own pauses leave out before each row."""
    paused = np.zeros(samples.data.shape[1])
    for row, missing in samples.pauses.items():
        paused[row : row + 1] = missing
    return paused


def _unit(samples: Samples, options: ReadOptions, path: Path) -> np.ndarray:
    """Volts per unit of the data, for each channel."""
    volts = samples.volts if options.unit is None else volts_per(options.unit)
    if volts is None:
        problem = "does not say its unit" if options.unit is None else f"--unit is '{options.unit}'"
        raise InputError(f"{path}: {problem}. Give --unit as one of {listing(VOLTS)}.")
    samples.fixed_unit &= options.unit is None
    return np.broadcast_to(volts, len(samples.names))


def _choose_channels(
    samples: HeadedSamples, volts: np.ndarray, options: ReadOptions, path: Path, keep_all: bool
) -> tuple[list[str], list[str], list[int]]:
    """Leave EEG, EOG, ECG and EMG in `samples`, in volts.

    Returns their names and types, and which of them have samples that are no numbers.
    """
    types = samples.types or [kind_of(name) for name in samples.names]
    names, types = label_channels(samples.names, types, options.channels, path)
    if "eeg" not in types:
        raise InputError(
            f"{path}: none of its channels ({listing(names, 20)}) is EEG. "
            + ("Correct its channels.tsv." if keep_all else "Check that it is the right file.")
        )
    if not options.channels and not all(samples.names):
        samples.warnings.append(
            "The file has no channel labels, so its channels were numbered. Studies need "
            "electrode names: give them in the file's order with --channels."
        )
    if not keep_all and has_ribbon_labels(names):
        samples.warnings.append(ASK_FOR_MONTAGE)
    kept = [i for i, kind in enumerate(types) if keep_all or kind in SIGNAL_TYPES]
    data = np.asarray(samples.data if len(kept) == len(names) else samples.data[kept], float)
    scaled, damaged = np.broadcast_to(samples.scaled, len(names)), []
    for row, (channel, i) in enumerate(zip(data, kept, strict=True)):
        largest = _LARGEST_NUMBER * scaled[i]
        if not channel @ channel < largest**2:  # one quick pass clears a sound channel
            channel[~(np.abs(channel) < largest)] = np.nan
            damaged.append(row)
        if volts[i] != scaled[i]:
            channel *= volts[i] / scaled[i]
    samples.data = data
    samples.bad = {kept.index(i): why for i, why in samples.bad.items() if i in kept}
    samples.places = {kept.index(i): place for i, place in samples.places.items() if i in kept}
    return [names[i] for i in kept], [types[i] for i in kept], damaged


def _judge(
    samples: Samples, names: list[str], eeg: list[int], sfreq: float, volts: float, path: Path
) -> tuple[list[str], np.ndarray]:
    """The bad channels, and the rows with a spike."""
    amplitudes = {i: checks.typical_amplitude(samples.data[i], sfreq) for i in eeg}
    samples.warnings += checks.check_unit([*amplitudes.values()], volts, samples.fixed_unit, path)
    by_fault, spikes = defaultdict(list), [np.zeros(0, int)]
    for i, amplitude in amplitudes.items():
        if fault := samples.bad.get(i) or checks.fault_of(samples.data[i], amplitude):
            by_fault[fault].append(names[i])
        else:
            spikes.append(checks.spike_rows(samples.data[i], amplitude))
    samples.warnings += [f"Marked bad, {why}: {listing(bad)}." for why, bad in by_fault.items()]
    rows = np.unique(np.concatenate(spikes))
    if len(rows):
        samples.warnings.append(f"Single huge spikes, marked {SPIKE}: {len(rows)}.")
    return [name for name in names if any(name in bad for bad in by_fault.values())], rows


def _gaps(
    samples: HeadedSamples,
    eeg: list[int],
    damaged: list[int],
    positions: np.ndarray,
    restarts: np.ndarray,
    sfreq: float,
) -> list[Event]:
    empty = np.zeros(len(positions), bool)
    masks = [np.isnan(samples.data[i]) for i in eeg if i in damaged]
    usable = [mask for mask in masks if mask.mean() <= 0.5]
    for mask in usable if usable or len(masks) < len(eeg) else masks:
        empty |= mask  # a channel that is mostly empty is bad, and costs the others nothing
    missing = np.ones(positions[-1] + 1, bool)
    missing[positions] = empty if samples.lost is None else empty | samples.lost
    always = np.zeros_like(missing)
    always[positions[empty]] = always[positions[restarts] - 1] = True
    always[positions[[row for row in samples.pauses if row < len(positions)]] - 1] = True

    gaps, bridged = [], 0
    for start, stop in runs(missing):
        if (stop - start) / sfreq > BRIDGED_SECONDS or always[start:stop].any():
            gaps.append(Event(start / sfreq, (stop - start) / sfreq, GAP))
        else:
            bridged += stop - start
    if gaps:
        lengths = [gap.duration for gap in gaps]
        samples.warnings.append(
            f"Gaps without signal, marked {GAP}: {len(gaps)}, of {sum(lengths):.2f} s in all "
            f"and {max(lengths):.2f} s at most."
        )
    if len(restarts):
        samples.warnings.append(f"Steps back of the timestamps, marked as gaps: {len(restarts)}.")
    if bridged:
        samples.warnings.append(
            f"Lost samples filled in, {BRIDGED_SECONDS * 1000:g} ms or less at a time: {bridged}."
        )
    return gaps


def _with_cuts(
    events: list[Event], samples: Samples, positions: np.ndarray, sfreq: float
) -> list[Event]:
    """Each cut lies once on the first sample after it."""
    found = {event for event in events if event.name == GAP and not event.duration}
    after = {sample_after(event.onset, sfreq) for event in found}
    cuts = [Event(row / sfreq, 0.0, GAP) for row in sorted(after) if 0 < row <= positions[-1]]
    if cuts:
        times = listing([f"{cut.onset:.6g}" for cut in cuts], 10)
        samples.warnings.append(f"Breaks without length, marked {GAP}: at {times} s.")
    return [event for event in events if event not in found] + cuts


def _markers(
    samples: HeadedSamples, positions: np.ndarray, sfreq: float, as_stored: bool
) -> list[Event]:
    def seconds(row: float) -> float:
        whole = min(max(int(row), 0), len(positions) - 1)
        return float(positions[whole] + row - whole) / sfreq

    last = len(positions) - 1
    if len(samples.markers) > max(last / 4, 100):
        samples.markers = [marker for marker in samples.markers if marker.name == GAP]
        samples.warnings.append(
            "What looked like markers changes as fast as a signal, and was left out. "
            "In a table, name the right column with --marker-column."
        )
    events = [
        Event(onset, 0.0 if end is None else max(seconds(end) - onset, 0.0), name)
        for row, name, end in samples.markers
        for onset in [seconds(min(row, last))]
    ]
    if samples.timed_markers:
        times = positions / sfreq if samples.times is None else samples.times
        first, final = times.min() - 1 / sfreq, times.max() + 1 / sfreq
        inside = [e for e in samples.timed_markers if first - e.duration <= e.onset <= final]
        spans = np.array([(e.onset, e.onset + e.duration) for e in inside]).reshape(-1, 2)
        if samples.times is not None:
            spans = positions_at(spans, times, positions) / sfreq
        elif samples.markers_count_rows and samples.counter is not None:
            counted = np.arange(len(positions)) + np.cumsum(_paused(samples))
            rows = np.searchsorted(counted[1:], spans * sfreq + 0.25)
            spans += (positions - counted)[rows] / sfreq
        events += [
            Event(start, stop - start, event.name)
            for event, (start, stop) in zip(inside, spans.clip(0), strict=True)
        ]
        if outside := len(samples.timed_markers) - len(inside):
            samples.warnings.append(f"Markers left out, as they lie outside the signal: {outside}.")
    if as_stored:  # a config names them as they are spelled
        return [event for event in events if event.name]
    named = [
        event._replace(name=" ".join(event.name.replace("\0", " ").split())) for event in events
    ]
    return [event for event in named if event.name]


def _bridged(data: np.ndarray, positions: np.ndarray, damaged: list[int]) -> np.ndarray:
    """The rows at their positions, with a line across whatever is missing: files hold no NaN."""
    length = positions[-1] + 1
    whole = data if length == data.shape[1] else np.empty((len(data), length))
    for i in damaged if whole is data else range(len(data)):
        channel, target = data[i], whole[i]
        known = ~np.isnan(channel)
        if not known.any():
            target[:] = 0
        elif whole is not data or not known.all():
            target[:] = np.interp(np.arange(length), positions[known], channel[known])
    return whole
