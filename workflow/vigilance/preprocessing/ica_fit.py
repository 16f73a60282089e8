"""Fit ICA, and score each component as an eye or a muscle artefact."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import mne
import numpy as np
import xarray as xr
from scipy import signal, special

from vigilance.io.gaps import GAP, annotated, cuts, pieces
from vigilance.preprocessing.channels import eeg_names, positions
from vigilance.preprocessing.ica import FOREHEAD
from vigilance.preprocessing.ica_file import skipped
from vigilance.preprocessing.tanh_density import Tanh
from vigilance.signals.spectra import mean_density

HIGHPASS_HZ = 1.0
FIT_RATE_HZ = 125.0  # ICA treats samples one by one, so more of them only cost time
MAX_SESSION_SAMPLES = 300_000  # of several recordings together: 40 minutes at that rate
MIN_RANK = 5
SAMPLES_PER_WEIGHT = 5  # n components have n² weights
_RANK_TOLERANCE = 1e-9  # of the largest variance; rounding to float32 leaves far less
_PADDING = 15  # SciPy's own for the low-pass, but it refuses a recording that is shorter
_CHUNK = 100_000  # samples that are copied at a time
_LEFT_RIGHT = (("F9", "F10"), ("F7", "F8"), ("AF7", "AF8"))
_NEAR_EYES = {*FOREHEAD, *(name for pair in _LEFT_RIGHT for name in pair)}


class _Activity(NamedTuple):
    """What the components do in one recording, in a form that adds up over recordings."""

    samples: int
    frequencies: np.ndarray
    density: np.ndarray
    scatter: np.ndarray  # sums of products below 10 Hz: the sources, then the eyes' signals


def fit_ica(raw: mne.io.BaseRaw, max_components: int, rng: np.random.Generator) -> xr.Dataset:
    """Changes `raw`. Where ICA is meaningless there are no components, and `skipped` says why."""
    return fit_together([raw], max_components, rng)


def fit_together(
    raws: Sequence[mne.io.BaseRaw],
    max_components: int,
    rng: np.random.Generator,
    infomax: bool = False,
) -> xr.Dataset:
    """One fit, and one score for each component, for recordings with equal channels and rates.

    A lone recording is changed. Of several, which need not be loaded, one at a time is copied into
    memory: once for the sample to fit, and once to score the components.
    """
    first, step = raws[0], _fitting_step(raws)
    lone = _high_passed(first) if len(raws) == 1 else None

    def prepared(raw: mne.io.BaseRaw) -> mne.io.BaseRaw:
        return _high_passed(raw.copy()) if lone is None else lone

    good = [name for name in eeg_names(first) if name not in first.info["bads"]]
    data = np.concatenate([_sample(prepared(raw), good, step) for raw in raws]).T
    rank = data_rank(data)
    count = min(rank, max_components, int(np.sqrt(data.shape[1] / SAMPLES_PER_WEIGHT)))
    if rank < MIN_RANK:
        return skipped(f"its good channels hold {rank} independent signals; it needs {MIN_RANK}")
    if count < min(MIN_RANK, max_components):
        return skipped("the recording is too short")

    info = mne.pick_info(first.info, [first.ch_names.index(name) for name in good])
    mixing, unmixing, converged = _picard(data, info, count, rng, infomax)
    eog = [first.ch_names[pick] for pick in mne.pick_types(first.info, eog=True)]
    scored = [raw for raw in raws if not annotated(raw, "bad").all()]
    parts = [_activity(prepared(raw), unmixing, good, eog) for raw in scored]
    frequencies, density = parts[0].frequencies, _pooled_density(parts)
    placed, slow = positions(first.info), _is_slow(frequencies, density)
    eye_scores = _eye_scores(np.sum([part.scatter for part in parts], axis=0), count)
    if not eog:  # brain activity reaches the forehead too, so a component must peak by the eyes
        eye_scores *= [good[peak] in _NEAR_EYES for peak in np.abs(mixing).argmax(axis=0)]
    lowpass = min(raw.info["lowpass"] for raw in raws)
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
            "eye_score": ("component", eye_scores * slow),
            "muscle_score": ("component", _muscle_scores(frequencies, density, lowpass) * ~slow),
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


def _high_passed(raw: mne.io.BaseRaw) -> mne.io.BaseRaw:
    raw.load_data(verbose="error")
    return raw.filter(HIGHPASS_HZ, None, picks="all", skip_by_annotation=GAP, verbose="error")


def _fitting_step(raws: Sequence[mne.io.BaseRaw]) -> int:
    """Every so many samples are fitted."""
    step = max(int(raws[0].info["sfreq"] // FIT_RATE_HZ), 1)
    total = sum(int((~annotated(raw, "bad")).sum()) for raw in raws)
    return step if len(raws) == 1 else max(step, math.ceil(total / MAX_SESSION_SAMPLES))


def _sample(raw: mne.io.BaseRaw, good: list[str], step: int) -> np.ndarray:
    """Time × channel."""
    fitted = np.flatnonzero(~annotated(raw, "bad"))[::step]
    sample = np.empty((len(fitted), len(good)))
    for column, name in enumerate(good):
        sample[:, column] = raw.get_data([name])[0, fitted]
    return sample


def _picard(
    data: np.ndarray, info: mne.Info, count: int, rng: np.random.Generator, infomax: bool
) -> tuple[np.ndarray, np.ndarray, bool]:
    """The mixing and unmixing matrices in the data's own unit, and whether the fit converged."""
    seed, density = int(rng.integers(2**31)), {"fun": Tanh(), "check_fun": False}
    ica = mne.preprocessing.ICA(
        count, method="picard", random_state=seed, max_iter=500, fit_params=density
    )
    if infomax:  # extended Infomax, which ICLabel learnt from
        ica.fit_params |= {"ortho": False, "extended": True, "fun": "tanh"}
    ica.fit(mne.io.RawArray(data, info, verbose="error"), verbose="error")
    unmixing = ica.unmixing_matrix_ @ ica.pca_components_[:count] / ica.pre_whitener_.T
    return ica.pre_whitener_ * ica.get_components(), unmixing, ica.n_iter_ < ica.max_iter


