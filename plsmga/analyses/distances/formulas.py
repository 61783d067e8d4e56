"""The distances between correlation matrices [batch, K, K]. Equations are numbered as in Klesel et al. (2019)."""

from collections.abc import Sequence
from itertools import chain, combinations

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.linalg import relative_eigenvalues


def euclidean(matrices: Sequence[Floats]) -> Floats:
    """Squared differences of all entries: eq. 3 for two groups, eq. 5 for more."""
    differences = (first - second for first, second in combinations(matrices, 2))
    return over_pairs([np.einsum("bij,bij->b", d, d) for d in differences])


def geodesic(matrices: Sequence[Floats]) -> Floats:
    """Σ ln²(eigenvalues of Σ1⁻¹Σ2): eq. 2 for two groups, eq. 4 for more.

    NaN where a matrix is not positive definite.
    """
    pairs = chain(*(relative_eigenvalues(first, matrices[g + 1 :]) for g, first in enumerate(matrices[:-1])))
    return over_pairs([np.square(np.log(eigenvalues)).sum(axis=1) for eigenvalues in pairs])


def over_pairs(sums: list[Floats]) -> Floats:
    """One pair's distance has a factor ½; the paper's mean over several pairs has none."""
    return sums[0] / 2 if len(sums) == 1 else np.mean(sums, axis=0)
