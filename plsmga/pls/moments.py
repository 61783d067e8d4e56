"""From row counts to correlation matrices, through one matrix product.

A resample is summed up as [feature, batch]. Its *features* are the number of rows (or their total weight), the K column
sums, and the upper triangle of the sums of products, row by row. Such sums can be added and subtracted like the rows
behind them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from itertools import groupby
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plsmga.arrays import Flags, Floats, Ints

# On standardized rows, a variance below this is rounding error.
SMALLEST_VARIANCE = 1e-11
PRODUCTS_AT_ONCE = 1 << 19
LARGEST_TILE = 1 << 25
ROWS_IN_CACHE = 1 << 12


def standardize(
    rows: Floats, only_centred: Flags | bool = False, weights: Floats | None = None
) -> tuple[Floats, Floats]:
    """The columns with mean 0 and sd 1, and their original sds. Weights must have mean 1.

    It stays exact for very large offsets and units.
    """
    shifted = rows - rows[0]
    spread = np.where(only_centred, 1, np.abs(shifted).max(axis=0))
    shifted /= spread
    shifted -= np.average(shifted, axis=0, weights=weights)
    sd = shifted.std(axis=0, ddof=1) if weights is None else np.sqrt(weights @ shifted**2 / (len(rows) - 1))
    sd = np.where(only_centred, 1, sd)
    shifted /= sd
    return shifted, sd * spread


def feature_count(indicators: int) -> int:
    return (indicators + 1) * (indicators + 2) // 2


def row_products(rows: Floats, weights: Floats | None = None) -> Floats:
    """[feature, row]: what each row adds to the sums."""
    columns = np.vstack([np.ones(len(rows)), rows.T], dtype=rows.dtype)
    products = np.empty((feature_count(rows.shape[1]), len(rows)), rows.dtype)
    for k, segment in enumerate(_triangle_rows(len(columns))):
        np.multiply(columns[k], columns[k:], out=products[segment])
    return products if weights is None else np.multiply(products, weights, out=products)


@dataclass(frozen=True)
class Moments:
    """The sums of a batch of resamples."""

    sums: Floats
    indicators: int  # the first so many columns

    def __len__(self) -> int:
        return int(self.sums.shape[1])

    @cached_property
    def correlations(self) -> Floats:
        """The indicators' correlations, [K, K, batch]."""
        return correlations(self.sums, self.indicators)

    @classmethod
    def of_correlations(cls, s: Floats) -> "Moments":
        """The moments of populations with standardized indicators and these correlations, [K, K, batch]."""
        return cls(
            np.concatenate([np.eye(len(s) + 1, 1).repeat(s.shape[-1], axis=1), s[np.triu_indices(len(s))]]), len(s)
        )


