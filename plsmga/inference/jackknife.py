"""Tests and intervals from the delete-one jackknife. Replicates are [parameter, row left out]."""

import numpy as np
import scipy

from plsmga.arrays import TIE, Floats
from plsmga.inference.outcome import Outcome
from plsmga.inference.standard_errors import Variance, jackknife_variance, t_test


def difference_test(difference: Floats, v1: Floats, v2: Floats, n1: int, n2: int) -> Outcome:
    """d / √(v1 + v2), on Satterthwaite's degrees of freedom."""
    spread = v1 * v1 / (n1 - 1) + v2 * v2 / (n2 - 1)
    df = (v1 + v2) ** 2 / np.where(spread > 0, spread, np.nan)
    outcome = t_test(difference, Variance(v1 + v2, np.zeros(len(difference))), df)
    return Outcome(outcome.statistic, outcome.df, outcome.p)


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


def composition_p(within: Floats, weights: tuple[Floats, Floats], replicates: tuple[Floats, Floats]) -> float:
    """Tests that two groups' weights, each [indicator, 1], make the same composite of one block.

    With the block's pooled within-group correlations as R'R, a composite is the direction of R·w. F is
    the squared distance of the two directions over the sum of their jackknife variances.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(within)
    root = (eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))).T
    directions, covariances = [], []
    for own, left_out in zip(weights, replicates, strict=True):
        direction, others = _unit(root @ own), _unit(root @ left_out)
        # A mirrored replicate is the same composite, and must not pass for uncertainty about it.
        others *= np.where(direction.T @ others < 0, -1, 1)
        others -= others.mean(axis=1, keepdims=True)
        directions.append(direction)
        covariances.append(others @ others.T * (1 - 1 / others.shape[1]))
    distance = np.square(directions[0] - directions[1]).sum()
    total = covariances[0] + covariances[1]
    variance = np.trace(total)
    if variance <= TIE**2:  # the weights cannot move, as a single item's
        return float(distance <= TIE)
    spread = sum(np.square(v).sum() / (r.shape[1] - 1) for v, r in zip(covariances, replicates, strict=True))
    return float(scipy.special.fdtrc(variance**2 / np.square(total).sum(), variance**2 / spread, distance / variance))


def _fisher(correlations: Floats) -> Floats:
    return np.arctanh(np.where(np.abs(correlations) < 1, correlations, np.nan))


def _fisher_of_root(r2: Floats) -> Floats:
    return _fisher(np.sqrt(np.maximum(r2, 0)))


def _unit(columns: Floats) -> Floats:
    return np.asarray(columns / np.linalg.norm(columns, axis=0))
