"""The first four moments of columns that have missing values."""

from typing import NamedTuple

import numpy as np

from plsmga.arrays import Floats, Ints


class Description(NamedTuple):
    """A value for each column; NaN where it is undefined."""

    n: Ints
    mean: Floats
    sd: Floats
    skewness: Floats
    kurtosis: Floats


def describe(values: Floats, weights: Floats | None = None) -> Description:
    """Describes [column, row] without its NaNs. Skewness and excess kurtosis are G1 and G2, as in SPSS and Excel.

    Weights change the moments but not n, as if they had mean 1 among each column's answers.
    """
    given = ~np.isnan(values)
    n = given.sum(axis=1)
    with np.errstate(all="ignore"):
        shares = given if weights is None else given * (weights / weights.max())
        shares = shares / shares.sum(axis=1, keepdims=True)
        # Scaled to 0-1, so that no power overflows and a constant has a variance of exactly 0.
        lowest = np.fmin.reduce(values, axis=1)
        span = np.fmax.reduce(values, axis=1) - lowest
        scaled = np.where(given, values - lowest[:, None], 0) / np.where(span > 0, span, 1)[:, None]
        mean = (shares * scaled).sum(axis=1)
        scaled -= mean[:, None]
        squares = shares * scaled * scaled
        cubes = squares * scaled
        m2, m3, m4 = squares.sum(axis=1), cubes.sum(axis=1), (cubes * scaled).sum(axis=1)
        size = n.astype(float)
        sd = span * np.sqrt(m2 * size / (size - 1))
        skewness = m3 / m2**1.5 * np.sqrt(size * (size - 1)) / (size - 2)
        kurtosis = ((size + 1) * (m4 / m2**2 - 3) + 6) * (size - 1) / ((size - 2) * (size - 3))
    return Description(
        n, lowest + span * mean, sd, np.where(n > 2, skewness, np.nan), np.where(n > 3, kurtosis, np.nan)
    )
