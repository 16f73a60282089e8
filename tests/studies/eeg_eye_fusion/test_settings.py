import mne
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support.fusion import analysis_with
from vigilance.datasets.simulation.fusion import CHANNELS
from vigilance.errors import InputError
from vigilance.studies.eeg_eye_fusion.checks import standard_regions
from vigilance.studies.eeg_eye_fusion.feature_sets import region_members
from vigilance.studies.eeg_eye_fusion.inputs import has_eye_data
from vigilance.studies.eeg_eye_fusion.tests import channel_tests

THREE_STATES = {name: {"minutes": [i, i + 1]} for i, name in enumerate("abc")}


def test_ten_regions_share_out_every_channel_off_the_midline_by_side():
    members = region_members(standard_regions(), CHANNELS)
    named = sorted(CHANNELS[index] for own in members.values() for index in own)
    assert len(set(CHANNELS)) == 62 and len(members) == 10
    assert named == sorted(name for name in CHANNELS if not name.endswith("z"))
    places = mne.channels.make_standard_montage("colin27_1005").get_positions()["ch_pos"]
    for region, channels in standard_regions().items():
        assert {places[name][0] > 0 for name in channels} == {region.startswith("right")}


def test_regions_match_old_names_and_any_case():
    regions = {"ears": ["t3", "T4"], "absent": ["O1"]}
    assert region_members(regions, ["Cz", "T7", "T8"]) == {"ears": [1, 2]}


@pytest.mark.parametrize(
    ("study", "dataset", "message"),
    [
        ({}, {"states": THREE_STATES}, "model.states: the study compares two"),
        ({"model": {"states": ["alert", "decremnt"]}}, {}, "Did you mean 'decrement'"),
        ({"features": {"bands": {"alpha": [13, 8]}}}, {}, "bands.alpha: must rise"),
        ({"model": {"regions": {"scalp": ["Cz"]}}}, {}, "means all channels"),
        (
            {"eye": {"screen": {"resolution": [800, 600], "size": [53, 30], "distance": 1}}},
            {},
            "10",
        ),
        (
            {"model": {"states": ["a", "b"]}, "evaluation": {"sham_state": "c"}},
            {"states": THREE_STATES},
            "sham_state: there is no state 'c'",
        ),
    ],
)
def test_faulty_settings_are_named(study, dataset, message):
    with pytest.raises(InputError, match=message):
        analysis_with(study, **dataset)


def test_eye_data_is_found_where_it_is_and_can_be_switched_off(mirror):
    root = str(mirror / "bids" / "eyetrack-layout")
    states = {"early": {"minutes": [0, 0.05]}, "late": {"minutes": [-0.05, None]}}
    assert has_eye_data(analysis_with(source=None, bids_root=root, states=states))
    assert has_eye_data(analysis_with())
    assert not has_eye_data(analysis_with({"eye": False}))
    assert not has_eye_data(analysis_with(source="eegmat"))


def test_channel_tests_agree_with_scipy():
    values = np.random.default_rng(0).normal(size=(2, 9, 2, 5))
    values[1] += np.arange(5) / 2
    levels = {"state": ["rest", "load"], "subject": range(9), "band": "ab", "channel": "vwxyz"}
    index = pd.MultiIndex.from_product(map(list, levels.values()), names=levels)
    found = channel_tests(pd.DataFrame({"power_db": values.ravel()}, index).reset_index())
    expected = stats.ttest_rel(values[1], values[0])
    np.testing.assert_allclose(found["t"], expected.statistic.ravel())
    adjusted = stats.false_discovery_control(expected.pvalue, axis=1)
    np.testing.assert_allclose(found["p_fdr"], adjusted.ravel())
