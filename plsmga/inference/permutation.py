"""P-values from permutations. `observed` holds one value per statistic, and `null` is [statistic, permutation]."""

import numpy as np

from plsmga.arrays import TIE, Floats
from plsmga.inference.significance import SignificanceResult


def upper_p(observed: Floats, null: Floats) -> Floats:
    """(1 + the permutations with a value at least as large) / (1 + all permutations). NaN if a value is undefined."""
    count = np.count_nonzero(null >= (observed - TIE * np.maximum(1, np.abs(observed)))[:, None], axis=1)
    undefined = np.isnan(observed) | np.isnan(null).any(axis=1) | (null.shape[1] == 0)
    return np.where(undefined, np.nan, (1 + count) / (1 + null.shape[1]))


def monte_carlo_error(p: Floats, permutations: int) -> Floats:
    return np.sqrt(p * (1 - p) / max(permutations, 1))


def one_sided(observed: Floats, null: Floats) -> SignificanceResult:
    """The test of a statistic that grows with the difference between groups."""
    p, count = upper_p(observed, null), null.shape[1]
    return SignificanceResult(observed, p, p_mc_error=monte_carlo_error(p, count), permutations=count)


def two_sided(observed: Floats, null: Floats) -> SignificanceResult:
    """The test of a signed difference; its one-sided p is in the observed direction."""
    p, count = upper_p(np.abs(observed), np.abs(null)), null.shape[1]
    along = upper_p(np.abs(observed), null * np.where(observed < 0, -1, 1)[:, None])
    return SignificanceResult(
        observed, p, p_one_sided=along, p_mc_error=monte_carlo_error(p, count), permutations=count
    )


def null_sd(null: Floats) -> Floats:
    """The sd of each row of permuted statistics; NaN where they do not vary."""
    if null.shape[1] < 2:
        return np.full(len(null), np.nan)
    sd = null.std(axis=1, ddof=1)
    return np.where(sd > TIE**2, sd, np.nan)
