"""Tests and intervals from the delete-one jackknife. Replicates are [parameter, unit left out]."""

from collections.abc import Sequence

import numpy as np
import scipy

from plsmga.arrays import TIE, Floats
from plsmga.inference.outcome import SignificanceResult
from plsmga.inference.standard_errors import Variance, jackknife_variance, t_test


def difference_test(difference: Floats, sources: Sequence[tuple[Floats, int]]) -> SignificanceResult:
    """d over the root of independent variances, each with its units, on Satterthwaite's degrees of freedom."""
    variance, spread = np.sum([v for v, _ in sources], axis=0), np.sum([v * v / (n - 1) for v, n in sources], axis=0)
    df = variance**2 / np.where(spread > 0, spread, np.nan)
    outcome = t_test(difference, Variance(variance, np.zeros(len(difference))), df)
    return SignificanceResult(outcome.statistic, outcome.df, outcome.p)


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
    """On Fisher's scale. A loading that reaches 1, as PLSc's can, has no place on it and keeps its own."""
    on_fishers = np.tanh(interval(_fisher(estimate), _fisher(replicates), alpha))
    return np.where(np.isnan(on_fishers), interval(estimate, replicates, alpha), on_fishers)


def r2_interval(estimate: Floats, replicates: Floats, draws: Floats, alpha: float) -> Floats:
    """On Fisher's scale of the multiple correlation, less the bias that the bootstrap draws show."""
    centre = 2 * _fisher_of_root(estimate) - _fisher_of_root(draws).mean(axis=1)
    return np.asarray(np.tanh(np.maximum(interval(centre, _fisher_of_root(replicates), alpha), 0)) ** 2)


def directions(within: Floats, weights: Floats, replicates: Floats) -> tuple[Floats, Floats]:
    """With a block's pooled within-group correlations as R'R, a composite is the direction of R·w.

    `weights` is [indicator, 1]. A mirrored replicate is the same composite, and is turned back.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(within)
    root = (eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))).T
    direction, others = _unit(root @ weights), _unit(root @ replicates)
    return direction, others * np.where(direction.T @ others < 0, -1, 1)


def composition_p(difference: Floats, sources: Sequence[Floats]) -> float:
    """Tests that two directions are the same. F is their squared distance over its jackknife variance, which is
    summed over independent sets of replicates."""
    centred = [own - own.mean(axis=1, keepdims=True) for own in sources]
    covariances = [own @ own.T * (1 - 1 / own.shape[1]) for own in centred]
    distance, total = np.square(difference).sum(), np.sum(covariances, axis=0)
    variance = np.trace(total)
    if variance <= TIE**2:  # the weights cannot move, as a single item's
        return float(distance <= TIE)
    spread = sum(np.square(v).sum() / (own.shape[1] - 1) for v, own in zip(covariances, sources, strict=True))
    return float(scipy.special.fdtrc(variance**2 / np.square(total).sum(), variance**2 / spread, distance / variance))


def _fisher(correlations: Floats) -> Floats:
    return np.arctanh(np.where(np.abs(correlations) < 1, correlations, np.nan))


def _fisher_of_root(r2: Floats) -> Floats:
    return _fisher(np.sqrt(np.maximum(r2, 0)))


def _unit(columns: Floats) -> Floats:
    return np.asarray(columns / np.linalg.norm(columns, axis=0))
