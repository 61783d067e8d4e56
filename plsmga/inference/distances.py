"""Distances between groups' implied correlation matrices, [batch, K, K] (Klesel et al. 2019)."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.linalg import SMALLEST_PIVOT, inverse_cholesky

# Up to this size, steps on whole batch vectors beat a BLAS call per member.
SMALL_MATRIX = 20


def euclidean(matrices: Sequence[Floats]) -> Floats:
    """Squared differences of all entries: eq. 3 for two groups, eq. 5 for more."""
    differences = (first - second for first, second in combinations(matrices, 2))
    return _over_pairs([np.einsum("bij,bij->b", d, d) for d in differences])


def geodesic(matrices: Sequence[Floats]) -> Floats:
    """Σ ln²(eigenvalues of Σ1⁻¹Σ2): eq. 2 for two groups, eq. 4 for more.

    NaN where a matrix is not positive definite.
    """
    sums = []
    for g, first in enumerate(matrices[:-1]):
        whitening = _inverse_cholesky(first)
        transposed = whitening.transpose(0, 2, 1).copy()
        for second in matrices[g + 1 :]:
            # Symmetric, and with the eigenvalues of Σ1⁻¹Σ2.
            relative = whitening @ second @ transposed
            relative[~np.isfinite(relative).all(axis=(1, 2))] = 0
            eigenvalues = np.linalg.eigvalsh(relative)
            logs = np.log(np.where(eigenvalues > SMALLEST_PIVOT, eigenvalues, np.nan))
            sums.append((logs * logs).sum(axis=1))
    return _over_pairs(sums)


def _over_pairs(sums: list[Floats]) -> Floats:
    """One pair's distance has a factor ½; the paper's mean over several pairs has none."""
    return sums[0] / 2 if len(sums) == 1 else np.mean(sums, axis=0)


def _inverse_cholesky(matrix: Floats) -> Floats:
    """L⁻¹ for L·L' = matrix, by halves. Unlike `np.linalg`, it gives NaN for just the members that fail."""
    if matrix.shape[-1] <= SMALL_MATRIX:
        return inverse_cholesky(matrix.transpose(1, 2, 0).copy()).transpose(2, 0, 1).copy()
    half = matrix.shape[-1] // 2
    top = _inverse_cholesky(matrix[:, :half, :half])
    coupling = top @ matrix[:, :half, half:]
    bottom = _inverse_cholesky(matrix[:, half:, half:] - coupling.transpose(0, 2, 1) @ coupling.copy())
    inverse = np.zeros(matrix.shape)
    inverse[:, :half, :half] = top
    inverse[:, half:, half:] = bottom
    inverse[:, half:, :half] = -bottom @ (coupling.transpose(0, 2, 1) @ top)
    return inverse
