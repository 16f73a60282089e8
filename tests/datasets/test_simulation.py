import numpy as np
import pytest
from scipy.signal import welch

from vigilance.datasets.simulation import attention, theta
from vigilance.recording import Recording
from vigilance.signals.blinks import detect_blinks

RECORDING = Recording("sub-01_ses-1_task-instructed")


def test_the_seed_and_the_person_decide_the_signal():
    first, again, other_seed, other_person = (
        theta.simulate(Recording(f"sub-{person}_task-natural"), seed, 1, 1)[0].get_data()
        for person, seed in [(1, 0), (1, 0), (1, 1), (2, 0)]
    )
    assert np.array_equal(first, again)
    assert not np.allclose(first, other_seed) and not np.allclose(first, other_person)


def test_it_looks_like_eeg():
    raw, truth = attention.simulate(RECORDING, 0, 3, 1)
    data = raw.get_data() * 1e6
    frequencies, density = welch(data, raw.info["sfreq"], nperseg=256)

    def power(frequency):
        return density[:, frequencies == frequency].mean()

    assert power(2) > 5 * power(30)  # 1/f
    assert power(round(truth["rhythms"]["alpha"]["peak_hz"])) > power(15)
    assert power(50) > 5 * power(45)  # mains
    steps = np.corrcoef(np.diff(data))
    assert steps[0, 2] > steps[0, 6]  # F3 is nearer to Fz than to Pz


def test_the_blinks_in_the_truth_are_in_the_signal():
    raw, truth = theta.simulate(RECORDING, 0, 3, 1)
    found = detect_blinks(raw.get_data("AF7")[0] * 1e6, raw.info["sfreq"])["peak"].to_numpy()
    distances = np.abs(found[:, None] - truth["blink_peaks_s"]).min(axis=0)
    assert len(distances) > 5 and np.mean(distances < 0.1) > 0.7


@pytest.mark.parametrize("simulator", [attention, theta])
def test_effect_size_zero_plants_nothing(simulator):
    rhythms = simulator.simulate(RECORDING, 0, 1, 0)[1]["rhythms"].values()
    assert {db for rhythm in rhythms for db in rhythm["change_db"].values()} == {0}
