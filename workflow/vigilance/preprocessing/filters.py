"""Filters and resampling, zero-phase or forward only. Each returns its reach.

The reach is how many seconds to either side one raw sample spreads. Held-out splits add it to the
gap between training and test data. Forward only, the gain is the same, and a sample spreads twice
the reach into the future and not at all into the past, which calls for the same gap.
"""

from collections.abc import Callable, Iterator
from functools import partial

import mne
import numpy as np
from scipy import signal

from vigilance.errors import InputError
from vigilance.io.gaps import GAP, pieces, sample_after
from vigilance.project import Settings

CHEBYSHEV_RIPPLE_DB = 0.5
NOTCH_QUALITY = 30.0
_RESAMPLING_REACH_SAMPLES = 10  # at the lower of the two rates, in SciPy's polyphase design
_KAISER_BETA = 5.0  # of the same design
_IIR_TYPES = {"butterworth": "butter", "chebyshev": "cheby1"}


def check_frequencies(
    raw: mne.io.BaseRaw, settings: Settings, where: object, stage: str = "preprocess"
) -> None:
    for key in ("highpass", "lowpass", "notch"):
        if settings.get(key) and settings[key] >= raw.info["sfreq"] / 2:
            raise InputError(
                f"{where}: {stage}.{key} is {settings[key]:g} Hz, but a recording at "
                f"{raw.info['sfreq']:g} Hz ends at half that rate. Lower it, or set it to null."
            )


def band_pass(raw: mne.io.BaseRaw, settings: Settings) -> float:
    low, high, sfreq = settings["highpass"], settings["lowpass"], raw.info["sfreq"]
    if low is None and high is None:
        return 0.0
    forward_only = settings.get("forward_only", False)
    if settings["filter_type"] == "fir" and forward_only:
        taps = mne.filter.create_filter(None, sfreq, low, high, phase="minimum", verbose="error")
        _run_forward(raw, partial(_convolved, taps))
        return len(taps) / 2 / sfreq
    if settings["filter_type"] == "fir":
        raw.filter(low, high, picks="all", skip_by_annotation=GAP, verbose="error")
        return len(mne.filter.create_filter(None, sfreq, low, high, verbose="error")) / 2 / sfreq
    sos = signal.iirfilter(
        settings["filter_order"],
        [low, high] if low and high else low or high,
        rp=CHEBYSHEV_RIPPLE_DB,
        btype="bandpass" if low and high else "highpass" if low else "lowpass",
        ftype=_IIR_TYPES[settings["filter_type"]],
        fs=sfreq,
        output="sos",
    )
    return _apply_iir(raw, sos, low, high, forward_only)


def notch(raw: mne.io.BaseRaw, frequency: float | None, forward_only: bool = False) -> float:
    """Remove the mains frequency and its harmonics."""
    if frequency is None:
        return 0.0
    sfreq = raw.info["sfreq"]
    harmonics = np.arange(frequency, sfreq / 2, frequency)
    sos = np.vstack([signal.tf2sos(*signal.iirnotch(f, NOTCH_QUALITY, sfreq)) for f in harmonics])
    return _apply_iir(raw, sos, None, None, forward_only)


def resample(raw: mne.io.BaseRaw, sfreq: float | None, forward_only: bool = False) -> float:
    if sfreq is None or sfreq == raw.info["sfreq"]:
        return 0.0
    lower = min(sfreq, raw.info["sfreq"])
    beside_breaks = list(_resampled_edges(raw, sfreq))
    raw.resample(sfreq, method="polyphase", verbose="error")
    for first, values in beside_breaks:
        raw[:, first : first + values.shape[1]] = values
    _align_cuts(raw)
    reach = _RESAMPLING_REACH_SAMPLES / lower
    if forward_only:  # one more, since the new samples' times are rounded
        _delay(raw, int(np.ceil(reach * sfreq)) + 1)
        return reach + 1 / sfreq
    return reach


def _align_cuts(raw: mne.io.BaseRaw) -> None:
    """Put each on a sample, so that MNE's filters round it to the same one as everything else."""
    marks, sfreq = raw.annotations, raw.info["sfreq"]
    for i in np.flatnonzero((marks.description == GAP) & (marks.duration == 0)):
        first = sample_after(marks.onset[i] - raw.first_time, sfreq)
        marks.onset[i] = raw.first_time + first / sfreq


