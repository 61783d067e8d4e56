"""Simulated rows with given correlations and means: normal, heavy-tailed, or on seven points."""

from itertools import product

import numpy as np
import scipy

from plsmga.arrays import Floats
from plsmga.simulation.population import Linear

# Seven-point answers are round(4 + 1.25 z), kept within 1..7.
LIKERT_SPREAD = 1.25
# The shares of the answers 1 to 7 when most respondents agree, as on satisfaction scales. The skewness is −1.3.
SKEWED_SHARES = (0.01, 0.02, 0.04, 0.08, 0.15, 0.30, 0.40)
ORDINAL = ("likert", "skewed")


def draw_rows(
    rng: np.random.Generator, correlations: Floats, n: int, distribution: str, means: Floats | float = 0
) -> Floats:
    return as_answers(rng, Linear(correlations).rows(rng.standard_normal((n, len(correlations)))), distribution, means)


def as_answers(
    rng: np.random.Generator, rows: Floats, distribution: str, means: Floats | float, items: int | None = None
) -> Floats:
    """The columns after the first `items` are controls, such as age. They are never put on seven points."""
    if distribution == "scaled":
        # The factor's mean square is 1, so covariances stay; the excess kurtosis is 3π/2 − 3.
        rows = rows * np.sqrt(np.abs(rng.standard_normal((len(rows), 1))) * np.sqrt(np.pi / 2))
    rows = rows + means
    if distribution in ORDINAL:
        rows[:, :items] = 1.0 + np.searchsorted(_cuts(distribution), rows[:, :items])
    return rows


def observed_moments(
    correlations: Floats, distribution: str, means: Floats, items: int
) -> tuple[Floats, Floats, Floats]:
    """The population correlations, means and sds of the columns that `as_answers` makes."""
    sds = np.ones(len(means))
    if distribution not in ORDINAL:
        return correlations, means, sds
    cuts = _cuts(distribution) - means[:items, None]
    above = scipy.special.ndtr(-cuts)
    mean_steps = above.sum(axis=1)
    sds[:items] = np.sqrt(above @ np.arange(1, 2 * cuts.shape[1], 2) - mean_steps**2)
    # A step's covariance with a normal control is their correlation times the density at the cut (Stein's lemma).
    kept = np.ones(len(means))
    kept[:items] = np.exp(-(cuts**2) / 2).sum(axis=1) / np.sqrt(2 * np.pi) / sds[:items]
    observed = correlations * np.outer(kept, kept)
    observed[:items, :items] = observed_correlations(correlations[:items, :items], distribution, means[:items])
    return observed, np.concatenate([1 + mean_steps, means[items:]]), sds


def observed_correlations(correlations: Floats, distribution: str, means: Floats | float = 0) -> Floats:
    """The population correlations of the answers. Rounding to seven points weakens them.

    An answer is a sum of steps at the cuts, and the covariance of two steps is the integral of the
    bivariate normal density at their cuts over the correlation (Plackett 1954); r = sin t makes it smooth.
    """
    if distribution not in ORDINAL:
        return correlations
    shifts = np.broadcast_to(means, correlations.shape)
    pairs = np.stack([correlations, shifts, shifts.T], axis=-1).reshape(-1, 3)
    distinct, inverse = np.unique(pairs, axis=0, return_inverse=True)
    r, first, second = distinct.T[:, :, None]
    nodes, node_weights = np.polynomial.legendre.leggauss(48)
    end = np.arcsin(np.clip(r, -1, 1))
    t = end * (nodes + 1) / 2
    sine, twice_cosine_squared = np.sin(t), 2 * np.cos(t) ** 2
    density = np.zeros_like(t)
    for first_cut, second_cut in product(_cuts(distribution), repeat=2):
        a, b = first_cut - first, second_cut - second
        density += np.exp(-(a * a + b * b - 2 * a * b * sine) / twice_cosine_squared)
    covariances = (density * end @ node_weights)[inverse].reshape(correlations.shape)
    return np.asarray(covariances / np.sqrt(np.outer(covariances.diagonal(), covariances.diagonal())))


def _cuts(distribution: str) -> Floats:
    """The values of a standard normal variable at which the answer rises by one."""
    if distribution == "skewed":
        return scipy.special.ndtri(np.cumsum(SKEWED_SHARES)[:-1])
    return (np.arange(1.5, 7) - 4) / LIKERT_SPREAD
