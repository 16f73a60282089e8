"""Least-squares regression on one predictor or several."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.regression.linear_model import OLS, RegressionResults

from vigilance.errors import listing
from vigilance.stats.anova import with_f_test
from vigilance.stats.assumptions import (
    complete_pairs,
    complete_rows,
    is_constant,
    normality,
    verdict,
)
from vigilance.stats.intervals import correlation_interval
from vigilance.stats.results import Result


def fit_line(x: ArrayLike, y: ArrayLike) -> tuple[float, float] | None:
    """Slope and intercept, to draw. None without two points that differ in x."""
    x, y, _ = complete_pairs(x, y)
    if len(x) < 2 or is_constant(x):
        return None
    slope = np.cov(x, y)[0, 1] / np.var(x, ddof=1)
    return float(slope), float(y.mean() - slope * x.mean())


def simple_regression(x: ArrayLike, y: ArrayLike, measure: str, contrast: str) -> Result:
    """F and R squared of y on x. The estimate is the slope."""
    x, y, note = complete_pairs(x, y)
    model, *terms = multiple_regression(pd.DataFrame({"the predictor": x}), y, measure, contrast)
    model = replace(
        model, test="linear regression", note="; ".join(filter(None, [model.note, note]))
    )
    if not terms:
        line = fit_line(x, y)
        return replace(model, estimate=line[0]) if line else model
    slope = terms[0]
    return replace(
        model,
        estimate=slope.estimate,
        estimate_low=slope.estimate_low,
        estimate_high=slope.estimate_high,
    )


def multiple_regression(
    predictors: pd.DataFrame, outcome: ArrayLike, measure: str, contrast: str
) -> list[Result]:
    """The model's F test, then a t test per predictor, with the contrast "contrast: predictor".

    The model's estimate is its intercept. A model that cannot be fitted gives its own row alone.
    """
    index = None if isinstance(outcome, pd.Series) else predictors.index
    joined = [predictors.astype(float), pd.Series(outcome, index, dtype=float)]
    rows, note = complete_rows(pd.concat(joined, axis=1))
    x, y = rows.iloc[:, :-1], rows.iloc[:, -1].to_numpy()
    result = Result("multiple regression", measure, contrast, n=len(rows), note=note)
    if obstacle := _obstacle(x, y):
        return [result.not_possible(obstacle)]

    # Standardised, so that neither the fit nor its rank depends on the predictors' units.
    centre, spread = x.mean().to_numpy(), x.std().to_numpy()
    design = np.column_stack([np.ones(len(y)), (x.to_numpy() - centre) / spread])
    if np.linalg.matrix_rank(design, tol=1e-7) < design.shape[1]:
        return [result.not_possible("one predictor is a combination of the others")]
    fit = OLS(y, design).fit()
    if is_constant(fit.resid, scale=np.abs(y).max()):
        return [result.not_possible("the fit is exact, which leaves no error to test against")]

    checks = _checks(fit, design)
    intercept = fit.t_test(np.r_[1, -centre / spread])
    model = replace(
        result,
        effect_size_name="R squared",
        estimate=intercept.effect.item(),
        estimate_low=intercept.conf_int()[0, 0],
        estimate_high=intercept.conf_int()[0, 1],
        assumptions=checks,
    )
    term = replace(result, test="regression coefficient", assumptions=checks)
    return [with_f_test(model, max(0.0, float(fit.fvalue)), fit.df_model, fit.df_resid)] + [
        _coefficient(replace(term, contrast=f"{contrast}: {name}"), fit, column, spread[column - 1])
        for column, name in enumerate(x.columns, 1)
    ]


def _obstacle(x: pd.DataFrame, y: np.ndarray) -> str:
    if x.columns.empty:
        return "needs a predictor"
    if len(y) < x.shape[1] + 2:
        return f"needs {x.shape[1] + 2} complete observations, has {len(y)}"
    constant = [name for name, column in x.items() if is_constant(column)]
    constant += ["the outcome"] if is_constant(y) else []
    return f"no variation in {listing(constant)}" if constant else ""


def _coefficient(result: Result, fit: RegressionResults, column: int, spread: float) -> Result:
    t, df = float(fit.tvalues[column]), fit.df_resid
    partial_r = t / np.sqrt(t**2 + df)
    low, high = correlation_interval(partial_r, df)
    return replace(
        result,
        statistic=t,
        df1=df,
        p=float(fit.pvalues[column]),
        p_adjusted=float(fit.pvalues[column]),
        effect_size=partial_r,
        ci_low=low,
        ci_high=high,
        effect_size_name="partial r",
        estimate=fit.params[column] / spread,
        estimate_low=fit.conf_int()[column, 0] / spread,
        estimate_high=fit.conf_int()[column, 1] / spread,
    )


def _checks(fit: RegressionResults, design: np.ndarray) -> str:
    squares = fit.resid**2
    p = np.nan  # Koenker's form of the Breusch-Pagan test, which does not need normality
    if not is_constant(squares):
        p = stats.chi2.sf(len(squares) * OLS(squares, design).fit().rsquared, fit.df_model)
    checks = [
        normality(fit.resid),
        verdict("constant variance", "Breusch-Pagan", p),
        f"Durbin-Watson {np.sum(np.diff(fit.resid) ** 2) / fit.ssr:.2f} (2 if independent)",
    ]
    if fit.df_model > 1:
        inflation = np.diag(fit.normalized_cov_params)[1:].max() * (len(design) - 1)
        checks.append(f"largest variance inflation {inflation:.3g}")
    return "; ".join(checks)
