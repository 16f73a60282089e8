"""One-way ANOVA for conditions that the same people all went through."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import linalg, stats

from vigilance.stats.anova import with_f_test
from vigilance.stats.assumptions import complete_rows, is_constant, normality, verdict
from vigilance.stats.results import Result


@dataclass(frozen=True)
class Sphericity:
    """Mauchly's `w` and `p` are NaN where the covariance is singular, as with few people."""

    epsilon: float  # Greenhouse and Geisser's
    w: float
    p: float


def repeated_measures_anova(
    scores: pd.DataFrame, measure: str, contrast: str, corrected: bool = True
) -> Result:
    """One row per person and one column per condition. People with a missing cell are left out.

    The Greenhouse-Geisser correction of df and p does not depend on Mauchly's test, which has
    little power in small samples.
    """
    complete, note = complete_rows(scores.astype(float))
    values = complete.to_numpy()
    n, k = values.shape
    result = Result("repeated-measures ANOVA", measure, contrast, n=n, note=note)
    if k < 2:
        return result.not_possible(f"needs 2 conditions, has {k}")
    if n < 2:
        return result.not_possible(f"needs 2 people with every condition, has {n}")
    effects = values.mean(axis=0) - values.mean()
    residuals = values - values.mean(axis=1, keepdims=True) - effects
    if is_constant(residuals, scale=np.abs(values).max()):
        return result.not_possible("the differences between conditions are equal for everyone")

    df1, df2 = k - 1, (k - 1) * (n - 1)
    f = float(n * np.sum(effects**2) / df1 / (np.sum(residuals**2) / df2))
    found = sphericity(values)
    checks = [normality(residuals.ravel())]
    if k > 2:
        checks.append(verdict("sphericity", "Mauchly", found.p))
    if k > 2 and corrected:
        checks.append(
            f"Greenhouse-Geisser corrected (epsilon = {found.epsilon:.3g}, "
            f"uncorrected p = {stats.f.sf(f, df1, df2):.2g})"
        )
    epsilon = found.epsilon if corrected else 1
    result = replace(result, effect_size_name="partial eta squared", assumptions="; ".join(checks))
    return with_f_test(result, f, df1 * epsilon, df2 * epsilon)


def sphericity(values: np.ndarray) -> Sphericity:
    """Of complete scores, people by conditions."""
    n, d = len(values), values.shape[1] - 1
    if d == 1:
        return Sphericity(1.0, 1.0, 1.0)
    variances = np.linalg.eigvalsh(np.cov(linalg.helmert(d + 1) @ values.T))
    variances /= variances.mean()
    epsilon = float(1 / np.mean(variances**2))
    if n <= d or variances.min() < 1e-12:
        return Sphericity(epsilon, np.nan, np.nan)
    # Box's expansion to second order, in the form of R's mauchly.test.
    rho = 1 - (2 * d**2 + d + 2) / (6 * d * (n - 1))
    second_order = (d + 2) * (d - 1) * (d - 2) * (2 * d**3 + 6 * d**2 + 3 * (d + 1) + 2)
    second_order /= 288 * ((n - 1) * d * rho) ** 2
    log_w, df = np.log(variances).sum(), d * (d + 1) / 2 - 1
    first, second = stats.chi2.sf(-(n - 1) * rho * log_w, [df, df + 4])
    p = min(1, first + second_order * (second - first))
    return Sphericity(epsilon, float(np.exp(log_w)), float(p))
