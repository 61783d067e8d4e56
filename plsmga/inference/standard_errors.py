"""Standard errors from resamples, and the t test on them."""

from dataclasses import dataclass

import numpy as np
import scipy

from plsmga.arrays import TIE, Flags, Floats, Ints
from plsmga.inference.significance import SignificanceResult

# The ratio of the sd to the one that the quartiles imply. Paths of real surveys reach about 2.5, and ratios hundreds.
HEAVY_TAILS = 5
NORMAL_IQR = 1.349


@dataclass(frozen=True)
class Variance:
    """A squared standard error per parameter, and the Monte Carlo variance of that square."""

    value: Floats
    noise: Floats

    def of(self, rows: Ints) -> "Variance":
        return Variance(self.value[rows], self.noise[rows])

    def times(self, factor: float) -> "Variance":
        return Variance(factor * self.value, factor * factor * self.noise)


def bootstrap_variance(draws: Floats) -> Variance:
    count, (second, fourth) = draws.shape[1], np.empty((2, len(draws)))
    for row, values in enumerate(draws):  # one row stays in the cache
        squares = values - values.mean()
        squares *= squares
        second[row], fourth[row] = squares.mean(), np.einsum("b,b", squares, squares) / count
    return Variance(second * count / (count - 1), np.maximum(fourth - second**2, 0) / count)


def heavy_tailed(draws: Floats) -> Flags:
    """Which rows of draws have an sd that is made by a few extreme draws, and so changes with the seed."""
    mean, narrow = draws.mean(axis=1), (np.sqrt(bootstrap_variance(draws).value) - TIE) * NORMAL_IQR / HEAVY_TAILS
    # Counting clears most rows without their quartiles: over a quarter lies on each side of so narrow a range.
    sides = draws < (mean - narrow / 2)[:, None], draws > (mean + narrow / 2)[:, None]
    heavy = (narrow > 0) & (np.minimum(*(np.count_nonzero(side, axis=1) for side in sides)) <= draws.shape[1] / 4 + 2)
    lower, upper = np.quantile(draws[heavy], [0.25, 0.75], axis=1)
    heavy[heavy] = upper - lower < narrow[heavy]
    return np.asarray(heavy)


def jackknife_variance(replicates: Floats) -> Variance:
    """(n − 1)/n × Σ(θ_i − their mean)². It has no Monte Carlo error."""
    return Variance((replicates.shape[1] - 1) * replicates.var(axis=1), np.zeros(len(replicates)))


def t_test(estimate: Floats, variance: Variance, df: Floats | float) -> SignificanceResult:
    """t = estimate/se, two-sided. The Monte Carlo error of p is that of se, by the delta method."""
    usable = np.where(variance.value > TIE**2, variance.value, np.nan)
    t = estimate / np.sqrt(usable)
    degrees = np.broadcast_to(np.asarray(df, dtype=float), t.shape)
    tail = scipy.special.stdtr(degrees, -np.abs(t))
    log_density = (
        scipy.special.gammaln((degrees + 1) / 2) - scipy.special.gammaln(degrees / 2) - np.log(degrees * np.pi) / 2
    )
    density = np.exp(log_density - (degrees + 1) / 2 * np.log1p(t * t / degrees))
    return SignificanceResult(t, 2 * tail, degrees, tail, density * np.abs(t) * np.sqrt(variance.noise) / usable)
