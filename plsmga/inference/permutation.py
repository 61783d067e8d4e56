"""P-values from permutations, and the statistics that compare all groups at once."""

import numpy as np

from plsmga.arrays import TIE, Floats
from plsmga.inference.outcome import SignificanceResult


def upper_p(observed: Floats, null: Floats) -> Floats:
    """(1 + the permuted statistics at least as large) / (1 + U). NaN if any value is undefined."""
    count = np.count_nonzero(null >= (observed - TIE * np.maximum(1, np.abs(observed)))[:, None], axis=1)
    undefined = np.isnan(observed) | np.isnan(null).any(axis=1) | (null.shape[1] == 0)
    return np.where(undefined, np.nan, (1 + count) / (1 + null.shape[1]))


def monte_carlo_error(p: Floats, permutations: int) -> Floats:
    return np.sqrt(p * (1 - p) / max(permutations, 1))


def one_sided(observed: Floats, null: Floats) -> SignificanceResult:
    """The test of a statistic that grows with the difference between groups."""
    p = upper_p(observed, null)
    return SignificanceResult(observed, p=p, p_mc_error=monte_carlo_error(p, null.shape[1]))


def two_sided(observed: Floats, null: Floats) -> SignificanceResult:
    """The test of a signed difference; its one-sided p is in the observed direction."""
    p = upper_p(np.abs(observed), np.abs(null))
    along = upper_p(np.abs(observed), null * np.where(observed < 0, -1, 1)[:, None])
    return SignificanceResult(observed, p=p, p_one_sided=along, p_mc_error=monte_carlo_error(p, null.shape[1]))


def null_sd(null: Floats) -> Floats:
    """The sd of each row of permuted statistics; NaN where they do not vary."""
    if null.shape[1] < 2:
        return np.full(len(null), np.nan)
    sd = null.std(axis=1, ddof=1)
    return np.where(sd > TIE**2, sd, np.nan)


def between_groups(estimates: Floats, sizes: Floats) -> Floats:
    """Σ n_g(θ_g − θ̄)² over the first axis of [group, parameter, batch], θ̄ weighted by n_g."""
    weights = sizes[:, None, None]
    mean = (weights * estimates).sum(axis=0) / sizes.sum()
    return np.asarray((weights * (estimates - mean) ** 2).sum(axis=0))


def variance_ratio(sums: Floats, squares: Floats, draws: int) -> Floats:
    """The OTG's F (Sarstedt et al., eq. 13): a one-way ANOVA of the groups' bootstrap draws.

    The draws have grand mean 0; `sums` [group, parameter, batch] are their sums by group and
    `squares` [parameter, 1] their sum of squares, which no permutation changes.
    """
    groups = len(sums)
    between = (sums * sums).sum(axis=0) / draws
    within = np.where(squares > between, squares - between, np.nan)
    return np.asarray(between / (groups - 1) / (within / (groups * (draws - 1))))