class Rows:
    """Centred rows that can be summed. Their products are kept if they are few, and else remade tile by tile."""

    def __init__(
        self,
        values: Floats,
        item_products: Sequence[tuple[int, ...]] = (),
        indicators: int = 0,
        weights: Floats | None = None,
        categories: Flags | None = None,
    ) -> None:
        """Each of the `item_products` adds a column, the product of those columns, for an interaction term.

        After them come the 0/1 `categories` [row, category] of binary moderators.
        """
        self.values, self.weights = values, weights
        self._categories = np.empty((len(values), 0), dtype=bool) if categories is None else categories
        self._item_products, self._indicators = item_products, indicators or values.shape[1]
        self._features = feature_count(values.shape[1] + len(item_products) + self._categories.shape[1])
        self._tile = max(min(512, LARGEST_TILE // self._features), PRODUCTS_AT_ONCE // self._features)

    def take(self, rows: slice | Ints) -> "Rows":
        return Rows(
            self.values[rows], self._item_products, self._indicators, self._weights_of(rows), self._categories[rows]
        )

    def _weights_of(self, rows: slice | Ints) -> Floats | None:
        return None if self.weights is None else self.weights[rows]

    def columns(self, rows: slice | Flags) -> Floats:
        values = self.values[rows]
        added = (values[:, list(ways)].prod(axis=2) for _, ways in groupby(self._item_products, key=len))
        return np.hstack([values, *added, self._categories[rows]]) if self._item_products else values

    def _products_of(self, rows: slice) -> Floats:
        return row_products(self.columns(rows), self._weights_of(rows))

    @cached_property
    def _products(self) -> Floats:
        return self._products_of(slice(None))

    def _tiles(self) -> Iterator[slice]:
        return (slice(start, start + self._tile) for start in range(0, len(self.values), self._tile))

    def sums(self, counts: NDArray[Any]) -> Floats:
        """The sums of the resamples that hold each row as often as `counts` [batch, row] says."""
        precision = self.values.dtype
        if len(self.values) <= self._tile:
            return np.asarray(self._products @ counts.astype(precision, copy=False).T, dtype=float)
        total = np.zeros((self._features, len(counts)))
        for tile in self._tiles():
            total += self._products_of(tile) @ counts[:, tile].astype(precision, copy=False).T
        return total

    def sums_of_subsets(self, subsets: Flags) -> Floats:
        """The sums of subsets of the rows, [batch, row]. For wide data that is faster than `sums`."""
        if len(self.values) * self._features <= PRODUCTS_AT_ONCE or self._item_products:
            return self.sums(subsets)
        if len(self.values) > ROWS_IN_CACHE:
            tiles = (slice(start, start + ROWS_IN_CACHE) for start in range(0, len(self.values), ROWS_IN_CACHE))
            return reduce(np.add, (self.take(tile).sums_of_subsets(subsets[:, tile]) for tile in tiles))
        columns = np.column_stack([np.ones(len(self.values)), self.values])
        if self.weights is not None:
            columns *= np.sqrt(self.weights)[:, None]
        upper = np.flatnonzero(np.triu(np.ones((columns.shape[1],) * 2)))
        sums = np.empty((len(subsets), self._features))
        for of_subset, subset in zip(sums, subsets, strict=True):
            rows = columns.compress(subset, axis=0)
            np.dot(rows.T, rows).take(upper, out=of_subset, mode="clip")  # the default mode would buffer
        return sums.T.copy()

    def sums_by_cluster(self, clusters: Ints) -> Floats:
        """Each cluster's sums, [feature, cluster]. The rows' `clusters` count up from 0 and skip none."""
        if clusters[-1] + 1 == len(clusters):
            return self._products
        total = np.zeros((self._features, clusters[-1] + 1))
        for tile in self._tiles():
            present, starts = np.unique(clusters[tile], return_index=True)
            total[:, present] += np.add.reduceat(self._products_of(tile), starts, axis=1)
        return total

    def total(self) -> Floats:
        """The sums of the sample itself, as a batch of one."""
        squares: Floats = np.zeros(1)
        for rows in self._tiles() if self._item_products else [slice(None)]:
            values = self.columns(rows)
            columns = np.column_stack([np.ones(len(values)), values])
            squares = squares + (columns.T if self.weights is None else columns.T * self.weights[rows]) @ columns
        return squares[np.triu_indices(columns.shape[1])][:, None]

    def moments(self, sums: Floats) -> Moments:
        return Moments(sums, self._indicators)

    def resampled(self, counts: NDArray[Any]) -> Moments:
        return self.moments(self.sums(counts))


def means_and_variances(sums: Floats, size: int | None = None) -> tuple[Floats, Floats]:
    """Both [column, batch], of the first `size` columns or of all. Variances divide by the number of rows."""
    diagonal = square_index(sums).diagonal()[:size]
    means = sums[1 : len(diagonal) + 1] / sums[0]
    return means, sums[diagonal] / sums[0] - means * means


def inverse_sds(sums: Floats, size: int | None = None) -> Floats:
    """One over each column's sd; NaN for a constant column."""
    means, variances = means_and_variances(sums, size)
    return 1 / np.sqrt(np.where(variances > SMALLEST_VARIANCE * (1 + means * means), variances, np.nan))


def correlations(sums: Floats, size: int | None = None) -> Floats:
    """The first columns' correlations, [size, size, batch]. They are NaN for a constant column."""
    inverse_sd, starts = inverse_sds(sums, size), square_index(sums).diagonal()
    size = len(inverse_sd)
    z = sums[1 : size + 1] / sums[0] * inverse_sd
    scale = inverse_sd / np.sqrt(sums[0])
    result = np.empty((size, size, sums.shape[1]))
    for k, start in enumerate(starts[:size].tolist()):
        row = np.multiply(sums[start : start + size - k], scale[k:], out=result[k, k:])
        row *= scale[k]
        row -= z[k] * z[k:]
        result[k + 1 :, k] = row[1:]
    return result


def square_index(sums: Floats) -> Ints:
    """Where in the sums each entry of the square matrix of products lies."""
    return _square_index((isqrt(8 * len(sums) + 1) - 3) // 2)


def _triangle_rows(size: int) -> Iterator[slice]:
    start = 0
    for length in range(size, 0, -1):
        yield slice(start, start + length)
        start += length


@cache
def _square_index(indicators: int) -> Ints:
    index = np.zeros((indicators, indicators), dtype=np.intp)
    upper = np.triu_indices(indicators)
    index[upper] = index.T[upper] = np.arange(indicators + 1, feature_count(indicators))
    return index
