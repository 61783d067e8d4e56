"""Small symmetric systems, solved by elimination steps on whole batch vectors.

A member that is not positive definite comes out as NaN; `np.linalg` would raise for the whole batch.
"""

import numpy as np

from plsmga.arrays import Floats

# A pivot of a correlation matrix is 1 − R² of a variable on those before it.
SMALLEST_PIVOT = 1e-10


def blank_unless_above(values: Floats, floor: float) -> Floats:
    """In place, NaN for what is no more than the floor. Several times faster than `np.where`."""
    values[values <= floor] = np.nan
    return values


def eliminate(system: Floats) -> Floats:
    """Solve A·x = b, given [A | b] as [p, p + q, batch]. Overwrites it and returns x."""
    size = len(system)
    for k in range(size):
        row = system[k, k + 1 :]
        row /= blank_unless_above(system[k, k], SMALLEST_PIVOT)
        if k + 1 < size:
            system[k + 1 :, k + 1 :] -= system[k + 1 :, k, None] * row
    solution = system[:, size:]
    for k in range(size - 1, 0, -1):
        solution[:k] -= system[:k, k, None] * solution[k]
    return solution


def regress(correlations: Floats, predictors: list[int], outcomes: list[int]) -> Floats:
    """OLS coefficients [predictor, outcome, batch] from a correlation or covariance matrix."""
    return eliminate(correlations[np.array(predictors)[:, None], predictors + outcomes])


def inverse_cholesky(matrix: Floats) -> Floats:
    """L⁻¹ for L·L' = each member of [p, p, batch]. Row k is variable k's standardized residual on those before it."""
    inverse = np.zeros(matrix.shape)
    for k in range(len(matrix)):
        explained = np.einsum("ijb,jb->ib", inverse[:k, :k], matrix[k, :k])
        residual = matrix[k, k] - np.einsum("ib,ib->b", explained, explained)
        np.einsum("ijb,ib->jb", inverse[:k, :k], -explained, out=inverse[k, :k])
        inverse[k, k] = 1
        inverse[k, : k + 1] *= 1 / np.sqrt(blank_unless_above(residual, SMALLEST_PIVOT))
    return inverse
