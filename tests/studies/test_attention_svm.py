import pytest

from tests.support.cohorts import group_scores, simulated_features
from vigilance.studies.attention_svm import model
from vigilance.studies.attention_svm.elimination import eliminate

HELD_OUT = [("blocked", "individual"), ("session", "individual"), ("subject", "generic")]


def cohort(effect_size, minutes):
    simulation = {"people": 5, "sessions": 2, "minutes": minutes, "effect_size": effect_size}
    return simulated_features("simulated-attention", "attention_svm", simulation)


@pytest.fixture(scope="module")
def null():
    return cohort(0, minutes=9)


@pytest.fixture(scope="module")
def null_scores(null):
    return group_scores(model.run(null[0], [], null[1]))


@pytest.mark.parametrize("scheme", HELD_OUT)
def test_null_data_sits_at_chance_when_held_out(null_scores, scheme):
    forced = null_scores.loc["forced_balanced_accuracy", "real", *scheme]
    assert forced["value"] == pytest.approx(1 / 3, abs=0.08)
    assert null_scores.loc["balanced_accuracy", "real", *scheme]["ci_low"] < 1 / 3


@pytest.mark.parametrize("labels", ["real", "sham"])
def test_the_papers_protocol_scores_high_on_nothing(null_scores, labels):
    assert null_scores.loc["balanced_accuracy", labels, "paper", "individual"]["value"] > 0.9


def test_a_planted_effect_is_found():
    pooled, settings = cohort(2, minutes=6)
    scores = group_scores(model.run(pooled, [], settings))
    for scheme in HELD_OUT:
        assert scores.loc["balanced_accuracy", "real", *scheme]["ci_low"] > 1 / 3


def test_elimination_keeps_the_one_electrode_that_carries_the_effect(null):
    pooled, settings = null[0].isel(channel=[0, 3, 6]).copy(deep=True), null[1]
    for index, state in enumerate(settings["states"]):
        pooled["power"].values[pooled["state"] == state, 1, index] += 30
    last = eliminate(pooled, settings).query("electrodes == 1").set_index("evaluation")
    assert last.loc["paper", "channels"] == "C3"
    assert last.loc["subject", "value"] > 0.95
