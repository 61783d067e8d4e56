"""Tests and intervals from the delete-one jackknife. Replicates are [parameter, row or cluster left out]."""

from collections.abc import Sequence

import numpy as np
import scipy

from plsmga.arrays import Floats
from plsmga.inference.significance import SignificanceResult
from plsmga.inference.standard_errors import Variance, jackknife_variance, t_test


def difference_test(difference: Floats, variances: Sequence[tuple[Floats, int]]) -> tuple[SignificanceResult, Floats]:
    """The t test of a difference, and its standard error.

    `variances` are independent and add up to that of the difference. Each comes with its number of replicates, for
    Satterthwaite's degrees of freedom.
    """
    variance = np.sum([v for v, _ in variances], axis=0)
    denominator = np.sum([v * v / (n - 1) for v, n in variances], axis=0)
    df = variance**2 / np.where(denominator > 0, denominator, np.nan)
    test = t_test(difference, Variance(variance, np.zeros(len(difference))), df)
    return SignificanceResult(test.statistic, test.p, test.df), np.where(np.isnan(test.p), np.nan, np.sqrt(variance))


def t_limits(centre: Floats, se: Floats, df: Floats | float, alpha: float) -> Floats:
    """[parameter, lower | upper]: centre ± t·se."""
    margin = scipy.special.stdtrit(df, 1 - alpha / 2) * se
    return np.column_stack([centre - margin, centre + margin])


def equivalence_p(difference: Floats, se: Floats, df: Floats, margin: float) -> Floats:
    """Two one-sided tests of |difference| ≥ margin; the side that the difference lies on decides."""
    return np.asarray(scipy.special.stdtr(df, (np.abs(difference) - margin) / se))


def interval(estimate: Floats, replicates: Floats, alpha: float) -> Floats:
    return t_limits(estimate, np.sqrt(jackknife_variance(replicates).value), replicates.shape[1] - 1, alpha)


def loading_interval(estimate: Floats, replicates: Floats, alpha: float) -> Floats:
    """The interval on Fisher's z scale, or on the plain scale for a loading that reaches 1, as PLSc's can."""
    on_fishers = np.tanh(interval(_fisher(estimate), _fisher(replicates), alpha))
    return np.where(np.isnan(on_fishers), interval(estimate, replicates, alpha), on_fishers)


def r2_interval(estimate: Floats, replicates: Floats, draws: Floats, alpha: float) -> Floats:
    """The interval on Fisher's z scale of the multiple correlation, less the bias that the bootstrap shows."""
    centre = 2 * _fisher_of_root(estimate) - _fisher_of_root(draws).mean(axis=1)
    return np.asarray(np.tanh(np.maximum(interval(centre, _fisher_of_root(replicates), alpha), 0)) ** 2)


def _fisher(correlations: Floats) -> Floats:
    return np.arctanh(np.where(np.abs(correlations) < 1, correlations, np.nan))


def _fisher_of_root(r2: Floats) -> Floats:
    return _fisher(np.sqrt(np.maximum(r2, 0)))
