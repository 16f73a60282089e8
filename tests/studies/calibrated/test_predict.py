from io import StringIO
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from tests.support import calibrated as lab
from tests.support.recordings import make_raw, write_bids
from vigilance.cli.main import main
from vigilance.io import store
from vigilance.studies.calibrated.saved import load_model, save_model, save_no_model

FIRST_FORMAT = Path(__file__).parents[2] / "formats" / "calibrated_model_v1.nc"
COLUMNS = ["p_rest", "p_work"]


@pytest.fixture(scope="module")
def model():
    return lab.train([lab.recording(subject, task) for subject in range(3) for task in lab.STATES])


@pytest.fixture(autouse=True)
def folder(model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_model(model, "model.nc")


def saved(name, channels=lab.CHANNELS, seconds=30, **options):
    raw = make_raw(channels, seconds, **options)
    raw.save(f"{name}_raw.fif", verbose="error")
    return raw


def predict(capsys, *arguments, model="model.nc"):
    status = main(["predict", *arguments, "--model", model])
    out, err = capsys.readouterr()
    return status, pd.read_csv(StringIO(out), sep="\t") if out else None, err


def test_the_file_keeps_the_model_and_its_held_out_score(model):
    loaded = load_model("model.nc")
    np.testing.assert_array_equal(loaded.logistic.weights, model.logistic.weights)
    assert loaded.held_out == model.held_out
    assert loaded.held_out["real"]["n"] == 3


def test_a_file_of_the_first_format_still_tells_the_states_apart(capsys):
    saved("rest", alpha_uv=8), saved("work", seed=1)
    options = ("--calibration", "rest_raw.fif")
    for state in lab.STATES:
        _, table, _ = predict(capsys, f"{state}_raw.fif", *options, model=str(FIRST_FORMAT))
        assert set(table["predicted"]) == {state}


def test_window_by_window_gives_what_the_command_gives(model, capsys):
    signal = saved("rest", alpha_uv=8).get_data() * 1e6 + 4000
    windows = sliding_window_view(signal, 512, axis=1)[:, ::256].swapaxes(0, 1)
    each = [model.covariances(window[None], 128) for window in windows]
    reference = model.calibrate(np.concatenate(each[: model.calibration_windows]))
    live = np.concatenate([model.probabilities(own, reference) for own in each[5:]])
    status, table, err = predict(capsys, "rest_raw.fif")
    assert (status, table["start"].iloc[0]) == (0, 10)
    np.testing.assert_allclose(table[COLUMNS], live, atol=1e-5)
    assert "SIMULATED" in err


def test_channels_match_by_name_whatever_their_order_and_spelling(capsys):
    raw = saved("plain", [*lab.CHANNELS, "O1"], alpha_uv=4)
    raw.reorder_channels(["O1", "T7", "Fz", "Pz"]).rename_channels({"T7": "T3", "Fz": "EEG FZ-REF"})
    raw.save("other_raw.fif", verbose="error")
    plain, other = (predict(capsys, f"{name}_raw.fif")[1] for name in ("plain", "other"))
    pd.testing.assert_frame_equal(plain[COLUMNS], other[COLUMNS])


@pytest.mark.parametrize(
    ("recording", "message"),
    [
        ({"channels": ["Fz", "AF7"]}, "lacks the model's channels Pz, T7; it has Fz, AF7"),
        ({"sfreq": 64}, "holds nothing at 45 Hz"),
        ({"seconds": 12}, "too short"),
        ({"seconds": 3}, "as long as the model's window"),
    ],
)
def test_a_recording_that_does_not_fit_is_refused(capsys, recording, message):
    saved("new", **recording)
    status, table, err = predict(capsys, "new_raw.fif")
    assert (status, table) == (1, None)
    assert "new_raw.fif: " in err
    assert message in err


def test_in_a_tree_one_person_does_not_stop_the_others(capsys):
    for subject, task in [("1", "drive"), ("2", "work")]:
        write_bids("bids", make_raw(lab.CHANNELS), subject=subject, task=task)
    capsys.readouterr()
    status, table, err = predict(capsys, "bids")
    assert (status, set(table["recording"])) == (1, {"sub-1_task-drive"})
    assert "sub-1: nothing marks 'rest'" in err
    assert "sub-2: has no whole window of 'rest'" in err
    status, table, _ = predict(capsys, "bids", "--ignore-states")
    assert (status, table["recording"].nunique()) == (0, 2)


def rewritten(change):
    def damage(path):
        dataset = store.load(path)
        store.save(change(dataset), path, store.settings_of(dataset))

    return damage


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.write_text("weights"), "not a model that vigilance saved"),
        (lambda path: path.write_bytes(path.read_bytes()[:3000]), "cannot be read"),
        (lambda path: save_no_model("nobody came", path), "since nobody came"),
        (rewritten(lambda own: own.assign_attrs(model_version=2)), "model version 2"),
        (rewritten(lambda own: own.assign_attrs(study="other")), "holds no model of"),
        (rewritten(lambda own: own.isel(channel=[0])), "damaged"),
        (rewritten(lambda own: own.drop_vars("weight")), "damaged"),
    ],
)
def test_a_file_that_is_no_usable_model_is_refused(capsys, damage, message):
    damage(Path("model.nc"))
    status, _, err = predict(capsys, "any.edf")
    assert status == 1
    assert message in err
