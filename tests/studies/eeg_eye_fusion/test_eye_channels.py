"""The tracker's channels within the EEG's file."""

import mne
import numpy as np
import pybv
import pytest
from eeglabio.raw import export_set

from tests.support.fusion import analysis_with, settings_with
from vigilance.features.gaze_features import FEATURES
from vigilance.io.bids_index import find_recordings
from vigilance.preprocessing.epochs import make_epochs
from vigilance.studies.eeg_eye_fusion.feature_sets import Cohort
from vigilance.studies.eeg_eye_fusion.features import extract
from vigilance.studies.eeg_eye_fusion.inputs import eye_files

RATE = 250
TIMES = np.arange(20 * RATE) / RATE
STATES = {"alert": {"minutes": [0, 1 / 6]}, "decrement": {"minutes": [1 / 6, None]}}
BLINK = (TIMES >= 4.32) & (TIMES < 4.52)
DIAMETER = np.where(TIMES < 10, 4.0, 3.0)
PUPIL = {
    ("R-Dia-X-(mm)", "PUPIL", "mm"): (DIAMETER + 0.5) * ~BLINK,
    ("R-Dia-Y-(mm)", "pupil", "mm"): (DIAMETER - 0.5) * ~BLINK,
}
# Each second, a saccade of 5° that takes 40 ms.
X = 1 + 5 * np.interp(TIMES % 2, [0, 0.7, 0.74, 1.7, 1.74], [0, 0, 1, 1, 0])
GAZE = {
    ("xpos_right", "EYEGAZE", "deg"): X * ~BLINK,
    ("ypos_right", "EYEGAZE", "deg"): 1.0 * ~BLINK,
}


def features_of(root, channels, kind="set"):
    channels = {("Cz", "EEG", "uV"): np.random.default_rng(0).normal(0, 9, len(TIMES))} | channels
    names, volts = [key[0] for key in channels], 1e-6 * np.array(list(channels.values()))
    folder = root / "sub-01" / "eeg"
    folder.mkdir(parents=True)
    if kind == "set":
        export_set(str(folder / "sub-01_task-a_eeg.set"), volts, RATE, names)
    else:
        place = {"fname_base": "sub-01_task-a_eeg", "folder_out": folder}
        pybv.write_brainvision(data=volts, sfreq=RATE, ch_names=names, **place)
    rows = ["name\ttype\tunits", *map("\t".join, channels)]
    (folder / "sub-01_task-a_channels.tsv").write_text("\n".join(rows))
    (folder / "sub-01_electrodes.tsv").write_text("name\tx\ty\tz\nCz\t0\t0\t0.1\n")
    system = '{"EEGCoordinateSystem": "CapTrak", "EEGCoordinateUnits": "m"}'
    (folder / "sub-01_coordsystem.json").write_text(system)

    study = {"eye": {"skip_minutes": 0}, "epochs": {"reference": None}}
    analysis = analysis_with(study, source=None, bids_root=str(root), states=STATES)
    raw = mne.io.RawArray(volts[:1], mne.create_info(["Cz"], RATE, "eeg"))
    epochs = make_epochs(raw, ["Cz"], STATES, analysis.settings["epochs"], "test")[0]
    labels = {"recording": "sub-01_task-a", "subject": "01", "session": "", "task": "a", "run": ""}
    files = eye_files(analysis, find_recordings(root)[0])
    return extract(epochs.assign_attrs(labels, filter_reach=0.0), raw, files, analysis.settings)


def scored(features):
    sets = Cohort([features], settings_with()["model"]).eye_sets()
    return [own.name for own in sets if own.name in FEATURES]


@pytest.mark.parametrize("kind", ["set", "vhdr"])
def test_a_pupil_alone_gives_its_size_and_blinks_and_nothing_else(tmp_path, kind):
    features = features_of(tmp_path, PUPIL, kind)
    eye, start = features["eye"].to_pandas(), features["start"].values
    np.testing.assert_allclose(eye["pupil_size"], np.where(start < 10, 4, 3), rtol=1e-5)
    np.testing.assert_allclose(eye["blink_duration"], np.where(start == 4, 0.2, 0))
    assert scored(features) == ["pupil_size", "blink_duration"]
    assert features.attrs["eye_lost"] == BLINK.mean()


@pytest.mark.parametrize(("pupil", "first"), [(PUPIL, 0), ({}, 1)])
def test_gaze_gives_the_planted_saccades(tmp_path, pupil, first):
    features = features_of(tmp_path, pupil | GAZE)
    np.testing.assert_allclose(features["eye"].sel(eye_feature="saccade_amplitude"), 5, rtol=0.01)
    assert scored(features) == list(FEATURES[first:])


def test_blinks_that_were_filled_in_are_not_scored_as_none(tmp_path):
    features = features_of(tmp_path, {("LeftPupilArea", "PUPIL", "n/a"): np.pi * DIAMETER**2 / 4})
    assert scored(features) == ["pupil_size"] and "filled in" in features.attrs["eye_notes"]
    assert features["eye"].values[0, 0] == pytest.approx(4)


@pytest.mark.parametrize(
    ("channels", "cause"),
    [
        ({("pupil", "PUPIL", "mm"): np.sin(TIMES)}, "swings below zero"),
        ({("pupil", "PUPIL", "mm"): 0 * TIMES}, "not tracked"),
        ({("gaze", "EYEGAZE", "deg"): X}, "one with y"),
        ({(name, "EYEGAZE", "px"): X for name in ("GazeX", "GazeY")}, "eye.screen"),
        ({(name, "EYEGAZE", "V"): X for name in ("GazeX", "GazeY")}, "one of pixel, deg"),
    ],
)
def test_unusable_channels_are_refused_with_the_cause(tmp_path, channels, cause):
    features = features_of(tmp_path, channels)
    assert cause in features.attrs["eye_refused"] and not features["tracked"].any()
