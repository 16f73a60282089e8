"""Fit ICA, and score each component as an eye or a muscle artefact."""

import mne
import numpy as np
import xarray as xr
from scipy import signal, special

from vigilance.features.spectra import mean_density
from vigilance.preprocessing.channels import eeg_names, positions
from vigilance.preprocessing.gaps import GAP, annotated
from vigilance.preprocessing.ica import FOREHEAD

HIGHPASS_HZ = 1.0
FIT_RATE_HZ = 125.0  # ICA treats samples one by one, so more of them only cost time
MIN_RANK = 5
SAMPLES_PER_WEIGHT = 5  # n components have n² weights
_RANK_TOLERANCE = 1e-9  # of the largest variance; rounding to float32 leaves far less
_LEFT_RIGHT = (("F9", "F10"), ("F7", "F8"), ("AF7", "AF8"))
_NEAR_EYES = {*FOREHEAD, *(name for pair in _LEFT_RIGHT for name in pair)}


def fit_ica(raw: mne.io.BaseRaw, max_components: int, rng: np.random.Generator) -> xr.Dataset:
    """Changes `raw`. Where ICA is meaningless there are no components, and `skipped` says why."""
    good = [name for name in eeg_names(raw) if name not in raw.info["bads"]]
    raw.filter(HIGHPASS_HZ, None, picks="all", skip_by_annotation=GAP, verbose="error")
    valid = ~annotated(raw, "bad")
    step = max(int(raw.info["sfreq"] // FIT_RATE_HZ), 1)
    fitted = np.flatnonzero(valid)[::step]
    data = raw.get_data(good)[:, fitted] if good else np.empty((0, 0))
    rank = data_rank(data)
    count = min(rank, max_components, int(np.sqrt(data.shape[1] / SAMPLES_PER_WEIGHT)))
    if rank < MIN_RANK:
        return _skipped(f"its good channels hold {rank} independent signals; it needs {MIN_RANK}")
    if count < min(MIN_RANK, max_components):
        return _skipped("the recording is too short")

    info = mne.pick_info(raw.info, [raw.ch_names.index(name) for name in good])
    mixing, unmixing, converged = _picard(data, info, count, rng)
    sources = unmixing @ raw.get_data(good)
    frequencies, density = mean_density(sources, raw.info["sfreq"], valid, seconds=1)
    placed, slow = positions(raw.info), _is_slow(frequencies, density)
    return xr.Dataset(
        {
            "mixing": (("channel", "component"), mixing),
            "unmixing": (("component", "channel"), unmixing),
            "position": (
                ("channel", "axis"),
                [placed.get(n, [np.nan] * 3) for n in good],
                {"units": "m"},
            ),
            "variance_share": (
                "component",
                (mixing**2).sum(0) * (unmixing @ data).var(1) / data.var(1).sum(),
            ),
            "eye_score": ("component", _eye_scores(raw, sources, mixing, good, valid) * slow),
            "muscle_score": (
                "component",
                _muscle_scores(frequencies, density, raw.info["lowpass"]) * ~slow,
            ),
        },
        {"channel": good, "component": np.arange(count)},
        {"skipped": "", "rank": rank, "converged": int(converged)},
    )


def data_rank(data: np.ndarray) -> int:
    """Measured, since a reference, an interpolation or an earlier ICA each lower it."""
    if min(data.shape) < 2:
        return min(data.shape)
    variances = np.linalg.eigvalsh(np.cov(data))
    return int((variances > _RANK_TOLERANCE * variances.max()).sum())


def _skipped(reason: str) -> xr.Dataset:
    return xr.Dataset(coords={"component": np.arange(0)}, attrs={"skipped": reason})


def _picard(
    data: np.ndarray, info: mne.Info, count: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, bool]:
    """The mixing and unmixing matrices in the data's own unit, and whether the fit converged."""
    ica = mne.preprocessing.ICA(
        count, method="picard", random_state=int(rng.integers(2**31)), max_iter=500
    )
    ica.fit(mne.io.RawArray(data, info, verbose="error"), verbose="error")
    unmixing = ica.unmixing_matrix_ @ ica.pca_components_[:count] / ica.pre_whitener_.T
    return ica.pre_whitener_ * ica.get_components(), unmixing, ica.n_iter_ < ica.max_iter


def _eye_scores(
    raw: mne.io.BaseRaw, sources: np.ndarray, mixing: np.ndarray, good: list[str], valid: np.ndarray
) -> np.ndarray:
    """Each source's highest correlation, below 10 Hz, with a signal of the eyes.

    That is an EOG channel, or else the forehead and its left-right difference. Brain activity
    reaches the forehead as well, so there a component must also peak beside the eyes.
    """
    eog = mne.pick_types(raw.info, eog=True)
    references = list(raw.get_data(eog)) if len(eog) else _eye_proxies(raw, good)
    references = [reference for reference in references if reference[valid].std() > 0]
    if not references:
        return np.full(len(sources), np.nan)
    lowpass = signal.butter(4, min(10, raw.info["sfreq"] / 4), fs=raw.info["sfreq"], output="sos")
    slow = np.empty((len(sources) + len(references), valid.sum()))
    for row, course in enumerate([*sources, *references]):  # one by one, to save memory
        slow[row] = signal.sosfiltfilt(lowpass, course)[valid]
    scores = np.abs(np.corrcoef(slow)[: len(sources), len(sources) :]).max(axis=1)
    if len(eog):
        return scores
    return scores * [good[peak] in _NEAR_EYES for peak in np.abs(mixing).argmax(axis=0)]


def _eye_proxies(raw: mne.io.BaseRaw, good: list[str]) -> list[np.ndarray]:
    forehead = [name for name in FOREHEAD if name in good][:2]
    pairs = [list(pair) for pair in _LEFT_RIGHT if set(pair) <= set(good)][:1]
    proxies = [raw.get_data(forehead).mean(axis=0)] if forehead else []
    return proxies + [np.subtract(*raw.get_data(pair)) for pair in pairs]


def _is_slow(frequencies: np.ndarray, density: np.ndarray) -> np.ndarray:
    """The eyes put most of their power below 5 Hz; theta, alpha and muscles do not."""
    return density[:, frequencies <= 5].sum(axis=1) > density[:, frequencies <= 30].sum(axis=1) / 2


def _muscle_scores(frequencies: np.ndarray, density: np.ndarray, lowpass: float) -> np.ndarray:
    """The brain's power falls from 7 to 45 Hz and a muscle's does not.

    The log-log slope becomes a score of 0.5 at -0.5 and of 0.88 at 0: the spectral criterion of
    MNE's `find_bads_muscle`, which needs no electrode positions.
    """
    band = (frequencies >= 7) & (frequencies <= min(45, lowpass))
    if band.sum() < 10 or not np.isfinite(density).all():
        return np.full(len(density), np.nan)
    slopes = np.polyfit(np.log10(frequencies[band]), np.log10(density[:, band]).T, 1)[0]
    return special.expit((slopes + 0.5) / 0.25)
