"""Repeated k-fold cross-validation of each group, against a linear benchmark and the mean."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.inference.streams import stream
from plsmga.pls import moments
from plsmga.pls.estimator import estimate
from plsmga.pls.fit import Fit
from plsmga.pls.linalg import regress
from plsmga.pls.model import Model
from plsmga.pls.status import Status, count_failures
from plsmga.pls.terms import make_terms, term_means, term_values
from plsmga.resampling.counts import fold_numbers, observed_labels
from plsmga.resampling.job import Draws, Job, split
from plsmga.study.resampling_results import ResamplingResults
from plsmga.study.study import Study
from plsmga.tables import Row, finite, result_table


@result_table("prediction", since="0.1.0")
class PredictionRow(Row):
    group: str
    construct: str
    indicator: str
    q2_predict: float | None
    rmse: float | None
    mae: float | None
    rmse_lm: float | None  # of the linear model
    mae_lm: float | None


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


@dataclass(frozen=True)
class CrossValidation(Job):
    """A replicate is one repetition, and its folds are a batch.

    Its draws are the mean squared and then the mean absolute errors, laid out as `prediction_errors` has them.
    """

    folds: int

    procedure = "cross_validation"
    listed_at = (0, 3)
    chunk_size = 1

    @property
    def fits_each(self) -> float:
        return self.folds

    def run(self, replicates: range) -> dict[str, Draws]:
        (group,) = self.groups
        rows, (_, sd) = group.summable(self.model), group.means_and_sds()
        weights = np.ones(group.n) if group.weights is None else group.weights
        # Predictions are made from composite scores, to which PLSc's corrected paths do not apply.
        model = replace(self.model, consistent=False)
        outcomes = model.flat_items[outcome_items(model)]
        rng = stream(self.seed, self.procedure, self.group_names, replicates.start)
        folds = group.design.per_row(fold_numbers(rng, observed_labels([self.clusters]), self.folds)[0].astype(np.intp))
        totals, predicted, codes = np.zeros((2, 3, len(outcomes))), 0, []
        for batch in split(range(self.folds), self.batch_size):
            sums = rows.sums(folds != np.array(batch)[:, None])
            fits = estimate(model, [rows.moments(sums)], len(batch))
            codes.append(fits.codes)
            held_out = np.isin(folds, np.array(batch)[fits.status == Status.ok])
            with np.errstate(all="ignore"):  # failed replicates hold anything
                errors = prediction_errors(model, fits, sums, rows.columns(held_out), folds[held_out] - batch.start)
            errors *= sd[outcomes, None]
            totals += [(errors * errors) @ weights[held_out], np.abs(errors) @ weights[held_out]]
            predicted += weights[held_out].sum()
        usable = np.array([predicted > 0])
        means = totals.reshape(-1, 1)[:, usable] / (predicted or 1)
        no_flips = np.zeros(len(model.constructs), dtype=np.intp)
        return {self.procedure: Draws(means, usable, self.folds, count_failures(np.concatenate(codes)), no_flips)}


def jobs(study: Study) -> Iterator[Job]:
    if options := study.spec.cross_validation:
        for group in study.reported_groups:
            folds = min(options.folds, group.clusters)
            repeats = options.repeats if folds < group.clusters else 1  # leave-one-out has no chance in it
            yield CrossValidation(study.estimator, (group,), repeats, study.spec.seed, folds)


def prediction_rows(resamples: ResamplingResults) -> list[PredictionRow]:
    model, rows = resamples.study.model, []
    for group in resamples.study.reported_groups:
        if draws := resamples.usable(CrossValidation.procedure, group):
            (mse, mse_lm, mse_mean), (mae, mae_lm, _) = draws.values.mean(axis=1).reshape(2, 3, -1)
            q2 = 1 - mse / np.where(mse_mean > 0, mse_mean, np.nan)
            for k, item in enumerate(outcome_items(model)):
                names = group.name, model.constructs[model.flat.construct_of[item]], model.flat.indicators[item]
                errors = finite(np.sqrt(mse[k])), finite(mae[k]), finite(np.sqrt(mse_lm[k])), finite(mae_lm[k])
                rows.append(PredictionRow(*names, finite(q2[k]), *errors))
    return rows
