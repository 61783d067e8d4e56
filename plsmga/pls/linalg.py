"""Small symmetric systems, solved by elimination steps on whole batch vectors.

A member that is not positive definite comes out as NaN; `np.linalg` would raise for the whole batch.
"""

import numpy as np

from plsmga.arrays import Floats

# A pivot of a correlation matrix is 1 − R² of a variable on those before it.
SMALLEST_PIVOT = 1e-10


def eliminate(system: Floats) -> Floats:
    """Solve A·x = b, given [A | b] as [p, p + q, batch]. Overwrites it and returns x."""
    size = len(system)
    for k in range(size):
        pivot = system[k, k]
        row = system[k, k + 1 :]
        row *= 1 / np.where(pivot > SMALLEST_PIVOT, pivot, np.nan)
        if k + 1 < size:
            system[k + 1 :, k + 1 :] -= system[k + 1 :, k, None] * row
    solution = system[:, size:]
    for k in range(size - 1, 0, -1):
        solution[:k] -= system[:k, k, None] * solution[k]
    return solution


def regress(correlations: Floats, predictors: list[int], outcomes: list[int]) -> Floats:
    """OLS coefficients [predictor, outcome, batch] from a correlation or covariance matrix."""
    return eliminate(correlations[np.array(predictors)[:, None], predictors + outcomes])


def invert(matrix: Floats) -> Floats:
    """The inverse of each member of [p, p, batch], by Gauss-Jordan steps in place."""
    inverse = matrix.copy()
    for k in range(len(inverse)):
        column = inverse[:, k].copy()
        inverse[:, k] = 0
        inverse[k, k] = 1
        row = inverse[k] * (1 / np.where(column[k] > SMALLEST_PIVOT, column[k], np.nan))
        inverse -= column[:, None] * row
        inverse[k] = row
    return inverse
