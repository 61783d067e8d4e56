"""Bootstrap tests of a parameter in two groups. Equations are numbered as in Sarstedt, Henseler and Ringle (2011)."""

import numpy as np

from plsmga.arrays import TIE, Flags, Floats
from plsmga.inference.significance import SignificanceResult
from plsmga.inference.standard_errors import Variance, heavy_tailed, t_test


def parametric(difference: Floats, v1: Variance, v2: Variance, n1: int, n2: int) -> SignificanceResult:
    """Keil et al.'s (2000) t test (eq. 1): pooled standard errors, on n1 + n2 − 2 degrees of freedom."""
    df = n1 + n2 - 2
    scale = (1 / n1 + 1 / n2) / df
    return t_test(difference, _weighted(v1, (n1 - 1) ** 2 * scale, v2, (n2 - 1) ** 2 * scale), df)


def welch(difference: Floats, v1: Variance, v2: Variance, n1: int, n2: int) -> SignificanceResult:
    """The Welch-Satterthwaite t test (eq. 2), with the degrees of freedom of eq. 3, rounded as there."""
    variance = _weighted(v1, (n1 - 1) / n1, v2, (n2 - 1) / n2)
    denominator = (n1 - 1) / n1**2 * v1.value**2 + (n2 - 1) / n2**2 * v2.value**2
    df = np.rint(variance.value**2 / np.where(denominator > 0, denominator, np.nan) - 2)
    return t_test(difference, variance, np.maximum(df, 1))


def henseler(
    estimate1: Floats, draws1: Floats, estimate2: Floats, draws2: Floats, *, center: bool = True
) -> SignificanceResult:
    """P(θ1 > θ2) over all pairs of draws, ties counting half (eq. 4-6; uncentred, Henseler 2007).

    The Monte Carlo error is DeLong's, from the spread of each draw's share of wins.
    """
    draws1, draws2 = np.sort(draws1), np.sort(draws2)
    if center:
        heavy = heavy_tailed(draws1) | heavy_tailed(draws2)
        draws1, draws2 = _centred(draws1, estimate1, heavy), _centred(draws2, estimate2, heavy)
    greater, error = np.full((2, len(draws1)), np.nan)
    for row, (first, second) in enumerate(zip(draws1, draws2, strict=True)):
        if not np.isnan(first[-1] + second[-1]):
            wins, losses = _shares_beaten(first, second), _shares_beaten(second, first)
            greater[row] = wins.mean()
            error[row] = np.sqrt(wins.var() / len(wins) + losses.var() / len(losses))
    p, one_sided = 2 * np.minimum(greater, 1 - greater), np.where(estimate1 >= estimate2, 1 - greater, greater)
    return SignificanceResult(statistic=greater, p=p, p_one_sided=one_sided, p_mc_error=2 * error)


def confidence_set(estimate1: Floats, limits1: Floats, estimate2: Floats, limits2: Floats) -> Flags:
    """The confidence set approach: significant only if neither estimate lies in the other group's interval."""
    return _outside(estimate1, limits2) & _outside(estimate2, limits1)


def _centred(ordered: Floats, estimate: Floats, heavy: Flags) -> Floats:
    """Moves the draws' mean to the estimate; with heavy tails their median, as the mean is left to chance."""
    middle = ordered.mean(axis=1)
    middle[heavy] = np.median(ordered[heavy], axis=1)
    return np.asarray(ordered + (estimate - middle)[:, None])


def _weighted(v1: Variance, a: float, v2: Variance, b: float) -> Variance:
    return Variance(a * v1.value + b * v2.value, a * a * v1.noise + b * b * v2.noise)


def _shares_beaten(values: Floats, ordered: Floats) -> Floats:
    below = np.searchsorted(ordered, values - TIE) + np.searchsorted(ordered, values + TIE, side="right")
    return below / (2 * len(ordered))


def _outside(estimate: Floats, limits: Floats) -> Flags:
    return (estimate < limits[:, 0] - TIE) | (estimate > limits[:, 1] + TIE)
