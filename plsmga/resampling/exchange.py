"""Permutations of groups that have units or weights.

A *part* is the rows that one unit has in one group. A unit's parts are shuffled among the groups that it is in, and the
units that are in one group only are dealt out whole.

That alone fails when the groups' weights or teams are unlike, as a permutation then mixes what makes one group less
precise, or changes the groups' sizes. So each permuted group's departure from the pooled moments is stretched, until
the groups' difference has the variance that it has as they were observed.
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
class Exchange:
    """Groups are numbered, and their rows pooled, in the order of the samples that it is made of."""

    part_of_row: Ints
    observed: Ints  # [part]: its group
    alone: Ints  # the parts that are whole units
    together: list[Ints]  # [unit, part], for the units that are in two groups, in three, ...
    squares: Floats  # [means | products, part]: the squared length of what it adds to its group's centred sums
    products: Floats  # [means | products, group, group]: the same for two parts of a unit, summed over the units
    weights: Floats  # [part]

    @classmethod
    def of(cls, samples: Sequence[FittedGroup], model: Model) -> "Exchange | None":
        """None if rows are independent and of equal weight."""
        weights = pooled_weights(samples)
        if weights is None and samples[0].design.ids is None:
            return None
        counts = [sample.clusters for sample in samples]
        starts, observed = np.cumsum([0, *counts]), np.repeat(np.arange(len(samples), dtype=np.uint8), counts)
        part_of_row = np.concatenate(
            [start + s.design.cluster_of_row(s.n) for start, s in zip(starts, samples, strict=False)]
        )
        ids = (
            np.arange(starts[-1])
            if samples[0].design.ids is None
            else np.concatenate([s.design.cluster_ids for s in samples])
        )
        alone, *together = _parts_by_unit(ids)
        weights = np.ones(len(part_of_row)) if weights is None else weights
        squares, products = np.zeros((2, starts[-1])), np.zeros((2, len(samples), len(samples)))
        for order, values in _moment_columns(samples, model):
            added = np.bincount(part_of_row, weights * (values - weights @ values / len(values)))
            squares[order] += added * added
            for first, second in (pair for parts in together for pair in combinations(parts.T, 2)):
                np.add.at(products[order], (observed[first], observed[second]), added[first] * added[second])
        return cls(
            part_of_row,
            observed,
            alone[:, 0],
            together,
            squares,
            products,
            np.bincount(part_of_row, weights).astype(float),
        )

    def permuted(self, rng: np.random.Generator, batch: int) -> Ints:
        """[batch, part]: the group that each goes to."""
        labels = np.tile(self.observed, (batch, 1))
        groups, sizes = np.unique(self.observed[self.alone], return_counts=True)
        if len(groups) > 1:
            labels[:, self.alone] = groups[permuted_labels(rng, sizes.tolist(), batch)]
        for parts in self.together:
            for members in slabs(batch, parts.size):
                labels[members, parts] = rng.permuted(labels[members].take(parts, axis=1), axis=2)
        return labels

    def stretch(self, labels: Ints) -> Floats:
        """[means | products, group, batch], for the labels of parts."""
        own, between = self._variances(labels)
        own_observed, between_observed = self._as_observed
        if own.shape[1] > 2 and not self.together:
            return np.sqrt(own_observed / own)
        # Groups that are the same unit by unit have no variance to match.
        ratio = np.divide(between_observed, between, out=np.ones_like(between), where=between > 0)
        return np.broadcast_to(np.sqrt(np.maximum(ratio, 0))[:, None], own.shape)

    @cached_property
    def _as_observed(self) -> tuple[Floats, Floats]:
        return self._variances(self.observed[None])

    def _variances(self, labels: Ints) -> tuple[Floats, Floats]:
        """Of each group's moments, and of their differences summed over the pairs."""
        groups, per_part = self.products.shape[1], np.vstack([self.squares, self.weights])
        step = max(1, (1 << 20) // labels.shape[1])
        blocks = [labels[start : start + step] for start in range(0, len(labels), step)]
        sums = np.stack([np.hstack([per_part @ (block == g).T for block in blocks]) for g in range(groups)], axis=1)
        own, inverse = sums[:2] / sums[2] ** 2, 1 / sums[2]
        return own, (groups - 1) * own.sum(axis=1) - 2 * np.einsum("ogh,gb,hb->ob", self.products, inverse, inverse)


def arrangements(samples: Sequence[FittedGroup]) -> int:
    """How many different permutations groups with units have; past 2^64, some number as large."""
    ids, groups_per_unit = np.unique(np.concatenate([s.design.cluster_ids for s in samples]), return_counts=True)
    count = prod(factorial(k) ** min(units, 64) for k, units in Counter(groups_per_unit.tolist()).items())
    dealt = 0
    for sample in samples:
        unshared = int(np.isin(sample.design.cluster_ids, ids[groups_per_unit == 1]).sum())
        count *= comb(dealt + unshared, min(dealt, unshared, 64))
        dealt += unshared
    return int(count)


def _parts_by_unit(ids: Ints) -> list[Ints]:
    """[unit, part] for the units with one part, even if there are none, and then for those with more."""
    _, first, unit, counts = np.unique(ids, return_index=True, return_inverse=True, return_counts=True)
    order = np.argsort(first[unit], kind="stable")
    return [order[counts[unit[order]] == size].reshape(-1, size) for size in sorted({1, *counts.tolist()})]


def _moment_columns(samples: Sequence[FittedGroup], model: Model) -> Iterator[tuple[int, Floats]]:
    """Each row's standardized answers (0), and what it adds to their correlations (1)."""
    # Spread over the sorted names, so that the order of the spec changes no p.
    by_name = np.argsort(model.indicators)
    items = by_name[np.unique(np.linspace(0, len(by_name) - 1, INDICATORS_JUDGED).astype(np.intp))]
    z = np.concatenate([standardize(s.rows[:, items], weights=s.weights)[0] for s in samples]).T.copy()
    weights = pooled_weights(samples)
    yield from ((0, column) for column in z)
    for first, second in combinations(z, 2):
        product = first * second
        yield 1, product - np.average(product, weights=weights) * (first * first + second * second) / 2
