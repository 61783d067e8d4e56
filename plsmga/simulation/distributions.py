"""Simulated rows with given correlations: normal, heavy-tailed, or on seven points."""

from itertools import product

import numpy as np

from plsmga.arrays import Floats

# Seven-point answers are round(4 + 1.25 z), kept within 1..7.
LIKERT_SPREAD = 1.25
_LIKERT_CUTS = (np.arange(1.5, 7) - 4) / LIKERT_SPREAD


def draw_rows(rng: np.random.Generator, correlations: Floats, n: int, distribution: str) -> Floats:
    rows: Floats = rng.standard_normal((n, len(correlations))) @ np.linalg.cholesky(correlations).T
    if distribution == "scaled":
        # The factor's mean square is 1, so covariances stay; the excess kurtosis is 3π/2 − 3.
        rows *= np.sqrt(np.abs(rng.standard_normal((n, 1))) * np.sqrt(np.pi / 2))
    if distribution == "likert":
        return np.clip(np.rint(4 + LIKERT_SPREAD * rows), 1, 7)
    return rows


def observed_correlations(correlations: Floats, distribution: str) -> Floats:
    """The correlations of endless rows. Rounding to seven points weakens them.

    An answer is a sum of steps at the cuts, and the covariance of two steps is the integral of the
    bivariate normal density at their cuts over the correlation (Plackett); r = sin t makes it smooth.
    """
    if distribution != "likert":
        return correlations
    nodes, node_weights = np.polynomial.legendre.leggauss(48)
    distinct, inverse = np.unique(np.append(correlations, 1), return_inverse=True)
    end = np.arcsin(np.clip(distinct, -1, 1))
    t = end[:, None] * (nodes + 1) / 2
    sine, twice_cosine_squared = np.sin(t), 2 * np.cos(t) ** 2
    density = np.zeros_like(t)
    for a, b in product(_LIKERT_CUTS, repeat=2):
        density += np.exp(-(a * a + b * b - 2 * a * b * sine) / twice_cosine_squared)
    covariances = (density @ node_weights * end)[inverse]
    return np.asarray(covariances[:-1] / covariances[-1]).reshape(correlations.shape)
