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
    """Its draws are the structural coefficients on the pooled scores, in the first group and then in the second.

    That equals one regression with a group dummy and all its interaction terms, whose coefficients are the differences.
    """

    reference: Floats  # the loadings that the pooled fit is aligned to

    procedure = "moderation"

    @property
    def chunk_size(self) -> int:
        return self.batch_size

    @property
    def seconds_each(self) -> float:
        return 2 * super().seconds_each

    def counts(self, replicates: range) -> dict[str, Ints]:
        rng = stream(self.seed, self.procedure, sorted(self.group_names), replicates.start)
        groups = pooling_order(self.groups)
        drawn = {g.name: g.design.per_row(bootstrap_counts(rng, g.clusters, len(replicates))) for g in groups}
        if replicates.start > 0:
            return drawn
        return {name: np.concatenate([np.ones_like(counts[:1]), counts]) for name, counts in drawn.items()}

    def run(self, replicates: range) -> dict[str, Draws]:
        rows = rows_of(self.model, np.concatenate([g.rows for g in self.groups]), pooled_weights(self.groups))
        counts, first = self.counts(replicates), self.groups[0].n
        spans = zip(self.group_names, (slice(first), slice(first, None)), strict=True)
        sums = [rows.take(of_group).sums(counts[name]) for name, of_group in spans]
        pooled = rows.moments(sums[0] + sums[1])
        original, _ = self.estimator.fit([rows.moments(rows.total())], 1, self.reference)
        fits, flips = self.estimator.fit([pooled], len(pooled), original.loadings[:, 0])
        with np.errstate(all="ignore"):  # failed replicates hold anything
            terms = make_terms(self.model, fits.weights, pooled.sums)
            slopes = np.concatenate([structural_model(self.model, term_covariances(terms, s))[0] for s in sums])
        fits.reject(np.isnan(slopes), Status.singular, [outcome for _, outcome in self.model.coefficients] * 2)
        return {self.procedure: Draws.of(slopes, fits.codes, flips, observed_first=replicates.start == 0)}
