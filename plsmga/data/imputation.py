"""Fills missing values with draws from their normal distribution given the row's other answers."""

from collections.abc import Iterator

import numpy as np

from plsmga.arrays import Flags, Floats, Ints

TOLERANCE = 1e-6
MAX_ITERATIONS = 500
# A prior worth this many rows of uncorrelated answers keeps the covariances invertible in any group.
PRIOR_ROWS = 1.0
VALUES_AT_ONCE = 1 << 21


def impute(rows: Floats, rng: np.random.Generator, weights: Floats | None = None) -> Floats:
    """Fills the NaNs of `rows`, which needs an answer in every column. The weights have mean 1."""
    absent = np.isnan(rows)
    origin, span = np.nanmin(rows, axis=0), np.nanmax(rows, axis=0) - np.nanmin(rows, axis=0)
    filled = np.where(absent, origin, rows)
    varying = np.flatnonzero(span > 0)
    if not absent[:, varying].any():
        return filled
    scaled = (rows[:, varying] - origin[varying]) / span[varying]
    centre, sd = np.nanmean(scaled, axis=0), np.nanstd(scaled, axis=0)
    z = (scaled - centre) / sd
    means, covariances = normal_moments(z, weights)
    for batch, missing, expected, residual in _conditional_moments(z, np.isnan(z), means, covariances):
        noise = np.linalg.cholesky(residual) @ rng.standard_normal((*missing.shape, 1))
        z[batch[:, None], missing] = expected + noise[..., 0]
    filled[:, varying] = origin[varying] + span[varying] * (centre + sd * z)
    return np.where(absent, filled, rows)


def normal_moments(z: Floats, weights: Floats | None = None) -> tuple[Floats, Floats]:
    """The means and covariances of incomplete standardized columns, by EM (Dempster, Laird and Rubin 1977)."""
    absent, (n, size) = np.isnan(z), z.shape
    weights = np.ones(n) if weights is None else weights
    completed, means, covariances = z.copy(), np.zeros(size), np.eye(size)
    for _ in range(MAX_ITERATIONS):
        unseen = np.zeros((size, size))
        for batch, missing, expected, residual in _conditional_moments(z, absent, means, covariances):
            completed[batch[:, None], missing] = expected
            np.add.at(unseen, (missing[:, :, None], missing[:, None, :]), residual * weights[batch, None, None])
        means = weights @ completed / n
        centred, previous = completed - means, covariances
        covariances = ((centred.T * weights) @ centred + unseen + PRIOR_ROWS * np.eye(size)) / (n + PRIOR_ROWS)
        if np.abs(covariances - previous).max() < TOLERANCE:
            break
    return means, covariances


def _conditional_moments(
    z: Floats, absent: Flags, means: Floats, covariances: Floats
) -> Iterator[tuple[Ints, Ints, Floats, Floats]]:
    """Yields rows with equally many missing values, their columns, and their conditional means and covariances."""
    precision = np.linalg.inv(covariances)
    counts = absent.sum(axis=1)
    for count in np.unique(counts[counts > 0]).tolist():
        alike = np.flatnonzero(counts == count)
        for batch in np.array_split(alike, 1 + len(alike) * count * z.shape[1] // VALUES_AT_ONCE):
            missing = np.nonzero(absent[batch])[1].reshape(-1, count)
            residual = np.linalg.inv(precision[missing[:, :, None], missing[:, None, :]])
            pull = np.take_along_axis(np.nan_to_num(z[batch] - means) @ precision, missing, axis=1)
            yield batch, missing, means[missing] - (residual @ pull[..., None])[..., 0], residual
