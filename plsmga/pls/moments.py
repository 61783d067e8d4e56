"""From row counts to correlation matrices, through one matrix product.

The sums of a resample are [feature, batch]: its row count, the K column sums, then the upper
triangle of the sums of products, row by row. Sums add and subtract as the rows behind them do.
"""

from collections.abc import Iterator
from functools import cache, cached_property
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plsmga.arrays import Floats, Ints

# On standardized rows, a variance below this is rounding error.
SMALLEST_VARIANCE = 1e-11
PRODUCTS_AT_ONCE = 1 << 19


def standardize(rows: Floats) -> tuple[Floats, Floats]:
    """Columns with mean 0 and sd 1, and each column's sd. Exact for large offsets and units."""
    shifted = rows - rows[0]
    spread = np.abs(shifted).max(axis=0)
    shifted /= spread
    shifted -= shifted.mean(axis=0)
    sd = shifted.std(axis=0, ddof=1)
    shifted /= sd
    return shifted, sd * spread


def feature_count(indicators: int) -> int:
    return (indicators + 1) * (indicators + 2) // 2


def row_products(rows: Floats) -> Floats:
    """[feature, row]: what each row adds to the sums."""
    columns = np.vstack([np.ones(len(rows)), rows.T])
    products = np.empty((feature_count(rows.shape[1]), len(rows)))
    for k, segment in enumerate(_triangle_rows(len(columns))):
        np.multiply(columns[k], columns[k:], out=products[segment])
    return products


class Rows:
    """Standardized rows, with their products kept if they are few and remade in tiles if not."""

    def __init__(self, values: Floats) -> None:
        self.values = values
        self._tile = max(256, PRODUCTS_AT_ONCE // feature_count(values.shape[1]))

    @cached_property
    def _products(self) -> Floats:
        return row_products(self.values)

    def sums(self, counts: NDArray[Any]) -> Floats:
        """The sums of the resamples that hold each row as often as `counts` [batch, row] says."""
        if len(self.values) <= self._tile:
            return np.asarray(self._products @ counts.astype(float, copy=False).T)
        total = np.zeros((feature_count(self.values.shape[1]), len(counts)))
        for start in range(0, len(self.values), self._tile):
            tile = slice(start, start + self._tile)
            total += row_products(self.values[tile]) @ counts[:, tile].astype(float, copy=False).T
        return total

    def total(self) -> Floats:
        """The sums of the sample itself, as a batch of one."""
        columns = np.column_stack([np.ones(len(self.values)), self.values])
        return (columns.T @ columns)[np.triu_indices(columns.shape[1])][:, None]


def means_and_variances(sums: Floats) -> tuple[Floats, Floats]:
    """Each [indicator, batch]; variances divide by the row count."""
    indicators = _indicator_count(sums)
    means = sums[1 : indicators + 1] / sums[0]
    return means, sums[_square_index(indicators).diagonal()] / sums[0] - means * means


def covariances(sums: Floats) -> Floats:
    """[K, K, batch], dividing by the row count."""
    means, _ = means_and_variances(sums)
    return np.asarray(sums[_square_index(len(means))] / sums[0] - means[:, None] * means)


def correlations(sums: Floats) -> Floats:
    """[K, K, batch]. The row and column of a constant indicator are NaN."""
    means, variances = means_and_variances(sums)
    usable = variances > SMALLEST_VARIANCE * (1 + means * means)
    inverse_sd = 1 / np.sqrt(np.where(usable, variances, np.nan))
    z = means * inverse_sd
    scale = inverse_sd / np.sqrt(sums[0])
    size = len(means)
    result = np.empty((size, size, sums.shape[1]))
    for k, segment in enumerate(_triangle_rows(size, start=size + 1)):
        row = np.multiply(sums[segment], scale[k:], out=result[k, k:])
        row *= scale[k]
        row -= z[k] * z[k:]
        result[k + 1 :, k] = row[1:]
    return result


def sample_correlations(rows: Floats) -> Floats:
    """The correlations of raw rows, as a batch of one."""
    return correlations(Rows(standardize(rows)[0]).total())


def _indicator_count(sums: Floats) -> int:
    return (isqrt(8 * len(sums) + 1) - 3) // 2


def _triangle_rows(size: int, start: int = 0) -> Iterator[slice]:
    for length in range(size, 0, -1):
        yield slice(start, start + length)
        start += length


@cache
def _square_index(indicators: int) -> Ints:
    """Where in the sums each entry of the K × K matrix of products lies."""
    index = np.zeros((indicators, indicators), dtype=np.intp)
    upper = np.triu_indices(indicators)
    index[upper] = index.T[upper] = np.arange(indicators + 1, feature_count(indicators))
    return index
