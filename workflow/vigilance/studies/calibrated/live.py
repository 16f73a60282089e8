"""The saved model on a live stream: it calibrates first, and then judges each window."""

from typing import TYPE_CHECKING

import numpy as np

from vigilance.studies.judging import CALIBRATING, ModelJudge, Stream, Verdict

if TYPE_CHECKING:  # slow to import, and the monitor may not need them
    from vigilance.features.covariances import Reference
    from vigilance.studies.calibrated.saved import CalibratedModel


class CalibratedJudge(ModelJudge["CalibratedModel"]):
    title = "Calibrated model"
    baseline_name = "calibration"
    release = "The calibration is done."

    def __init__(self, model: "CalibratedModel", low: list[str], layout: Stream) -> None:
        super().__init__(model, low, layout)
        features = model.settings["features"]
        self.length = round(features["window"] * layout.sfreq)
        self.hop = max(round(features["step"] * layout.sfreq), 1)
        self.measure = f"Probability of {self._sides}"
        first = model.calibration_state
        self.instruction = f"Stay in the state '{first}'." if first else "Begin the task as usual."
        self._baseline: list[np.ndarray] = []
        self._reference: Reference | None = None
        self._baseline_end = 0

    @property
    def windows_to_go(self) -> int:
        return self._model.calibration_windows - len(self._baseline)

    def judge(self, window: np.ndarray, first: int) -> Verdict:
        if self.windows_to_go:
            self._baseline.append(self._covariances(window))
            self._baseline_end = first + self.length
            return Verdict(CALIBRATING, in_baseline=True)
        if self._reference is None:
            self._reference = self._model.calibrate(np.concatenate(self._baseline))
        if first < self._baseline_end:  # the workflow scores no window that overlaps it
            return Verdict(CALIBRATING)
        probabilities = self._model.probabilities(self._covariances(window), self._reference)[0]
        high, low = self._best(probabilities)
        return Verdict(self.states[probabilities.argmax()], high / (high + low), 0.5)

    def _covariances(self, window: np.ndarray) -> np.ndarray:
        return self._model.covariances(window[None], self._sfreq).astype(np.float32)


JUDGE = CalibratedJudge
