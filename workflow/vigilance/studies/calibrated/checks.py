"""Settings that the schema cannot check. Light: planning imports this."""

from vigilance.config.dataset import Dataset
from vigilance.errors import InputError
from vigilance.project import Settings

# These look ahead in time, use the whole recording, or cut the signal as a live stream cannot.
_NOT_LIVE = {
    "preprocess": ("highpass", "lowpass", "notch", "resample", "reference"),
    "ica": ("enabled",),
    "epochs": ("events", "baseline", "step", "lowpass", "reference", "autoreject"),
}


def check(place: str, settings: Settings, dataset: Dataset) -> None:
    if len(dataset.states) < 2:
        raise InputError(f"{place}: needs two states or more to tell apart. Add one to `states`.")
    _check_causal(place, settings)
    features = settings["features"]
    if settings["model"]["calibration"] < features["window"]:
        raise InputError(
            f"{place}.model.calibration: must hold a window of {features['window']:g} s. "
            "Raise it, or lower features.window."
        )
    resolution = 1 / min(features["segment"], features["window"])
    for low, high in features["bands"]:
        if high - low < resolution:
            raise InputError(
                f"{place}.features.bands: [{low:g}, {high:g}] must rise by at least "
                f"{resolution:g} Hz, which is 1 / features.segment. Widen it."
            )


def trial_window(settings: Settings) -> Settings:
    """The seconds before a stimulus, and those at a session's start that calibrate."""
    return {"length": settings["features"]["window"], "lead_in": settings["model"]["calibration"]}


def _check_causal(place: str, settings: Settings) -> None:
    used = [f"{s}.{key}" for s, keys in _NOT_LIVE.items() for key in keys if settings[s].get(key)]
    if settings["preprocess"]["bad_channels"]["interpolate"]:
        used.append("preprocess.bad_channels.interpolate")
    if used:
        raise InputError(
            f"{place}.{used[0]}: this study takes the signal as recorded, so that its model can "
            "run live. Remove the setting; features.bands chooses the frequencies."
        )
