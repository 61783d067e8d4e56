"""The model as the estimator sees it: blocks of indicator positions, and paths between them."""

from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import accumulate, pairwise

import numpy as np

from plsmga.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Model:
    """Indicators are ordered by construct, so that each block is a slice."""

    constructs: tuple[str, ...]
    indicators: tuple[str, ...]
    sizes: tuple[int, ...]
    modes: tuple[str, ...]
    paths: tuple[tuple[int, int], ...]  # (source, target)
    scheme: str = "path"
    consistent: bool = False
    tolerance: float = 1e-7
    max_iterations: int = 300

    @cached_property
    def blocks(self) -> tuple[slice, ...]:
        return tuple(slice(*ends) for ends in pairwise(accumulate(self.sizes, initial=0)))

    @cached_property
    def owner(self) -> Ints:
        """The construct of each indicator."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    @cached_property
    def membership(self) -> Floats:
        """[construct, indicator] of ones and zeros; a product with it sums within blocks."""
        return np.repeat(np.eye(len(self.sizes)), self.sizes, axis=1)

    @cached_property
    def predecessors(self) -> dict[int, list[int]]:
        """The predictors of each endogenous construct, in the constructs' order."""
        targets = sorted({target for _, target in self.paths})
        return {j: sorted(source for source, target in self.paths if target == j) for j in targets}

    @cached_property
    def regressions(self) -> list[tuple[list[int], list[int]]]:
        """(predictors, outcomes): outcomes with the same predictors share one elimination."""
        outcomes: dict[tuple[int, ...], list[int]] = {}
        for target, sources in self.predecessors.items():
            outcomes.setdefault(tuple(sources), []).append(target)
        return [(list(sources), targets) for sources, targets in outcomes.items()]

    @cached_property
    def causal_order(self) -> list[int]:
        return list(TopologicalSorter(self.predecessors).static_order())

    @cached_property
    def arrows(self) -> Floats:
        """[source, target] of ones and zeros."""
        arrows = np.zeros((len(self.sizes), len(self.sizes)))
        arrows[tuple(zip(*self.paths, strict=True))] = 1
        return arrows

    @cached_property
    def joined(self) -> Floats:
        """[construct, construct]: one where a path runs either way."""
        return self.arrows + self.arrows.T

    @cached_property
    def neighbours(self) -> list[slice]:
        """Per construct, the shortest span of constructs that holds all it shares a path with."""
        return [slice(int(others[0]), int(others[-1]) + 1) for others in map(np.flatnonzero, self.joined)]

    @cached_property
    def partners(self) -> Flags:
        """[construct, construct]: the pairs that an iteration correlates: neighbours, and predictors of one outcome."""
        related = self.joined + self.arrows @ self.arrows.T
        return (related > 0) & ~np.eye(len(related), dtype=bool)

    @cached_property
    def first_partner(self) -> list[int]:
        return [int(row.argmax()) for row in self.partners]

    @cached_property
    def reach(self) -> list[list[slice]]:
        """Per construct, the spans of indicators whose correlation with its score an iteration needs:
        those of its neighbours and of its later partners."""
        needed = np.triu(self.partners) | (self.joined > 0)
        edges = (np.flatnonzero(np.diff(row[self.owner], prepend=False, append=False)) for row in needed)
        return [[slice(*ends) for ends in row.reshape(-1, 2).tolist()] for row in edges]

    def multi_item(self, *modes: str) -> list[int]:
        """The constructs in one of these modes that have two or more indicators."""
        return [j for j, mode in enumerate(self.modes) if mode in modes and self.sizes[j] > 1]
