"""Settings and made-up feature files for the fusion study."""

import numpy as np
import xarray as xr

from vigilance.config.plan import Plan
from vigilance.features.gaze_features import FEATURES
from vigilance.studies.eeg_eye_fusion.names import BANDS

STUDY = "eeg_eye_fusion"


def analysis_with(study=None, **dataset):
    given = {"source": "simulated-fusion", "studies": {STUDY: study or {}}} | dataset
    given = {key: value for key, value in given.items() if value is not None}
    return Plan({"datasets": {"lab": given}}).analyses["lab", STUDY]


def settings_with(**study):
    return analysis_with(study).settings | {"seed": 0}


def made_up_features(subject="01", channels=("C3", "C4", "O1"), count=60, tracked=True):
    """White noise: `count` windows of each state, alert first."""
    rng = np.random.default_rng(int(subject))
    start = np.arange(2.0 * count)
    eye = rng.normal(10, 1, (2 * count, 6)) * (1 if tracked else np.nan)
    power = rng.normal(10, 1, (2 * count, 4, len(channels)))
    return xr.Dataset(
        {
            "power": (("window", "band", "channel"), power),
            "eye": (("window", "eye_feature"), eye),
            "tracked": ("window", np.full(2 * count, tracked)),
            "position": (("channel", "axis"), np.full((len(channels), 3), np.nan)),
        },
        {
            "band": list(BANDS),
            "channel": list(channels),
            "eye_feature": list(FEATURES),
            "state": ("window", np.repeat(["alert", "decrement"], count)),
            "start": ("window", start),
            "stop": ("window", start + 1.2),
        },
        {"recording": f"sub-{subject}_task-a", "subject": subject, "filter_reach": 0.0}
        | {"session": "", "task": "a", "run": ""},
    )
