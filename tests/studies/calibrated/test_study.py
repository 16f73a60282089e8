import numpy as np
import pytest

from tests.support import calibrated as lab
from tests.support.cohorts import group_scores
from tests.support.recordings import lab_config, make_raw, write_lab
from vigilance.config.plan import Plan
from vigilance.errors import InputError, NotPossible
from vigilance.io.devices.read import read_device_file
from vigilance.studies.calibrated.adaptation import adapt
from vigilance.studies.calibrated.features import Cohort

NEW_PERSON = ("balanced_accuracy", "real", "subject", "generic")
IN_TURN = {"rest": {"minutes": [0, 0.5]}, "work": {"minutes": [0.5, None]}}


@pytest.fixture(scope="module")
def parts():
    return [lab.recording(subject, task) for subject in range(4) for task in lab.STATES]


def adapted(*parts, **options):
    return adapt(Cohort.of(parts), "rest", lab.SETTINGS, **options)


def test_it_finds_a_real_effect_and_no_sham_one(parts):
    scores = group_scores(lab.analyse(parts, protocols=lab.NEW_PERSON)[1])["value"]
    assert scores[NEW_PERSON] > 0.95
    assert scores["balanced_accuracy", "sham", "subject", "generic"] < 0.7


def test_no_scored_window_touches_the_calibration_stretch(parts):
    first_starts = adapted(*parts).windows.groupby("state")["start"].min()
    assert first_starts.to_dict() == {"rest": 10, "work": 0}


def test_the_future_changes_nothing_unless_the_whole_session_adapts():
    def features(seconds, **options):
        raw = make_raw(lab.CHANNELS, 80)
        raw[:, 50 * 128 :] = 5 * raw.get_data(start=50 * 128) + 1e-4
        part = lab.features_of(raw.crop(0, seconds), "sub-1_task-a", IN_TURN)
        return adapted(part, **options).x

    early = features(50)
    np.testing.assert_allclose(features(79)[: len(early)], early, atol=1e-4)
    ahead = features(79, whole_session=True)[: len(early)]
    assert np.abs(ahead - features(50, whole_session=True)).max() > 0.5


def test_a_new_person_gets_what_a_model_of_the_others_gives(parts):
    """So nothing of theirs but the calibration stretch has a say, in scaling or in tuning."""
    predictions = lab.analyse(parts, protocols=lab.NEW_PERSON, sham=False)[1].predictions
    held_out = predictions["probability"].values[0, predictions["subject"].values == "3"]
    table = lab.train(parts[:6]).table(adapted(*parts[6:]))
    np.testing.assert_allclose(table[["p_rest", "p_work"]], held_out, atol=1e-9)


def test_each_session_calibrates_itself_or_borrows():
    rest, work = (lab.recording(1, task, session="1") for task in lab.STATES)
    alone, louder = adapted(rest, work), rest.copy(data={"covariance": 9 * rest["covariance"]})
    second = {"session": "2", "recording": "second"}
    own = adapted(rest, louder.assign_attrs(second))
    np.testing.assert_allclose(*np.split(own.x, 2), atol=1e-4)
    np.testing.assert_array_equal(adapted(rest, work.assign_attrs(second)).x, alone.x)


def test_what_precedes_the_calibration_is_left_out():
    backwards = {"rest": IN_TURN["work"], "work": IN_TURN["rest"]}
    found = adapted(lab.features_of(make_raw(lab.CHANNELS, 60), "sub-1_task-a", backwards))
    assert found.windows["start"].min() == 40
    assert list(found.too_early) == ["the start of sub-1_task-a"]


def test_channels_in_another_order_give_the_same(parts):
    turned = parts[1].isel(channel=[2, 0, 1], partner=[2, 0, 1])
    np.testing.assert_array_equal(adapted(parts[0], turned).x, adapted(*parts[:2]).x)


def test_someone_without_enough_to_calibrate_on_is_named_and_the_rest_go_on(parts):
    short = [lab.recording(5, "rest", seconds=8), lab.recording(5, "work")]
    _, outcome = lab.analyse([*parts[:4], *short])
    assert outcome.left_out == {"sub-5": "no session has 10 s of 'rest' to calibrate on"}
    assert group_scores(outcome)["n"][NEW_PERSON] == 2


@pytest.mark.parametrize("seconds", [3, 8, 12])
def test_too_little_data_gives_reasons_and_no_model(seconds):
    parts = [lab.recording(1, task, seconds) for task in lab.STATES]
    _, outcome = lab.analyse(parts)
    assert outcome.left_out or len(outcome.not_possible)
    with pytest.raises(NotPossible, match="nobody has"):
        lab.train(parts)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"preprocess": {"highpass": 1}}, "preprocess.highpass: .* run live"),
        ({"ica": True}, "ica.enabled: .* run live"),
        ({"model": {"calibration": 5}}, "must hold a window of 10 s"),
        ({"features": {"bands": [[8, 4]]}}, r"\[8, 4\] must rise"),
    ],
)
def test_settings_that_cannot_work_are_refused(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        Plan(lab_config(write_lab(tmp_path, ["01"], seconds=2), "calibrated", settings))


def test_the_defaults_hold_on_new_people_of_eegmat(mirror):
    tasks = {"rest": 1, "arithmetic": 2}
    settings = lab.settings_with(tasks)
    parts = [
        lab.features_of(
            read_device_file(mirror / f"eegmat/Subject{subject:02}_{number}.edf").raw,
            f"sub-{subject:02}_task-{task}",
            {task: {}},
            settings,
        )
        for subject in range(12)
        for task, number in tasks.items()
    ]
    _, outcome = lab.analyse(parts, settings, protocols=lab.NEW_PERSON, sham=False)
    score = group_scores(outcome).loc[NEW_PERSON]
    assert score["n"] == 12
    assert score["value"] >= 0.72
