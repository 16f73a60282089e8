"""ICLabel's probabilities for the components of a fit. Needs the extra `iclabel`."""

import math
import warnings
from collections.abc import Sequence
from importlib.metadata import version

import mne
import numpy as np
import xarray as xr

from vigilance.io.gaps import GAP, annotated, runs

CLASSES = ("brain", "muscle", "eye", "heart", "line_noise", "channel_noise", "other")  # its order
BAND_HZ = (1.0, 100.0)  # of the signals that the network learnt from
MIN_POSITIONS = 10
COARSE_BELOW = 19  # the channels of the 10-20 system
MIN_SECONDS, MAX_SECONDS, PIECE_SECONDS = 10, 600, 30


def labelled(fit: xr.Dataset, raws: Sequence[mne.io.BaseRaw]) -> xr.Dataset:
    """The fit with `iclabel`, component × class, and a note on what differs from its training.

    Where ICLabel cannot run, the probabilities are NaN and the note says why.
    """
    if fit.attrs["skipped"]:
        return fit
    placed = fit.isel(channel=np.isfinite(fit["position"].values).all(axis=1))
    sources, spread = _sources(fit, raws)
    sfreq, count = raws[0].info["sfreq"], placed.sizes["channel"]
    obstacle = ""
    if count < MIN_POSITIONS:
        obstacle = f"it needs {MIN_POSITIONS} good channels with a position, and there are {count}"
    elif sources.shape[1] < MIN_SECONDS * sfreq:
        obstacle = f"it needs {MIN_SECONDS} s of usable signal"
    if obstacle:
        values = np.full((fit.sizes["component"], len(CLASSES)), np.nan)
        note = f"ICLabel did not run: {obstacle}. The eye and muscle scores decided alone."
    else:
        values, note = _probabilities(placed, sources, spread, sfreq), _differences(raws, count)
    table = xr.DataArray(values, {"component": fit["component"], "kind": list(CLASSES)})
    return fit.assign(iclabel=table).assign_attrs(iclabel_note=note)


def _sources(fit: xr.Dataset, raws: Sequence[mne.io.BaseRaw]) -> tuple[np.ndarray, float]:
    """Evenly spread pieces of the components' courses, and the SD of the average-referenced EEG."""
    names, parts, variances = fit["channel"].values.tolist(), [], []
    for raw in raws:
        sfreq = raw.info["sfreq"]
        length = round(PIECE_SECONDS * sfreq)
        pieces = [
            slice(first, min(first + length, stop))
            for start, stop in runs(~annotated(raw, "bad"))
            for first in range(start, stop, length)
        ]
        step = math.ceil(sum(p.stop - p.start for p in pieces) / sfreq * len(raws) / MAX_SECONDS)
        band = raw.copy().pick(names).load_data(verbose="error")
        lowpass = BAND_HZ[1] if sfreq > 2 * BAND_HZ[1] else None
        band.filter(BAND_HZ[0], lowpass, skip_by_annotation=GAP, verbose="error")
        for piece in pieces[:: step or 1]:
            eeg = band.get_data(names, piece.start, piece.stop)
            parts.append(fit["unmixing"].values @ eeg)
            variances.append(eeg.var(axis=0))
    return np.hstack(parts), float(np.sqrt(np.concatenate(variances).mean()))


def _probabilities(fit: xr.Dataset, sources: np.ndarray, spread: float, sfreq: float) -> np.ndarray:
    from mne_icalabel.iclabel import get_iclabel_features, run_iclabel

    names = fit["channel"].values.tolist()
    info = mne.create_info(names, sfreq, "eeg")
    places = dict(zip(names, fit["position"].values, strict=True))
    info.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"))
    # A change of reference leaves a component's course as it is, and only shifts its map.
    maps = fit["mixing"].values - fit["mixing"].values.mean(axis=0)
    # mne-icalabel inverts the maps, which needs more channels than components: so a few at a time.
    batches = np.array_split(np.arange(len(sources)), math.ceil(2 * len(sources) / len(names)))
    features = []
    for batch in batches:
        raw = mne.io.RawArray(maps[:, batch] @ sources[batch], info, verbose="error")
        with warnings.catch_warnings(), mne.use_log_level("error"):
            warnings.filterwarnings("ignore", "The provided")  # `_differences` tells the user
            features.append(get_iclabel_features(raw, _as_mne(maps[:, batch] / spread, info)))
    joined = (np.concatenate(kind, axis=-1) for kind in zip(*features, strict=True))
    # The last digits depend on how many threads ONNX finds.
    return np.round(run_iclabel(*joined, backend="onnx").astype(float), 4)


def _as_mne(maps: np.ndarray, info: mne.Info) -> mne.preprocessing.ICA:
    """As much of a fitted ICA as mne-icalabel reads. MNE's maps are in units of the EEG's SD."""
    count = maps.shape[1]
    ica = mne.preprocessing.ICA(method="picard", fit_params={"ortho": False, "extended": True})
    ica.current_fit, ica.ch_names, ica.n_components_ = "raw", info["ch_names"], count
    ica.unmixing_matrix_, ica.pca_explained_variance_ = np.eye(count), np.ones(count)
    ica.pca_components_ = np.linalg.pinv(maps)
    return ica


def _differences(raws: Sequence[mne.io.BaseRaw], positions: int) -> str:
    low = max(raw.info["highpass"] for raw in raws)
    high = min(raw.info["lowpass"] for raw in raws)
    sentences = [f"ICLabel (mne-icalabel {version('mne-icalabel')}) labelled the components."]
    if low > BAND_HZ[0] or high < BAND_HZ[1]:
        sentences.append(
            f"It learnt from signals of 1 to 100 Hz, and this one spans {max(low, BAND_HZ[0]):g} "
            f"to {min(high, BAND_HZ[1]):g} Hz, so it may miss muscle and line noise."
        )
    if positions < COARSE_BELOW:
        sentences.append(f"Maps from {positions} channels are coarse, so check its labels by eye.")
    return " ".join(sentences)
