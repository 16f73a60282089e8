"""ICLabel and autoreject."""

import shlex
import sys
import tomllib
from types import SimpleNamespace

import mne
import numpy as np
import pytest
import xarray as xr

from tests.support.recordings import epochs_of, make_raw, small_study, study_settings
from vigilance.config import extras
from vigilance.config.plan import Plan
from vigilance.datasets.simulation.scene import Scene
from vigilance.errors import InputError
from vigilance.io.events import Event
from vigilance.live.model_judges import check_runs_live
from vigilance.preprocessing import iclabel, rejection
from vigilance.preprocessing.ica import clean, judge_components
from vigilance.preprocessing.ica_file import fit_for, joined
from vigilance.preprocessing.ica_session import fit_session, without_iclabel
from vigilance.preprocessing.preprocess import preprocess
from vigilance.preprocessing.rejection_session import session_limits
from vigilance.project import ROOT
from vigilance.recording import Recording

CAP = ["Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "C4", "T8", "P3", "P4", "O1", "O2"]
NAME = "sub-01_task-rest"
ON = {"enabled": True, "iclabel": True}
NO_SCORES = {"eye_threshold": None, "muscle_threshold": None}
ALONE = study_settings(ica=ON | NO_SCORES | {"iclabel": {"threshold": 0.5}})["ica"]


def saved(raw, file, together=()):
    sidecar, _ = preprocess(raw, study_settings()["preprocess"], file.name)
    raw.save(file, verbose="error")
    return file, sidecar | {"CleanedTogether": list(together)}


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    scene = Scene(0, Recording(NAME), CAP, 128, minutes=1.5)
    scene.add_background()
    scene.add_rhythm("alpha", "Oz", (9, 11), 20)
    scene.add_blinks(per_minute=20)
    raw = scene.to_raw([Event(0, 90, "rest")])
    raw.apply_function(lambda eeg: eeg + scene.rng.normal(0, 1e-6, eeg.shape))  # for a full rank
    session = {NAME: saved(raw, tmp_path_factory.mktemp("ica") / "a_eeg.fif")}
    return raw, fit_session(session, 30, 0, iclabel=True).assign_attrs(recording=NAME)


def test_iclabel_alone_removes_planted_blinks_and_keeps_alpha(planted):
    raw, fit = planted
    record = clean(raw.copy(), fit, ALONE, {})
    assert len(record["components"]) == len(CAP)  # more than an average reference leaves room for
    assert record["blinks"]["after_uv"] < 0.2 * record["blinks"]["before_uv"]
    assert record["alpha"]["kept"] > 0.85
    assert any(c["label"] == "eye" and c["probability"] > 0.5 for c in record["components"])
    assert "spans 1 to 64 Hz" in fit.attrs["iclabel_note"]
    assert "15 channels are coarse" in fit.attrs["iclabel_note"]
    xr.testing.assert_identical(iclabel.labelled(fit, [raw]), iclabel.labelled(fit, [raw]))


@pytest.mark.filterwarnings("ignore:The provided")
def test_probabilities_are_mne_icalabels_own_whatever_the_reference(planted):
    from mne_icalabel.iclabel import iclabel_label_components

    raw, fit = planted
    usual = raw.copy().filter(1, None).set_eeg_reference("average")
    infomax = {"method": "picard", "fit_params": {"ortho": False, "extended": True}}
    ica = mne.preprocessing.ICA(6, random_state=0, **infomax).fit(usual)
    theirs = iclabel_label_components(usual, ica, backend="onnx")
    maps = ica.pre_whitener_ * ica.get_components()
    own = fit.drop_vars("iclabel").isel(component=slice(6))
    own["unmixing"].values, own["mixing"].values = (
        np.linalg.pinv(maps),
        maps - maps[CAP.index("T7")],
    )
    assert iclabel.labelled(own, [raw])["iclabel"].values == pytest.approx(theirs, abs=0.01)


def test_no_window_of_iclabel_spans_a_cut(planted):
    raw, fit = planted
    cut = raw.copy().set_annotations(mne.Annotations([10, 20], 0, "BAD_gap"))
    assert iclabel._sources(fit, [cut])[0].shape == (3 + 3 + 23, len(CAP), 3 * 128)
    blink = int(fit["eye_score"].argmax("component"))
    eye = iclabel.labelled(fit, [cut])["iclabel"].sel(kind="eye")[blink]
    assert eye == pytest.approx(fit["iclabel"].sel(kind="eye")[blink].item(), abs=0.1)


def test_scores_and_overrides_still_count(planted):
    fit = planted[1].copy(deep=True)
    fit["iclabel"].values[:] = np.eye(len(iclabel.CLASSES))[0]  # all brain
    settings = study_settings(ica=ON)["ica"]
    blink = int(fit["eye_score"].argmax("component"))
    components = judge_components(fit, settings, {len(CAP) - 1: "remove"})
    assert (components[blink]["label"], components[blink]["removed"]) == ("eye", True)
    assert "probability" not in components[blink]
    assert components[-1]["removed"]
    assert not any(c["removed"] for c in judge_components(fit, ALONE, {}))


def test_without_positions_the_scores_decide_and_a_note_says_so(planted):
    raw, fit = planted
    lost = iclabel.labelled(fit.assign(position=fit["position"] * np.nan), [raw])
    both = joined({("a",): fit, ("b",): lost})
    (reason,) = without_iclabel(both, ["a", "b"])
    assert "needs 10 good channels with a position, and there are 0" in reason
    record = clean(raw.copy(), fit_for(both, "b"), study_settings(ica=ON)["ica"], {})
    assert "iclabel" not in record
    assert record["blinks"]["after_uv"] < 0.2 * record["blinks"]["before_uv"]


def test_a_headband_is_told_that_iclabel_did_not_run(tmp_path):
    fits = fit_session({NAME: saved(make_raw(CAP[:4]), tmp_path / "a_eeg.fif")}, 30, 0, True)
    assert "4 independent signals" in without_iclabel(fits, [NAME])[0]


def noise(seconds, uv=10, bursts=(), seed=0):
    data = np.random.default_rng(seed).normal(0, uv, (4, seconds * 100))
    for second in bursts:
        data[0, second * 100 + 20 : second * 100 + 60] += 900
    return mne.io.RawArray(data * 1e-6, mne.create_info(CAP[:4], 100, "eeg"), verbose="error")


def test_autoreject_drops_planted_bursts_and_says_so():
    bursts = [5, 17, 18, 40, 52]
    epochs, record = epochs_of(noise(60, bursts=bursts), epochs={"autoreject": True})
    kept = set(epochs["sample"].values // 100)
    assert not kept & set(bursts)
    assert len(kept) > 0.8 * 55  # its search is approximate, and takes some clean epochs too
    (dropped,) = (row for row in record["counts"] if row["outcome"].endswith("(autoreject)"))
    assert dropped["epochs"] == 60 - len(kept)
    assert f"limit of {record['autoreject']['limit_uv']} µV" in record["notes"][-1]


def test_too_few_epochs_are_kept_with_a_note():
    epochs, record = epochs_of(noise(12, bursts=[3]), epochs={"autoreject": True})
    assert epochs.sizes["epoch"] == 12
    assert "it needs 20 epochs" in record["notes"][-1]


def test_a_sessions_states_share_one_limit_that_ignores_their_names(tmp_path):
    names = ["sub-01_task-a", "sub-01_task-b"]
    session = {
        name: saved(noise(30, uv, [4, 9], seed=uv), tmp_path / f"{name}_eeg.fif", names)
        for name, uv in zip(names, (10, 20), strict=True)
    }
    settings = study_settings(channels="all", epochs={"autoreject": True})
    first, swapped = (
        session_limits(
            session,
            None,
            {n: settings | {"states": {s: {}}} for n, s in zip(names, states, strict=True)},
            seed=0,
        )
        for states in (["rest", "work"], ["work", "rest"])
    )
    assert first == swapped
    assert first[names[0]] == first[names[1]]
    assert first[names[0]]["epochs"] == 60 and first[names[0]]["limit_uv"] < 900


def test_trials_stored_as_one_signal_are_sampled_at_their_windows():
    signal = np.arange(200.0).reshape(2, 100)
    coords = {"sample": ("epoch", [10, 50]), "time": np.arange(5)}
    sample = rejection.sample_of(xr.Dataset({"signal": (("channel", "tick"), signal)}, coords))
    assert np.array_equal(sample, [signal[:, 10:15], signal[:, 50:55]])


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    config = small_study(tmp_path_factory.mktemp("raw"))

    def plan(study="theta_threshold", **given):
        ((name, dataset),) = config["datasets"].items()
        studies = {study: dataset["studies"].get(study, {}) | given}
        return Plan({"datasets": {name: dataset | {"studies": studies}}}).analyses[name, study]

    return plan


def test_extras_that_are_off_leave_no_trace(planned):
    plain = planned(ica=True)
    off = planned(ica=ON | {"iclabel": False}, epochs={"autoreject": False})
    assert (off.keys, off.settings) == (plain.keys, plain.settings)
    assert "iclabel" not in plain.settings["ica"] and "autoreject" not in plain.settings["epochs"]
    on, strict = planned(ica=ON), planned(ica=ON | {"iclabel": {"threshold": 0.9}})
    assert plain.keys["ica"] != on.keys["ica"] == strict.keys["ica"]
    assert on.keys["epochs"] != strict.keys["epochs"]


def test_settings_that_cannot_work_are_refused_at_planning(planned, monkeypatch):
    with pytest.raises(InputError, match=r"ica\.iclabel: ICA is off"):
        planned(ica={"iclabel": True})
    with pytest.raises(InputError, match=r"epochs\.autoreject: this study takes the signal as"):
        planned("calibrated", epochs={"autoreject": True})
    monkeypatch.setitem(sys.modules, "onnxruntime", None)  # as if it were not installed
    with pytest.raises(InputError, match="needs the optional extra `iclabel`") as refusal:
        planned(ica=ON)
    command = shlex.split(str(refusal.value).partition("with: ")[2])
    assert sys.executable in command and command[-1] == "mne-icalabel[onnx]"


def test_the_message_installs_what_the_extra_does():
    offered = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for name, (_, _, package) in extras.EXTRAS.items():
        (line,) = offered["optional-dependencies"][name]
        assert line.startswith(package) and line in offered["optional-dependencies"]["dev"]


def test_the_monitor_refuses_a_model_that_was_trained_with_autoreject():
    model = SimpleNamespace(settings=study_settings(epochs={"autoreject": True}))
    with pytest.raises(InputError, match=r"trained with `epochs\.autoreject`"):
        check_runs_live(model, "model.nc")
