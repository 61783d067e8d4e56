"""Henseler's (2007) moderation approach, bootstrapped within the groups of a pair."""

from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.inference.streams import stream
from plsmga.pls.fit import structural_model
from plsmga.pls.status import Status
from plsmga.pls.terms import make_terms, rows_of, term_covariances
from plsmga.resampling.counts import bootstrap_counts
from plsmga.resampling.groups import pooled_weights, pooling_order
from plsmga.resampling.job import Draws, Job


@dataclass(frozen=True)
class Moderation(Job):
    """Its draws are each link's slope on the pooled scores, in the first group and then the second.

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
        rng = stream(self.seed, self.procedure, sorted(self.group_names), members.start)
        drawn = {
            s.name: s.design.per_row(bootstrap_counts(rng, s.clusters, len(members)))
            for s in pooling_order(self.groups)
        }
        if members.start > 0:
            return drawn
        return {name: np.concatenate([np.ones_like(counts[:1]), counts]) for name, counts in drawn.items()}

    def run(self, members: range) -> dict[str, Draws]:
        rows = rows_of(self.model, np.concatenate([s.rows for s in self.groups]), pooled_weights(self.groups))
        counts, first = self.counts(members), self.groups[0].n
        parts = zip(self.group_names, (slice(first), slice(first, None)), strict=True)
        sums = [rows.take(own).sums(counts[name]) for name, own in parts]
        pooled = rows.moments(sums[0] + sums[1])
        original, _ = self.estimator.fit([rows.moments(rows.total())], 1, self.reference)
        fits, flips = self.estimator.fit([pooled], len(pooled), original.loadings[:, 0])
        with np.errstate(all="ignore"):  # failed members hold anything
            terms = make_terms(self.model, fits.weights, pooled.sums)
            slopes = np.concatenate([structural_model(self.model, term_covariances(terms, own))[0] for own in sums])
        fits.reject(np.isnan(slopes), Status.singular, [outcome for _, outcome in self.model.coefficients] * 2)
        return {self.procedure: Draws.of(slopes, fits.codes, flips, sample_first=members.start == 0)}
