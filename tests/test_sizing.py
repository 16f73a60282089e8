import mne
import pytest

from tests.support.recordings import write_lab
from vigilance import sizing
from vigilance.config.plan import Plan
from vigilance.datasets import registry


def held_mb(raw):
    return 8 * len(raw.ch_names) * raw.n_times / 1e6


def test_each_attempt_asks_for_twice_as_much():
    assert [sizing.memory_mb(100, 5, attempt) for attempt in (1, 2, 3)] == [1500, 3000, 6000]
    assert [sizing.minutes(500, 10, attempt) for attempt in (1, 2, 3)] == [7, 14, 28]


def test_all_the_drives_ask_for_memory_that_a_node_has(tmp_path):
    driving = {"source": "nm000275", "studies": {"calibrated": {}}}
    dataset = Plan({"results_dir": str(tmp_path), "datasets": {"a": driving}}).datasets["a"]
    assert sum(dataset.signal_mb.values()) == pytest.approx(82 * 3600 * 33 * 500 * 8e-6, rel=0.02)
    assert 4000 < sizing.memory_mb(dataset.analysed_mb, 3, 1) < 16_000


def test_a_recording_on_disk_is_never_underrated(tmp_path):
    root = write_lab(tmp_path, people=["01"], seconds=30)
    states = {task: {"task": task} for task in ("rest", "work")}
    lab = {"bids_root": str(root), "states": states, "studies": {"calibrated": {}}}
    size = max(Plan({"datasets": {"lab": lab}}).datasets["lab"].signal_mb.values())
    assert 1 <= size / held_mb(mne.io.read_raw(next(root.rglob("*.vhdr")))) <= 2


@pytest.mark.parametrize("source", ["eegmat", "eegmmidb"])
def test_the_registry_promises_about_the_size_of_the_real_files(mirror, source):
    files = [mirror / source / name for name in registry.source_files(source)]
    largest = max(held_mb(mne.io.read_raw(file)) for file in files if file.exists())
    assert sizing.promised_mb(registry.describe(source), {}) == pytest.approx(largest, rel=0.3)
