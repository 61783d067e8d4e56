"""Repeated k-fold cross-validation of one group. A member is one repeat; its folds are a batch."""

from dataclasses import dataclass, replace

import numpy as np

from plsmga.inference.streams import stream
from plsmga.pls.estimator import estimate
from plsmga.pls.prediction import outcome_items, prediction_errors
from plsmga.pls.status import Status, count_failures
from plsmga.resampling.counts import fold_numbers, sample_labels
from plsmga.resampling.job import Draws, Job, split


@dataclass(frozen=True)
class CrossValidation(Job):
    """Its draws are mean squared, then mean absolute errors, laid out as `prediction_errors`."""

    folds: int

    procedure = "cross_validation"

    @property
    def chunk_size(self) -> int:
        return 1

    @property
    def fits_each(self) -> float:
        return self.folds

    def run(self, members: range) -> dict[str, Draws]:
        (sample,) = self.groups
        rows, (_, sd) = sample.summable(self.model), sample.means_and_sds()
        weights = np.ones(sample.n) if sample.weights is None else sample.weights
        # Predictions are made from composite scores, to which PLSc's corrected paths do not apply.
        model = replace(self.model, consistent=False)
        outcomes = model.flat_items[outcome_items(model)]
        rng = stream(self.seed, self.procedure, self.group_names, members.start)
        folds = sample.design.per_row(fold_numbers(rng, sample_labels([self.clusters]), self.folds)[0].astype(np.intp))
        totals, predicted, codes = np.zeros((2, 3, len(outcomes))), 0, []
        for batch in split(range(self.folds), self.batch_size):
            sums = rows.sums(folds != np.array(batch)[:, None])
            fits = estimate(model, [rows.moments(sums)], len(batch))
            codes.append(fits.codes)
            held_out = np.isin(folds, np.array(batch)[fits.status == Status.ok])
            with np.errstate(all="ignore"):  # failed members hold anything
                errors = prediction_errors(model, fits, sums, rows.columns(held_out), folds[held_out] - batch.start)
            errors *= sd[outcomes, None]
            totals += [(errors * errors) @ weights[held_out], np.abs(errors) @ weights[held_out]]
            predicted += weights[held_out].sum()
        usable = np.array([predicted > 0])
        means = totals.reshape(-1, 1)[:, usable] / (predicted or 1)
        no_flips = np.zeros(len(model.constructs), dtype=np.intp)
        return {self.procedure: Draws(means, usable, self.folds, count_failures(np.concatenate(codes)), no_flips)}
