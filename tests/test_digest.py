from vigilance.digest import settings_key
from vigilance.seeds import rng_for


def test_equal_settings_share_a_key():
    assert settings_key({"a": 30, "b": None}) == settings_key({"b": None, "a": 30.0})
    assert settings_key({"a": 30}) != settings_key({"a": 30.5})


def test_randomness_depends_on_seed_and_name_alone():
    draws = [rng_for(*key).random() for key in [(0, "a"), (0, "b"), (1, "a"), (0, "a")]]
    assert len(set(draws)) == 3
    assert draws[0] == draws[3]
