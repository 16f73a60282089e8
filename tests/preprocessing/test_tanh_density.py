import numpy as np
from picard import densities

from vigilance.preprocessing.tanh_density import Tanh


def test_it_is_picards_own_to_the_last_bit(monkeypatch):
    monkeypatch.setattr(densities, "ne", None)  # numexpr, if installed, rounds in its own way
    sources = np.random.default_rng(0).standard_t(2, (4, 1000))
    ours, theirs = Tanh(), densities.Tanh()
    np.testing.assert_array_equal(ours.log_lik(sources), theirs.log_lik(sources))
    np.testing.assert_array_equal(ours.score_and_der(sources), theirs.score_and_der(sources))
