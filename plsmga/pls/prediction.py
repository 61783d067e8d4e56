"""PLSpredict: out-of-sample errors of the model and of a linear benchmark."""

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.pls import moments
from plsmga.pls.fit import Fit, path_matrix
from plsmga.pls.linalg import regress
from plsmga.pls.model import Model


def outcome_indicators(model: Model) -> Ints:
    return np.flatnonzero(np.isin(model.owner, list(model.predecessors)))


def prediction_errors(model: Model, fits: Fit, sums: Floats, rows: Floats, folds: Ints) -> Floats:
    """[PLS | linear model | training mean, outcome indicator, row].

    Member `folds[r]` of `fits` and `sums` is the training sample that left out row r. An outcome's
    indicators are predicted from its direct antecedents; the linear model uses their indicators.
    """
    means, variances = moments.means_and_variances(sums)
    sd = np.sqrt(variances)[:, folds]
    z = (rows.T - means[:, folds]) / sd
    s = moments.correlations(sums)
    scores = model.membership @ (z * fits.weights[:, folds])
    paths = path_matrix(model, fits.paths)
    by_model, by_benchmark = np.zeros_like(z), np.zeros_like(z)
    for outcome, sources in model.predecessors.items():
        block = model.blocks[outcome]
        predicted_score = (paths[sources, outcome][:, folds] * scores[sources]).sum(axis=0)
        by_model[block] = fits.loadings[block, folds] * predicted_score
        predictors = np.flatnonzero(np.isin(model.owner, sources)).tolist()
        coefficients = regress(s, predictors, list(range(block.start, block.stop)))
        for predictor, coefficient in zip(predictors, coefficients, strict=True):
            by_benchmark[block] += coefficient[:, folds] * z[predictor]
    errors: Floats = np.array([z - by_model, z - by_benchmark, z]) * sd
    return errors[:, outcome_indicators(model)]