def _activity(
    raw: mne.io.BaseRaw, unmixing: np.ndarray, good: list[str], eog: list[str]
) -> _Activity:
    """The eyes' signals are the EOG, or else the forehead and its left-right difference."""
    sfreq, valid, count = raw.info["sfreq"], ~annotated(raw, "bad"), len(unmixing)
    references = list(raw.get_data(eog)) if eog else _eye_proxies(raw, good)
    courses = np.empty((count + len(references), raw.n_times))
    for start in range(0, raw.n_times, _CHUNK):
        stop = min(start + _CHUNK, raw.n_times)
        courses[:count, start:stop] = unmixing @ raw.get_data(good, start, stop)
    courses[count:] = np.reshape(references, (-1, raw.n_times))
    frequencies, density = mean_density(courses[:count], sfreq, valid, 1, cuts=cuts(raw))
    lowpass = signal.butter(4, min(10, sfreq / 4), fs=sfreq, output="sos")
    # A few stray samples in the padding that ends a file are no piece of their own.
    breaks = np.unique([own for own in pieces(raw) if own[1] - own[0] >= sfreq])[1:-1]
    for course in courses:  # in place, to save memory
        slow = np.concatenate(
            [
                signal.sosfiltfilt(lowpass, part, padlen=min(_PADDING, len(part) - 1))
                for part in np.split(course, breaks)
            ]
        )
        course[:] = (slow - slow[valid].mean()) * valid * (course[valid].std() > 0)
    return _Activity(int(valid.sum()), frequencies, density, courses @ courses.T)


def _pooled_density(parts: Sequence[_Activity]) -> np.ndarray:
    """A recording without one unbroken second has no spectrum."""
    known = [part for part in parts if np.isfinite(part.density).all()] or parts
    return np.average([p.density for p in known], axis=0, weights=[p.samples for p in known])


def _eye_scores(scatter: np.ndarray, count: int) -> np.ndarray:
    """Each source's highest correlation with a signal of the eyes."""
    norms = np.sqrt(np.diag(scatter))
    live = count + np.flatnonzero(norms[count:])
    if not len(live):
        return np.full(count, np.nan)
    return np.abs(scatter[:count, live] / np.outer(norms[:count], norms[live])).max(axis=1)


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
