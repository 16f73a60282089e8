"""Every test beside a second implementation, to 1e-8."""

import numpy as np
import pandas as pd
import pingouin as pg
import pytest
import statsmodels.api as sm
from scipy import stats
from sklearn.metrics import cohen_kappa_score
from statsmodels.stats.diagnostic import het_breuschpagan
from statsmodels.stats.multicomp import pairwise_tukeyhsd

from vigilance.stats import anova
from vigilance.stats.agreement import cohens_kappa
from vigilance.stats.correlation import pearson, within_person_correlation
from vigilance.stats.regression import fit_line, multiple_regression, simple_regression
from vigilance.stats.repeated_measures import repeated_measures_anova, sphericity
from vigilance.stats.results import Result, bonferroni, fdr, holm
from vigilance.stats.signed_rank import wilcoxon_z
from vigilance.stats.t_tests import one_sample_t, paired_t


def close(expected):
    return pytest.approx(np.asarray(expected, float).tolist(), rel=1e-8, abs=1e-10)


@pytest.fixture(autouse=True)
def unrounded(monkeypatch):
    for option in [name for name in pg.options if name.startswith("round.")]:
        monkeypatch.delitem(pg.options, option)


@pytest.fixture(params=[(12, 3), (25, 6)], ids=str)
def wide(request):
    """People by conditions, with unequal variances and a level of each person's own."""
    n, k = request.param
    rng = np.random.default_rng(n)
    scores = rng.normal(0.4 * np.arange(k), np.linspace(1, 2, k), (n, k)) + rng.normal(size=(n, 1))
    return pd.DataFrame(scores, columns=list("abcdef"[:k]))


@pytest.fixture
def unequal(wide):
    return {name: wide[name].to_numpy()[index:] for index, name in enumerate("abc")}


def long(groups):
    return pd.DataFrame(
        [(g, v) for g, values in groups.items() for v in values], columns=["g", "v"]
    )


def test_paired_t(wide):
    ours, theirs = paired_t(wide.a, wide.b, "", ""), pg.ttest(wide.a, wide.b, paired=True).iloc[0]
    assert [ours.statistic, ours.df1, ours.p] == close(theirs[["T", "dof", "p_val"]])
    assert [ours.estimate_low, ours.estimate_high] == close(theirs["CI95"])
    assert ours.effect_size == close(pg.compute_effsize(wide.a - wide.b, [0]))


def test_one_sample_t(wide):
    ours, theirs = one_sample_t(wide.b, 0.5, "", ""), pg.ttest(wide.b, 0.5).iloc[0]
    assert [ours.statistic, ours.p, abs(ours.effect_size)] == close(
        theirs[["T", "p_val", "cohen_d"]]
    )


def test_one_way_anova(unequal):
    ours = anova.one_way_anova(unequal, "", "")
    theirs = pg.anova(long(unequal), "v", "g", detailed=True)
    assert [ours.statistic, ours.p, ours.effect_size] == close(theirs.loc[0, ["F", "p_unc", "np2"]])
    assert [ours.df1, ours.df2] == list(theirs["DF"])
    assert anova.sums_of_squares(unequal).to_numpy().ravel().tolist() == close(
        theirs[["SS", "DF", "MS"]].to_numpy().ravel()
    )
    assert f"Levene p = {pg.homoscedasticity(unequal)['pval'].item():.2g}" in ours.assumptions


def test_tukey(unequal):
    ours, table = anova.tukey(unequal, ""), long(unequal)
    theirs = pairwise_tukeyhsd(table.v, table.g)  # second minus first
    assert [r.contrast for r in ours] == ["a - b", "a - c", "b - c"]
    assert [r.p for r in ours] == close(theirs.pvalues)
    assert [-r.estimate for r in ours] == close(theirs.meandiffs)
    assert [-r.estimate_high for r in ours] == close(theirs.confint[:, 0])
    assert [-r.estimate_low for r in ours] == close(theirs.confint[:, 1])


def test_means_and_sds_give_what_the_scores_give(unequal):
    table = long(unequal)
    summary = table.groupby("g").v.agg(["mean", "std", "count"])
    given = summary["mean"], summary["std"], summary["count"]
    ours = anova.one_way_anova_from_summary(*given, "", "")
    assert [ours.statistic, ours.p] == close(pg.anova(table, "v", "g").loc[0, ["F", "p_unc"]])
    assert f"Bartlett p = {stats.bartlett(*unequal.values()).pvalue:.2g}" in ours.assumptions
    pairs = anova.tukey_from_summary(*given, "")
    assert [r.p for r in pairs] == close(pg.pairwise_tukey(table, "v", "g")["p_tukey"])


def test_repeated_measures_anova(wide):
    theirs = pg.rm_anova(wide, correction=True, effsize="np2").iloc[0]
    ours = repeated_measures_anova(wide, "", "")
    plain = repeated_measures_anova(wide, "", "", corrected=False)
    assert [ours.statistic, ours.p, ours.effect_size] == close(theirs[["F", "p_GG_corr", "np2"]])
    assert [plain.df1, plain.df2, plain.p] == close(theirs[["ddof1", "ddof2", "p_unc"]])
    found = sphericity(wide.to_numpy())
    assert [found.epsilon, found.w, found.p] == close(theirs[["eps", "W_spher", "p_spher"]])


def test_simple_regression(wide):
    ours, theirs = simple_regression(wide.a, wide.b, "", ""), pg.linear_regression(wide.a, wide.b)
    assert [
        ours.estimate,
        ours.p,
        ours.effect_size,
        ours.estimate_low,
        ours.estimate_high,
    ] == close(theirs.loc[1, ["coef", "pval", "r2", "CI2.5", "CI97.5"]])
    assert list(fit_line(wide.a, wide.b)) == close(theirs["coef"][::-1])


