"""Restricted permutations, for groups that have clusters or weights.

A *cell* is the rows that one cluster has in one group. The cells of a cluster that is in several groups are shuffled
among those groups. Clusters that are in one group only are dealt out whole.

That alone fails when the groups' weights or cluster sizes are unlike, because a permutation then mixes what makes one
group less precise, or changes the groups' sizes. `rescaling_factors` gives the remedy, which `permutations.py` applies.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import comb, factorial, prod

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.pls.model import Model
from plsmga.pls.moments import standardize
from plsmga.resampling.counts import permuted_labels, slabs
from plsmga.resampling.groups import FittedGroup, pooled_weights

# The variance of the moments is summed over those of at most so many indicators.
INDICATORS_JUDGED = 20


@dataclass(frozen=True)
class RestrictedPermutation:
    """The cells of some groups. Groups are numbered, and their rows pooled, in the order in which they are given."""

    cell_of_row: Ints
    observed: Ints  # [cell]: the group that it is in
    unshared_cells: Ints  # of the clusters that are in one group only
    shared_cells: list[Ints]  # [cluster, cell], for the clusters that are in two groups, in three, ...
    squares: Floats  # [means | products, cell]: the sum of squares of what it adds to its group's sums
    products: (
        Floats  # [means | products, group, group]: the products of a cluster's two cells, summed over the clusters
    )
    weights: Floats  # [cell]

    @classmethod
    def of(cls, groups: Sequence[FittedGroup], model: Model) -> "RestrictedPermutation | None":
        """None if rows are independent and of equal weight."""
        weights = pooled_weights(groups)
        if weights is None and groups[0].design.ids is None:
            return None
        counts = [group.clusters for group in groups]
        starts, observed = np.cumsum([0, *counts]), np.repeat(np.arange(len(groups), dtype=np.uint8), counts)
        cell_of_row = np.concatenate([starts[k] + g.design.cluster_of_row(g.n) for k, g in enumerate(groups)])
        has_ids = groups[0].design.ids is not None
        ids = np.concatenate([g.design.cluster_ids for g in groups]) if has_ids else np.arange(starts[-1])
        unshared_cells, *shared_cells = _cells_by_cluster(ids)
        weights = np.ones(len(cell_of_row)) if weights is None else weights
        squares, products = np.zeros((2, starts[-1])), np.zeros((2, len(groups), len(groups)))
        for order, values in _moment_columns(groups, model):
            added = np.bincount(cell_of_row, weights * (values - weights @ values / len(values)))
            squares[order] += added * added
            for first, second in (pair for cells in shared_cells for pair in combinations(cells.T, 2)):
                np.add.at(products[order], (observed[first], observed[second]), added[first] * added[second])
        cell_weights = np.bincount(cell_of_row, weights).astype(float)
        return cls(cell_of_row, observed, unshared_cells[:, 0], shared_cells, squares, products, cell_weights)

    def permuted(self, rng: np.random.Generator, batch: int) -> Ints:
        """[batch, cell]: the group that each cell goes to."""
        labels = np.tile(self.observed, (batch, 1))
        groups, sizes = np.unique(self.observed[self.unshared_cells], return_counts=True)
        if len(groups) > 1:
            labels[:, self.unshared_cells] = groups[permuted_labels(rng, sizes.tolist(), batch)]
        for cells in self.shared_cells:
            for replicates in slabs(batch, cells.size):
                labels[replicates, cells] = rng.permuted(labels[replicates].take(cells, axis=1), axis=2)
        return labels

    def rescaling_factors(self, labels: Ints) -> Floats:
        """[means | products, group, batch]: the sd that the groups' difference in moments has as they were observed,
        over its sd under each permutation.
        """
        within, between = self._variances(labels)
        within_observed, between_observed = self._as_observed
        if within.shape[1] > 2 and not self.shared_cells:
            return np.sqrt(within_observed / within)
        # Groups that are the same cluster by cluster have no variance to match.
        ratio = np.divide(between_observed, between, out=np.ones_like(between), where=between > 0)
        return np.broadcast_to(np.sqrt(np.maximum(ratio, 0))[:, None], within.shape)

    @cached_property
    def _as_observed(self) -> tuple[Floats, Floats]:
        return self._variances(self.observed[None])

    def _variances(self, labels: Ints) -> tuple[Floats, Floats]:
        """The sampling variance of each group's moments, and that of their differences summed over the pairs."""
        groups, per_cell = self.products.shape[1], np.vstack([self.squares, self.weights])
        step = max(1, (1 << 20) // labels.shape[1])
        blocks = [labels[start : start + step] for start in range(0, len(labels), step)]
        sums = np.stack([np.hstack([per_cell @ (block == g).T for block in blocks]) for g in range(groups)], axis=1)
        within, inverse = sums[:2] / sums[2] ** 2, 1 / sums[2]
        covariances = np.einsum("ogh,gb,hb->ob", self.products, inverse, inverse)
        return within, (groups - 1) * within.sum(axis=1) - 2 * covariances


def arrangements(groups: Sequence[FittedGroup]) -> int:
    """How many different permutations there are of groups with clusters. Past 2^64, some number as large."""
    ids, groups_per_cluster = np.unique(np.concatenate([g.design.cluster_ids for g in groups]), return_counts=True)
    count = prod(factorial(k) ** min(clusters, 64) for k, clusters in Counter(groups_per_cluster.tolist()).items())
    dealt = 0
    for group in groups:
        unshared = int(np.isin(group.design.cluster_ids, ids[groups_per_cluster == 1]).sum())
        count *= comb(dealt + unshared, min(dealt, unshared, 64))
        dealt += unshared
    return int(count)


def _cells_by_cluster(ids: Ints) -> list[Ints]:
    """Arrays [cluster, cell]: for the clusters with one cell, even if there are none, and then for those with more."""
    _, first, cluster, counts = np.unique(ids, return_index=True, return_inverse=True, return_counts=True)
    order = np.argsort(first[cluster], kind="stable")
    return [order[counts[cluster[order]] == size].reshape(-1, size) for size in sorted({1, *counts.tolist()})]


def _moment_columns(groups: Sequence[FittedGroup], model: Model) -> Iterator[tuple[int, Floats]]:
    """Each row's standardized answers (0), and what it adds to their correlations (1)."""
    # Spread over the sorted names, so that the order of the spec changes no p.
    by_name = np.argsort(model.indicators)
    items = by_name[np.unique(np.linspace(0, len(by_name) - 1, INDICATORS_JUDGED).astype(np.intp))]
    z = np.concatenate([standardize(g.rows[:, items], weights=g.weights)[0] for g in groups]).T.copy()
    weights = pooled_weights(groups)
    yield from ((0, column) for column in z)
    for first, second in combinations(z, 2):
        product = first * second
        yield 1, product - np.average(product, weights=weights) * (first * first + second * second) / 2