def _resampled_edges(raw: mne.io.BaseRaw, sfreq: float) -> Iterator[tuple[int, np.ndarray]]:
    """The new samples that would draw on both sides of a break, each from its own side alone.

    Resampling piece by piece would round each length, and move the samples off their markers.
    """
    old, new = np.array(pieces(raw)), pieces(raw, sfreq)
    if len(old) < 2:
        return
    step = raw.n_times / max(round(raw.n_times * (sfreq / raw.info["sfreq"])), 1)
    count = int(np.ceil(_RESAMPLING_REACH_SAMPLES * max(1 / step, 1))) + 2
    for start, stop in new:
        own = np.argmax(np.minimum(old[:, 1], stop * step) - np.maximum(old[:, 0], start * step))
        edges = [(start, min(start + count, stop))] if own > 0 else []
        edges += [(max(stop - count, start), stop)] if own < len(old) - 1 else []
        for first, last in edges:
            yield first, _interpolated(raw, np.arange(first, last) * step, step, *old[own])


def _interpolated(
    raw: mne.io.BaseRaw, at: np.ndarray, step: float, start: int, stop: int
) -> np.ndarray:
    """The resampling filter's values between samples, of a piece that is mirrored at its ends."""
    width = max(step, 1)
    reach = _RESAMPLING_REACH_SAMPLES * width
    taps = np.arange(int(at[0] - reach) - 1, int(at[-1] + reach) + 2)
    distance = np.subtract.outer(taps, at)
    window = np.i0(_KAISER_BETA * np.sqrt(np.maximum(1 - (distance / reach) ** 2, 0)))
    weights = np.sinc(distance / width) * window * (np.abs(distance) <= reach)
    period = max(2 * (stop - start - 1), 1)
    folded = (taps - start) % period
    rows = start + np.minimum(folded, period - folded)
    near = raw.get_data(start=int(rows.min()), stop=int(rows.max()) + 1)
    return near[:, rows - rows.min()] @ (weights / weights.sum(axis=0))


def _delay(raw: mne.io.BaseRaw, samples: int) -> None:
    """The markers stay, so each sample now draws on earlier ones alone. Gaps end later."""
    raw.apply_function(
        lambda channel: np.pad(channel, (samples, 0))[: len(channel)], "all", verbose="error"
    )
    marks, sfreq = raw.annotations, raw.info["sfreq"]
    longest = raw.first_time + raw.n_times / sfreq - marks.onset
    gaps = marks.description == GAP
    covered = np.maximum(np.round(marks.duration * sfreq), marks.duration > 0)
    marks.duration[gaps] = np.minimum((covered + samples) / sfreq, longest)[gaps]


def _run_forward(raw: mne.io.BaseRaw, apply: Callable[[np.ndarray], np.ndarray]) -> None:
    """MNE would pad each piece with its own mirror image, which is its future."""
    unbroken = pieces(raw)

    def filtered(channel: np.ndarray) -> np.ndarray:
        for start, stop in unbroken:
            channel[start:stop] = apply(channel[start:stop])
        return channel

    raw.apply_function(filtered, picks="all", verbose="error")


def _convolved(taps: np.ndarray, piece: np.ndarray) -> np.ndarray:
    """As if the signal had stood at its first value for ever."""
    return signal.oaconvolve(piece - piece[0], taps)[: len(piece)] + piece[0] * taps.sum()


def _twice_forward(sos: np.ndarray, piece: np.ndarray) -> np.ndarray:
    """Twice, for the gain of a run forwards and backwards."""
    both = np.vstack([sos, sos])
    return signal.sosfilt(both, piece, zi=signal.sosfilt_zi(both) * piece[0])[0]


def _apply_iir(
    raw: mne.io.BaseRaw, sos: np.ndarray, low: float | None, high: float | None, forward_only: bool
) -> float:
    """An IIR filter never quite ends: its reach is where its ringing falls to a thousandth."""
    slowest_pole = np.abs(signal.sos2zpk(sos)[1]).max()
    ringing = int(np.ceil(np.log(1e-3) / np.log(max(slowest_pole, 1e-3))))
    if forward_only:
        _run_forward(raw, partial(_twice_forward, sos))
        return ringing / raw.info["sfreq"]
    raw.filter(
        low,
        high,
        picks="all",
        method="iir",
        iir_params={"sos": sos, "padlen": ringing},
        skip_by_annotation=GAP,
        verbose="error",
    )
    return ringing / raw.info["sfreq"]
