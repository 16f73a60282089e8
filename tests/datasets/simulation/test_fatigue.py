import numpy as np

from vigilance.datasets.simulation.fatigue import Sitting, behaviour_tables
from vigilance.recording import Recording


def sittings(effect_size):
    recordings = (Recording.of(subject=f"{n:02}", session="1", task="battery") for n in range(30))
    return [Sitting(recording, 0, 15, effect_size) for recording in recordings]


def link_to_fatigue(effect_size, task, column):
    return np.mean(
        [
            np.corrcoef(behaviour_tables(s)[task].groupby("stage")[column].mean(), s.fatigue)[0, 1]
            for s in sittings(effect_size)
        ]
    )


def test_some_people_stop_early_and_all_finish_two_thirds():
    finished = [len(sitting.fatigue) for sitting in sittings(1)]
    assert 10 <= min(finished) < max(finished) == 15


def test_without_an_effect_only_the_rating_follows_fatigue():
    assert link_to_fatigue(1, "vrt", "response_time") > 0.6
    assert abs(link_to_fatigue(0, "vrt", "response_time")) < 0.15
    assert link_to_fatigue(0, "rating", "rating") > 0.6
