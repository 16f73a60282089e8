import pytest

from vigilance.errors import NotPossible
from vigilance.recording import Recording
from vigilance.studies.calibrated.suggest import suggest
from vigilance.studies.survey import Facts, States, Survey


def survey(people=2, sfreq=256, seconds=120, channels=("Fz",)):
    tasks = {task: {"task": task} for task in ("rest", "work")}
    facts = [
        Facts(Recording(f"sub-{person}_task-{task}"), sfreq, seconds, list(channels))
        for person in range(people)
        for task in tasks
    ]
    return Survey(None, facts, States("task", tasks))


def test_ample_data_gets_the_defaults():
    assert suggest(survey()).settings == {}


def test_short_slow_dense_recordings_get_settings_that_fit():
    names = [f"E{number}" for number in range(128)]
    assert suggest(survey(sfreq=32, seconds=20, channels=names)).settings == {
        "channels": names[::4],
        "features": {"window": 4, "bands": [[1, 4], [4, 8], [8, 13]]},
        "model": {"calibration": 10},
    }


def test_one_person_is_too_few():
    with pytest.raises(NotPossible, match="only one"):
        suggest(survey(people=1))
