import pytest

from tests.support.bids import validate
from vigilance.datasets.convert import convert
from vigilance.datasets.registry import describe, source_files
from vigilance.io.bids_index import find_recordings
from vigilance.io.bids_read import read_recording
from vigilance.io.bids_write import write_description


@pytest.mark.parametrize(("source", "channels"), [("fat-wake", 1), ("muse-states", 4)])
def test_a_published_file_becomes_valid_bids(mirror, tmp_path, source, channels):
    about, file = describe(source), next(iter(source_files(source).values()))
    convert(mirror / source / file.name, file, tmp_path, about["reader"], about["line_frequency"])
    write_description(tmp_path, about | {"subjects": [file.recording.subject]})
    validate(tmp_path)
    raw, _ = read_recording(find_recordings(tmp_path)[0])
    assert (len(raw.get_data("eeg")), raw.info["sfreq"]) == (channels, 256)
