"""Zero-phase filters and resampling. Each returns its reach.

The reach is how many seconds to either side one raw sample spreads. Held-out splits add it to the
gap between training and test data.
"""

import mne
import numpy as np
from scipy import signal

from vigilance.errors import InputError
from vigilance.preprocessing.gaps import GAP
from vigilance.project import Settings

CHEBYSHEV_RIPPLE_DB = 0.5
NOTCH_QUALITY = 30.0
_RESAMPLING_REACH_SAMPLES = 10  # at the lower of the two rates, in SciPy's polyphase design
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
    return _apply_iir(raw, sos, low, high)


def notch(raw: mne.io.BaseRaw, frequency: float | None) -> float:
    """Remove the mains frequency and its harmonics."""
    if frequency is None:
        return 0.0
    sfreq = raw.info["sfreq"]
    harmonics = np.arange(frequency, sfreq / 2, frequency)
    sos = np.vstack([signal.tf2sos(*signal.iirnotch(f, NOTCH_QUALITY, sfreq)) for f in harmonics])
    return _apply_iir(raw, sos, None, None)


def resample(raw: mne.io.BaseRaw, sfreq: float | None) -> float:
    if sfreq is None or sfreq == raw.info["sfreq"]:
        return 0.0
    lower = min(sfreq, raw.info["sfreq"])
    raw.resample(sfreq, method="polyphase", verbose="error")
    return _RESAMPLING_REACH_SAMPLES / lower


def _apply_iir(
    raw: mne.io.BaseRaw, sos: np.ndarray, low: float | None, high: float | None
) -> float:
    """An IIR filter never quite ends: its reach is where its ringing falls to a thousandth."""
    slowest_pole = np.abs(signal.sos2zpk(sos)[1]).max()
    ringing = int(np.ceil(np.log(1e-3) / np.log(max(slowest_pole, 1e-3))))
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
