"""The saved machines on a live stream, one window at a time."""

from typing import TYPE_CHECKING

import mne
import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.channel_names import find_channels
from vigilance.models.saved import has_channel
from vigilance.preprocessing import filters
from vigilance.signals.spectra import bin_edges, binned_density
from vigilance.studies.attention_svm.features import framing, smoothed_decibels
from vigilance.studies.judging import ModelJudge, Stream, Verdict

if TYPE_CHECKING:  # slow to import, and the monitor may not need it
    from vigilance.studies.attention_svm.saved import AttentionModel


class AttentionJudge(ModelJudge["AttentionModel"]):
    title = "Attention SVM"
    instruction = "Collecting the first window."
    windows_to_go = 0

    def __init__(self, model: "AttentionModel", low: list[str], layout: Stream) -> None:
        super().__init__(model, low, layout)
        features, preprocess = model.settings["features"], model.settings["preprocess"]
        self._timing = [features[key] for key in ("window", "step", "smoothing")]
        size, self.hop, averaged = framing(layout.sfreq, *self._timing)
        self.length = size + self.hop * (averaged - 1)
        self.measure = f"Machines' output for {self._sides}"
        self._edges = bin_edges(features["bin_width"], features["max_frequency"])
        self._spectra: dict[int, np.ndarray] = {}  # by first sample; neighbours share most
        self._sites = self._reference_rows(layout)
        edges = [preprocess[key] for key in ("highpass", "lowpass", "notch")]
        self.filtered = any(edges) or bool(model.settings["epochs"]["lowpass"])
        if self.filtered or preprocess["resample"]:
            self.warning = (
                "The model was trained on filtered or resampled signal. Live, each window is "
                "filtered on its own and keeps its rate, so a few decisions may differ from the "
                "workflow's."
            )
        if self.filtered:
            self._info = mne.create_info(len(model.channels), layout.sfreq, "eeg")
            blank = mne.io.RawArray(np.zeros((len(model.channels), 1)), self._info, verbose="error")
            for stage in ("preprocess", "epochs"):
                filters.check_frequencies(blank, model.settings[stage], layout.where, stage)
            self._filter(np.zeros((len(model.channels), self.length)))  # the first call is slow

    def judge(self, window: np.ndarray, first: int) -> Verdict:
        if self._sites:
            window = window - window[self._sites].mean(axis=0)
        window = window[: len(self._model.channels)]
        if self.filtered:
            window, self._spectra = self._filter(window), {}
        size, hop, averaged = framing(self._sfreq, *self._timing)
        known, self._spectra = self._spectra, {}
        for start in range(0, hop * averaged, hop):
            if (spectrum := known.get(first + start)) is None:
                piece = window[:, start : start + size]
                spectrum = binned_density(piece, self._sfreq, self._edges)
            self._spectra[first + start] = spectrum
        power = smoothed_decibels(np.array([*self._spectra.values()]), averaged)
        outputs = self._model.outputs(power)
        high, low = self._best(outputs[0])
        return Verdict(self._model.answers(outputs)[0], (high - low) / 2, 0.0)

    def _reference_rows(self, layout: Stream) -> list[int]:
        """Adds the reference's channels to those that are read."""
        reference = self.settings["epochs"]["reference"] or self.settings["preprocess"]["reference"]
        if reference == "average":
            return list(range(len(self.channels)))
        if absent := [name for name in reference or [] if not has_channel(layout.eeg, name)]:
            raise InputError(
                f"{layout.where}: lacks the model's reference {listing(absent)}; it has "
                f"{listing(layout.eeg)}. Use a model that was trained on these channels."
            )
        sites = find_channels(reference or [], layout.eeg, layout.where)
        self.channels = list(dict.fromkeys([*self.channels, *sites]))
        return [self.channels.index(name) for name in sites]

    def _filter(self, window: np.ndarray) -> np.ndarray:
        centred = window - window.mean(axis=1, keepdims=True)
        raw = mne.io.RawArray(centred, self._info, verbose="error")
        filters.band_pass(raw, self.settings["preprocess"])
        filters.notch(raw, self.settings["preprocess"]["notch"])
        late = self.settings["epochs"]["lowpass"]
        filters.band_pass(raw, {"highpass": None, "lowpass": late, "filter_type": "fir"})
        return raw.get_data()


JUDGE = AttentionJudge
