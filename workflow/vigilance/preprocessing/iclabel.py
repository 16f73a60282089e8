"""ICLabel's probabilities for the components of a fit. Needs the extra `iclabel`."""

import math
import warnings
from collections.abc import Sequence
from importlib.metadata import version

import mne
import numpy as np
import xarray as xr

from vigilance.io.gaps import GAP, annotated, cuts, runs, split

CLASSES = ("brain", "muscle", "eye", "heart", "line_noise", "channel_noise", "other")  # its order
BAND_HZ = (1.0, 100.0)  # of the signals that the network learnt from
MIN_POSITIONS = 10
COARSE_BELOW = 19  # the channels of the 10-20 system
MIN_SECONDS, MAX_SECONDS, PIECE_SECONDS = 10, 600, 30
EPOCH_SECONDS = 3  # the longest window of its features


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
    elif len(sources) * sources.shape[2] < MIN_SECONDS * sfreq:
        obstacle = f"it needs {MIN_SECONDS} s of usable signal"
    if obstacle:
        values = np.full((fit.sizes["component"], len(CLASSES)), np.nan)
        note = f"ICLabel did not run: {obstacle}. The eye and muscle scores decided alone."
    else:
        values, note = _probabilities(placed, sources, spread, sfreq), _differences(raws, count)
    table = xr.DataArray(values, {"component": fit["component"], "kind": list(CLASSES)})
    return fit.assign(iclabel=table).assign_attrs(iclabel_note=note)


def _sources(fit: xr.Dataset, raws: Sequence[mne.io.BaseRaw]) -> tuple[np.ndarray, float]:
    """Evenly spread pieces of the components' courses, and the SD of the average-referenced EEG.

    Epoch × component × time, so that no window spans a join. An unbroken signal is one epoch.
    """
    names, parts, variances, joins = fit["channel"].values.tolist(), [], [], len(raws) - 1
    for raw in raws:
        sfreq = raw.info["sfreq"]
        length = round(PIECE_SECONDS * sfreq)
        usable = split(runs(~annotated(raw, "bad")), cuts(raw))
        pieces = [
            slice(first, min(first + length, stop))
            for start, stop in usable
            for first in range(start, stop, length)
        ]
        step = math.ceil(sum(p.stop - p.start for p in pieces) / sfreq * len(raws) / MAX_SECONDS)
        joins += len(usable) > 1 or step > 1
        band = raw.copy().pick(names).load_data(verbose="error")
        lowpass = BAND_HZ[1] if sfreq > 2 * BAND_HZ[1] else None
        band.filter(BAND_HZ[0], lowpass, skip_by_annotation=GAP, verbose="error")
        for piece in pieces[:: step or 1]:
            eeg = band.get_data(names, piece.start, piece.stop)
            parts.append(fit["unmixing"].values @ eeg)
            variances.append(eeg.var(axis=0))
    size = round(EPOCH_SECONDS * sfreq)
    epochs = [p[:, at : at + size] for p in parts for at in range(0, p.shape[1] - size + 1, size)]
    if not epochs:
        return np.empty((0, 0, 0)), np.nan
    sources = np.array(epochs) if joins else np.hstack(parts)[None]
    return sources, float(np.sqrt(np.concatenate(variances).mean()))


def _probabilities(fit: xr.Dataset, sources: np.ndarray, spread: float, sfreq: float) -> np.ndarray:
    from mne_icalabel.iclabel import get_iclabel_features, run_iclabel

    names = fit["channel"].values.tolist()
    info = mne.create_info(names, sfreq, "eeg")
    places = dict(zip(names, fit["position"].values, strict=True))
    info.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"))
    # A change of reference leaves a component's course as it is, and only shifts its map.
    maps = fit["mixing"].values - fit["mixing"].values.mean(axis=0)
    # mne-icalabel inverts the maps, which needs more channels than components: so a few at a time.
    count = sources.shape[1]
    batches = np.array_split(np.arange(count), math.ceil(2 * count / len(names)))
    features = []
    for batch in batches:
        eeg = maps[:, batch] @ sources[:, batch]
        with warnings.catch_warnings(), mne.use_log_level("error"):
            warnings.filterwarnings("ignore", "The provided")  # `_differences` tells the user
            signal = mne.EpochsArray(eeg, info) if len(eeg) > 1 else mne.io.RawArray(eeg[0], info)
            features.append(get_iclabel_features(signal, _as_mne(maps[:, batch] / spread, info)))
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