def test_multiple_regression(wide):
    x = wide[["a", "b"]] * [1, 1000] + 5
    model, *terms = multiple_regression(x, wide.c, "", "c")
    theirs = pg.linear_regression(x, wide.c)
    for field, column in {"estimate": "coef", "estimate_low": "CI2.5"}.items():
        assert [getattr(r, field) for r in (model, *terms)] == close(theirs[column])
    assert [r.p for r in terms] == close(theirs["pval"][1:])
    fit = sm.OLS(wide.c, sm.add_constant(x)).fit()
    assert [model.statistic, model.p, model.effect_size] == close(
        [fit.fvalue, fit.f_pvalue, fit.rsquared]
    )
    partial = pg.partial_corr(wide, "a", "c", "b").iloc[0]
    assert terms[0].effect_size == close(partial["r"])
    # pingouin rounds this interval to six places.
    assert [terms[0].ci_low, terms[0].ci_high] == pytest.approx(partial["CI95"], abs=1e-6)
    assert f"Pagan p = {het_breuschpagan(fit.resid, fit.model.exog)[1]:.2g}" in model.assumptions
    assert f"inflation {1 / (1 - wide.a.corr(wide.b) ** 2):.3g}" in model.assumptions


def test_pearson(wide):
    ours, theirs = pearson(wide.a, wide.b, "", ""), pg.corr(wide.a, wide.b).iloc[0]
    assert [ours.effect_size, ours.p, ours.ci_low, ours.ci_high] == close(
        [theirs["r"], theirs["p_val"], *stats.pearsonr(wide.a, wide.b).confidence_interval()]
    )


@pytest.fixture
def stages():
    """Six people who stop at different stages. Both measures follow the stage, not each other."""
    rows = [(f"p{person}", stage) for person in range(6) for stage in range(5 + person)]
    table = pd.DataFrame(rows, columns=["person", "stage"])
    noise = np.random.default_rng(1).normal(size=(2, len(table)))
    return table.assign(x=table.stage + noise[0], y=table.stage + noise[1])


def test_within_person_correlation(stages):
    ours = within_person_correlation(stages.x, stages.y, stages.person, "", "")
    theirs = pg.rm_corr(stages, "x", "y", "person").iloc[0]
    assert [ours.effect_size, ours.df1, ours.p] == close(theirs[["r", "dof", "pval"]])
    assert ours.n == 6


@pytest.mark.parametrize("shared_curve", [False, True])
@pytest.mark.filterwarnings("ignore:.*rank")
def test_removing_the_trend_is_a_regression_with_a_line_per_person(stages, shared_curve):
    given = stages.x, stages.y, stages.person, "", ""
    ours = within_person_correlation(*given, trend=stages.stage, shared_curve=shared_curve)
    formula = "y ~ x + person * stage" + " + C(stage)" * shared_curve
    fit = sm.OLS.from_formula(formula, stages).fit()
    assert [ours.p, ours.df1] == close([fit.pvalues["x"], fit.df_resid])
    assert within_person_correlation(*given).p < 1e-6 and ours.p > 0.05


def test_wilcoxon_with_ties_and_equal_pairs(wide):
    first, second = wide.a.round(), wide.c.round()
    ours = wilcoxon_z(first, second, "", "")
    theirs = pg.wilcoxon(first, second, method="approx", correction=False).iloc[0]
    assert [ours.p, ours.effect_size] == close(theirs[["p_val", "RBC"]])
    assert -abs(ours.statistic) == close(stats.wilcoxon(first, second, method="approx").zstatistic)


def test_wilcoxon_gives_the_exact_p_of_few_pairs(wide):
    first, second = wide.a[:9], wide.c[:9]
    exact = stats.wilcoxon(first, second, method="exact").pvalue
    assert f"exact p = {exact:.2g}" in wilcoxon_z(first, second, "", "").assumptions


def test_kappa(wide):
    first, second = (np.digitize(wide[name], [0, 1]) for name in "ab")
    ours = cohens_kappa(first, second, "", "")
    assert ours.effect_size == close(cohen_kappa_score(first, second))
    assert ours.estimate == close(np.mean(first == second))


def test_kappas_interval_is_that_of_the_delta_method():
    shares = np.array([[20, 5], [10, 15]]) / 50

    def kappa(cells):
        cells = cells.reshape(2, 2) / cells.sum()
        chance = cells.sum(0) @ cells.sum(1)
        return (np.trace(cells) - chance) / (1 - chance)

    slopes = np.array([kappa(shares.ravel() + step).imag for step in np.eye(4) * 1e-20j]) / 1e-20
    interval = stats.norm.interval(0.95, 0.4, np.sqrt(shares.ravel() @ slopes**2 / 50))
    ours = cohens_kappa([*"y" * 25, *"n" * 25], [*"y" * 20, *"n" * 5, *"y" * 10, *"n" * 15], "", "")
    assert [ours.ci_low, ours.ci_high] == close(interval)


@pytest.mark.parametrize(
    ("adjust", "method"), [(holm, "holm"), (bonferroni, "bonf"), (fdr, "fdr_bh")]
)
def test_adjustments_pass_over_tests_that_were_not_possible(adjust, method):
    p_values = [0.04, np.nan, 0.001, 0.3, 0.02]
    ours = [r.p_adjusted for r in adjust([Result("", "", "", p=p) for p in p_values])]
    np.testing.assert_allclose(ours, pg.multicomp(p_values, method=method)[1], rtol=1e-8)
