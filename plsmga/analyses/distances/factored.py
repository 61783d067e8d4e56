"""Tuning: distances between implied indicator matrices from their factors, at a cost that grows with the constructs.

Such a matrix is Σ = D + Λ·A·Λ': D holds each construct's block, Λ one column of loadings per construct, and A the
constructs' correlations with a zero diagonal. Its inverse has the same form, D⁻¹ + V·B·V'.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from plsmga.analyses.distances.formulas import over_pairs
from plsmga.arrays import Floats
from plsmga.pls.linalg import inverse_cholesky, whitening

# An inverse with a larger diagonal loses too many digits for a bound.
LARGEST_INVERSE = 1e3


@dataclass(frozen=True)
class Factored:
    """A batch of implied matrices. Blocks are padded to one size with uncorrelated items, which change no distance."""

    blocks: Floats  # [item, item, construct, batch]
    loadings: Floats  # [item, construct, batch]
    between: Floats  # [batch, construct, construct]

    @cached_property
    def inverse(self) -> "Factored":
        """The inverse in the same form. It holds NaN unless the matrix is safely positive definite."""
        size, identity = len(self.blocks), np.eye(self.between.shape[-1])
        roots = inverse_cholesky(self.blocks.reshape(size, size, -1)).reshape(self.blocks.shape)
        blocks = np.einsum("kijb,kljb->iljb", roots, roots)
        weights = _times(blocks, self.loadings)
        # Per block, the unit-variance composite that carries all of its correlation with the other blocks.
        share = np.sqrt(_dot(weights, self.loadings))
        root = whitening(_scaled(self.between, share) + identity)
        between = root.transpose(0, 2, 1).copy() @ root
        safe = (blocks.max(axis=(0, 1, 2)) < LARGEST_INVERSE) & (between.max(axis=(1, 2)) < LARGEST_INVERSE)
        return Factored(blocks, weights / np.where(safe, share.T, np.nan), between - identity)


def euclidean(matrices: Sequence[Factored]) -> Floats:
    def product(first: Factored, second: Factored) -> Floats:
        return _inner(_scaled(first.between, _dot(first.loadings, second.loadings)), second.between)

    sums = [
        np.square(first.blocks - second.blocks).sum(axis=(0, 1, 2)) + of_first + of_second - 2 * product(first, second)
        for (first, of_first), (second, of_second) in combinations([(m, product(m, m)) for m in matrices], 2)
    ]
    return np.maximum(over_pairs(sums), 0)


def geodesic_bounds(matrices: Sequence[Factored]) -> tuple[Floats, Floats]:
    """A lower and an upper bound of the geodesic distance, without computing an eigenvalue.

    For y = λ + 1/λ − 2, ln²λ lies between y − y²/12 and y − y²/12 + y³/90; and Σy³ ≤ (Σy²)^1.5.
    """
    lower, upper = [], []
    for first, second in combinations(matrices, 2):
        size = first.loadings[..., 0].size
        traces, of_squares = np.add(_traces(first.inverse, second), _traces(second.inverse, first))
        y, squares = traces - 2 * size, np.maximum(of_squares - 4 * traces + 6 * size, 0)
        lower.append(y - squares / 12)
        upper.append(np.minimum(y, lower[-1] + squares**1.5 / 90))
    return over_pairs(lower), over_pairs(upper)


def _traces(inverse: Factored, matrix: Factored) -> tuple[Floats, Floats]:
    """The traces of R = inverse·matrix and of R². With the inverse as E + V·B·V', R = EΣ + V·B·V'Σ."""
    e, v, b = inverse.blocks, inverse.loadings, inverse.between
    d, loadings, a = matrix.blocks, matrix.loadings, matrix.between
    ed, dv, el = np.einsum("ikjb,kljb->iljb", e, d), _times(d, v), _times(e, loadings)
    vl, lel, diagonal = _dot(v, loadings), _dot(loadings, el), np.arange(a.shape[-1])
    linked = a * vl[:, None, :]

    projected = linked * vl[:, :, None]  # V'ΣV
    projected[:, diagonal, diagonal] = _dot(v, dv)
    low_rank = b @ projected

    # V'ΣEΣV, but for its transposed cross terms: B is symmetric, so one of them counts twice.
    twice = (linked.transpose(0, 2, 1) * lel[:, None, :]) @ linked + 2 * _dot(dv, el)[:, :, None] * linked
    twice[:, diagonal, diagonal] += _dot(dv, _times(e, dv))

    squares = np.einsum("iljb,lijb->b", ed, ed) + _inner(_scaled(a, lel), a) + 2 * _inner(b, twice)
    trace = np.einsum("iijb->b", ed) + np.einsum("bii->b", low_rank)
    return trace, squares + np.einsum("bij,bji->b", low_rank, low_rank)


def _times(blocks: Floats, columns: Floats) -> Floats:
    return np.asarray(np.einsum("ikjb,kjb->ijb", blocks, columns))


def _dot(first: Floats, second: Floats) -> Floats:
    """The inner products within each block, as [batch, construct]."""
    return np.ascontiguousarray(np.einsum("ijb,ijb->jb", first, second).T)


def _scaled(matrix: Floats, scale: Floats) -> Floats:
    return matrix * scale[:, :, None] * scale[:, None, :]


def _inner(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("bij,bij->b", first, second))
