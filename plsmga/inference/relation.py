"""Whether two sets of variables are related at all."""

import numpy as np
import scipy

from plsmga.arrays import Floats
from plsmga.pls.linalg import SMALLEST_PIVOT


def independence_p(first: Floats, second: Floats, between: Floats, n: int) -> float:
    """Bartlett's test of the canonical correlations, from the correlations within and between the sets."""
    left, right = _whitening(first), _whitening(second)
    squares = np.linalg.svd(left.T @ between @ right, compute_uv=False) ** 2
    k, m = left.shape[1], right.shape[1]
    chi2 = -max(n - 1 - (k + m + 1) / 2, 0) * np.log(np.maximum(1 - squares, SMALLEST_PIVOT)).sum()
    return float(scipy.special.chdtrc(k * m, chi2))


def _whitening(correlations: Floats) -> Floats:
    """Weights of uncorrelated unit-variance combinations; collinear variables give fewer."""
    eigenvalues, eigenvectors = np.linalg.eigh(correlations)
    kept = eigenvalues > SMALLEST_PIVOT
    return np.asarray(eigenvectors[:, kept] / np.sqrt(eigenvalues[kept]))
