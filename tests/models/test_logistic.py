import numpy as np

from vigilance.models.logistic import fit_logistic

KINDS = np.array(["one", "other"])


def test_it_recovers_the_posterior_of_equally_likely_classes():
    """Unit normals at -1 and 1 have log odds of 2x, however rare one is among the examples."""
    rng, labels = np.random.default_rng(0), np.repeat([0, 1], [9000, 3000])
    x = np.c_[2 * labels - 1 + rng.normal(size=12000), rng.normal(500, 100, 12000)]
    model = fit_logistic(x, labels, np.ones(12000), KINDS, [1e4], [])
    given = model.probabilities(np.array([[-1, 500], [0, 500], [0.5, 600]]))[:, 1]
    np.testing.assert_allclose(given, 1 / (1 + np.exp([2, 0, -1])), atol=0.02)


def test_the_folds_keep_it_from_being_sure_of_noise():
    rng, labels, rows = np.random.default_rng(1), np.arange(120) % 3, np.arange(120)
    x, unseen = rng.normal(size=(2, 120, 60))
    halves = [(rows[:60], rows[60:]), (rows[60:], rows[:60])]

    def confidence(folds):
        model = fit_logistic(x, labels, np.ones(120), np.zeros(60), [1000, 0.1, 3000], folds)
        return model.probabilities(unseen).max(axis=1).mean()

    assert confidence(halves) < 0.5 < 0.7 < confidence([])


def test_the_folds_undo_the_bias_against_an_effect_that_differs_by_person():
    """The first class is near 0 in everyone, and the second partly in a direction of their own."""
    rng, person, labels = np.random.default_rng(2), np.arange(1600) // 20, np.arange(1600) % 2
    effects = 0.12 + rng.normal(0, 0.5, (80, 100))
    x, rows = rng.normal(0, 0.3, (1600, 100)) + labels[:, None] * effects[person], np.arange(200)
    folds = [(rows[person[rows] % 5 != k], rows[person[rows] % 5 == k]) for k in range(5)]

    def bias(folds):
        model = fit_logistic(x[rows], labels[rows], np.ones(200), np.zeros(100), [100], folds)
        return abs(model.probabilities(x[200:])[:, 1].mean() - 0.5)

    assert bias(folds) < bias([]) / 2
