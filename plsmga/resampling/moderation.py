"""Henseler's (2007) moderation approach, bootstrapped within the groups of a pair."""

from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.inference.streams import stream
from plsmga.pls import moments
from plsmga.pls.fit import structural_model
from plsmga.pls.model import Model
from plsmga.pls.status import Status
from plsmga.resampling.counts import bootstrap_counts
from plsmga.resampling.job import Draws, Job
from plsmga.resampling.regrouping import pooling_order


@dataclass(frozen=True)
class Moderation(Job):
    """Its draws are each path's slope on the pooled scores, in the first group and then the second.

    With a group dummy and all its products, one regression gives each group its own slopes, and
    a product's coefficient is their difference.
    """

    reference: Floats  # loadings that orient the pooled fit

    procedure = "moderation"

    @property
    def chunk_size(self) -> int:
        return self.batch_size

    @property
    def seconds_each(self) -> float:
        return 2 * super().seconds_each

    def counts(self, members: range) -> dict[str, Ints]:
        rng = stream(self.seed, self.procedure, sorted(self.groups), members.start)
        drawn = {s.name: bootstrap_counts(rng, s.n, len(members)) for s in pooling_order(self.samples)}
        if members.start > 0:
            return drawn
        return {name: np.concatenate([np.ones_like(counts[:1]), counts]) for name, counts in drawn.items()}

    def run(self, members: range) -> dict[str, Draws]:
        pooled_rows, _ = moments.standardize(np.concatenate([sample.rows for sample in self.samples]))
        counts = self.counts(members)
        parts = zip(self.groups, np.split(pooled_rows, [self.samples[0].n]), strict=True)
        sums = [moments.Rows(rows).sums(counts[name]) for name, rows in parts]
        pooled = sums[0] + sums[1]
        original, _ = self.estimator.fit([moments.sample_correlations(pooled_rows)], 1, self.reference)
        fits, flips = self.estimator.fit([moments.correlations(pooled)], pooled.shape[1], original.loadings[:, 0])
        with np.errstate(all="ignore"):  # failed members hold anything
            weights = fits.weights / np.sqrt(moments.means_and_variances(pooled)[1])
            slopes = np.concatenate([_slopes(self.model, weights, moments.covariances(part)) for part in sums])
        fits.reject(np.isnan(slopes), Status.singular, [outcome for _, outcome in self.model.paths] * 2)
        return {self.procedure: Draws.of(slopes, fits.codes, flips, sample_first=members.start == 0)}


def _slopes(model: Model, weights: Floats, covariances: Floats) -> Floats:
    cross = np.array([np.einsum("lkb,lb->kb", covariances[block], weights[block]) for block in model.blocks])
    return structural_model(model, model.membership @ (cross * weights))[0]
