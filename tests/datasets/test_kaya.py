"""The attention paper's own files, made here in their documented layout."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from tests.support.bids import validate
from vigilance.config.plan import Plan
from vigilance.datasets.convert import convert
from vigilance.errors import InputError
from vigilance.io.bids_index import find_recordings
from vigilance.io.bids_read import read_recording
from vigilance.io.bids_write import write_description

DATA = 4000 + np.random.default_rng(0).normal(0, 10, (640, 25))


@pytest.fixture
def folder(tmp_path):
    for copy in ("EEG Data", "eeg data/EEG Data"):  # the archive holds every file twice
        (tmp_path / "kaya" / copy).mkdir(parents=True)
        for number in (1, 3, 10):
            record = {"sampFreq": np.uint8(128), "nS": len(DATA), "data": DATA}
            savemat(tmp_path / "kaya" / copy / f"eeg_record{number}.mat", {"o": record})
    return tmp_path / "kaya"


def dataset_at(path, **more):
    entry = {"source": "kaya", "path": str(path), "studies": {"attention_svm": {"channels": "all"}}}
    return Plan({"datasets": {"k": entry | more}}).datasets["k"]


def convert_all(dataset, root):
    for file, origin in dataset.origins.values():
        convert(Path(origin), file, root, dataset.about["reader"], 50)


@pytest.mark.parametrize("zipped", [False, True])
def test_folder_or_zip_becomes_valid_bids(folder, tmp_path, zipped, capsys):
    dataset = dataset_at(shutil.make_archive(folder, "zip", folder) if zipped else folder)
    convert_all(dataset, tmp_path / "bids")
    recordings = find_recordings(tmp_path / "bids")
    assert len({recording.subject for recording in recordings}) == len(recordings) == 2
    raw, _ = read_recording(recordings[0])
    assert (raw.ch_names[0], raw.ch_names[-1], raw.info["sfreq"]) == ("AF3", "AF4", 128)
    np.testing.assert_allclose(raw.get_data().T * 1e6, DATA[:, 3:17], atol=1e-3)
    assert "differs from the published file" in capsys.readouterr().out
    if zipped:
        write_description(tmp_path / "bids", dataset.about | {"subjects": list(dataset.analysed)})
        validate(tmp_path / "bids")


def test_practice_days_are_taken_on_request(folder):
    assert len(dataset_at(folder, habituation=True).recordings) == 3


def test_faults_are_named(folder, tmp_path):
    (folder / "EEG Data" / "eeg_record3.mat").write_bytes(b"half a file")
    with pytest.raises(InputError, match=r"eeg_record3\.mat: not a MATLAB file"):
        convert_all(dataset_at(folder), tmp_path / "bids")
    (tmp_path / "empty").mkdir()
    with pytest.raises(InputError, match="holds none of the files"):
        dataset_at(tmp_path / "empty")
    with pytest.raises(InputError, match="neither a folder nor a whole zip"):
        dataset_at(folder / "EEG Data" / "eeg_record3.mat")
