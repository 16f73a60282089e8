import numpy as np
import pytest

from tests.support.recordings import make_raw, study_settings
from vigilance.config.overrides import read_overrides
from vigilance.datasets.public import edf
from vigilance.datasets.registry import source_files
from vigilance.datasets.simulation.scene import Scene
from vigilance.errors import InputError
from vigilance.io.events import Event
from vigilance.preprocessing.ica import clean
from vigilance.preprocessing.ica_fit import fit_ica
from vigilance.preprocessing.preprocess import preprocess
from vigilance.recording import Recording

CAP = ["Fp1", "Fp2", "F7", "Fz", "F8", "T7", "C3", "C4", "T8", "Pz", "O1", "O2"]
SETTINGS = study_settings(ica=True)


def fitted(raw, **steps):
    preprocess(raw, study_settings(preprocess=steps)["preprocess"], "a")
    return fit_ica(raw.copy(), 30, np.random.default_rng(0)).assign_attrs(recording="a")


@pytest.fixture(scope="module")
def planted():
    scene = Scene(0, Recording("sub-01_task-rest"), CAP, 128, minutes=2)
    scene.add_background()
    scene.add_rhythm("alpha", "Oz", (9, 11), 20)
    scene.add_blinks(per_minute=20)
    scene.add_artefacts()
    scene.signal[CAP.index("T8")] += scene.rng.normal(0, 50 * (scene.times % 10 < 2))  # a muscle
    raw = scene.to_raw([Event(0, 120, "rest")])
    return raw, fitted(raw, reference="average")


def test_planted_blinks_go_and_alpha_stays(planted):
    raw, fit = planted
    record = clean(raw.copy(), fit, SETTINGS["ica"], {})
    assert record["rank"] == len(record["components"]) == len(CAP) - 1
    assert record["blinks"]["after_uv"] < 0.15 * record["blinks"]["before_uv"]
    assert record["alpha"]["kept"] > 0.85
    assert {"eye", "muscle"} <= {component["label"] for component in record["components"]}


def test_overrides_overrule_the_rule(planted):
    raw, fit = planted
    kept = raw.copy()
    record = clean(kept, fit, SETTINGS["ica"], dict.fromkeys(range(len(CAP) - 1), "keep"))
    assert np.array_equal(kept.get_data(), raw.get_data())
    assert {component["decided_by"] for component in record["components"]} == {"user"}
    with pytest.raises(InputError, match="no component 40"):
        clean(kept, fit, SETTINGS["ica"], {40: "remove"})


def test_four_channels_are_skipped_with_a_reason():
    assert "4 independent signals" in fitted(make_raw(CAP[:4])).attrs["skipped"]


def test_the_table_of_overrides(tmp_path):
    file = tmp_path / "ica.tsv"
    file.write_text("Recording;Component;Action\nsub-01_task-rest;3;Remove\n", "utf-16")
    assert read_overrides(file, ["sub-01_task-rest"]) == {"sub-01_task-rest": {3: "remove"}}
    with pytest.raises(InputError, match="line 2: there is no recording"):
        read_overrides(file, ["sub-02_task-rest"])


def test_real_blinks_go_and_eyes_closed_alpha_stays(mirror):
    records = []
    for name in ("S001R01.edf", "S001R02.edf"):
        raw = edf.read(mirror / "eegmmidb" / name, source_files("eegmmidb")[name])
        records.append(clean(raw, fitted(raw), SETTINGS["ica"], {}))
    eyes_open, eyes_closed = records
    assert eyes_open["blinks"]["after_uv"] < 0.25 * eyes_open["blinks"]["before_uv"]
    assert eyes_closed["alpha"]["kept"] > 0.9
