"""Inner weights: [i, j, batch] is the weight of score i in the inner proxy of construct j."""

from collections.abc import Callable

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.linalg import regress
from plsmga.pls.model import Model


def path(model: Model, correlations: Floats) -> Floats:
    """Regression coefficients for predecessors, correlations for successors."""
    weights = correlations * model.arrows.T[:, :, None]
    for predictors, outcomes in model.regressions:
        weights[np.array(predictors)[:, None], outcomes] = regress(correlations, predictors, outcomes)
    return weights


def factorial(model: Model, correlations: Floats) -> Floats:
    """Correlations with neighbours."""
    return correlations * model.adjacent[:, :, None]


def centroid(model: Model, correlations: Floats) -> Floats:
    """The signs of the correlations with neighbours."""
    return np.sign(factorial(model, correlations))


SCHEMES: dict[str, Callable[[Model, Floats], Floats]] = {"path": path, "factorial": factorial, "centroid": centroid}
