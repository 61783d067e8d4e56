"""The errors with which the model, a linear benchmark and the mean predict rows that were left out."""

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.pls import moments
from plsmga.pls.fit import Fit
from plsmga.pls.linalg import regress
from plsmga.pls.model import Model
from plsmga.pls.terms import make_terms, term_means, term_values


def outcome_items(model: Model) -> Ints:
    """The positions of the endogenous constructs' items among the `flat_items`."""
    return np.flatnonzero(np.isin(model.flat.construct_of, list(model.predecessors)))


def prediction_errors(model: Model, fits: Fit, sums: Floats, rows: Floats, folds: Ints) -> Floats:
    """[PLS | linear model | training mean, outcome item, row]; `rows` have their item products.

    Replicate `folds[r]` of `fits` and `sums` is the training sample that left out row r. An outcome's items
    are predicted from the terms of its regression; the linear model uses their items and the controls.
    """
    flat, columns = model.flat, len(model.columns)
    means, variances = moments.means_and_variances(sums, columns)
    sd = np.sqrt(variances)[:, folds]
    z = (rows.T[:columns] - means[:, folds]) / sd
    s = moments.correlations(sums, columns)
    terms = make_terms(model, fits.weights, sums)
    centred = term_values(terms, rows, folds) - term_means(terms, sums)[:, folds]
    loadings = model.flatten(fits.loadings)
    errors = []
    for outcome, regressors in model.regressors.items():
        positions = [model.coefficients.index((term, outcome)) for term in regressors]
        predicted_score = (fits.paths[positions][:, folds] * centred[regressors]).sum(axis=0)
        items = model.flat_items[flat.blocks[outcome]]
        by_model = loadings[flat.blocks[outcome], folds] * predicted_score
        predictors = np.unique(np.concatenate([terms[term].columns for term in regressors]))
        predictors = predictors[predictors < columns]
        coefficients = regress(s, predictors.tolist(), items.tolist())
        by_benchmark = sum(of_item[:, folds] * z[k] for k, of_item in zip(predictors, coefficients, strict=True))
        errors.append(np.array([z[items] - by_model, z[items] - by_benchmark, z[items]]) * sd[items])
    return np.concatenate(errors, axis=1)
