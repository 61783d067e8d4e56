"""How a group's rows were sampled: in which clusters (respondents of a panel, or teams), and with which weights."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from plsmga.arrays import Floats, Ints

Values = TypeVar("Values", bound=NDArray[Any])


@dataclass(frozen=True)
class Design:
    ids: Ints | None = None  # each row's cluster, the same in all groups; None if the rows are independent
    weights: Floats | None = None  # as read

    def take(self, rows: NDArray[Any]) -> "Design":
        return Design(*(None if values is None else values[rows] for values in (self.ids, self.weights)))

    @classmethod
    def join(cls, designs: Sequence["Design"], sizes: Sequence[int]) -> "Design":
        ids = None if designs[0].ids is None else np.concatenate([np.asarray(design.ids) for design in designs])
        if all(design.weights is None for design in designs):
            return cls(ids)
        weights = (np.ones(n) if d.weights is None else d.weights for d, n in zip(designs, sizes, strict=True))
        return cls(ids, np.concatenate(list(weights)))

    @cached_property
    def relative_weights(self) -> Floats | None:
        """The weights scaled to mean 1; None if they are all the same."""
        if self.weights is None or not len(self.weights) or self.weights.min() == self.weights.max():
            return None
        scaled = self.weights / self.weights.max()
        return np.asarray(scaled / scaled.mean())

    @cached_property
    def _clusters(self) -> tuple[Ints, Ints]:
        """The ids, and each row's position among them, in order of first occurrence so that spelling has no effect."""
        ids, first, of_row = np.unique([] if self.ids is None else self.ids, return_index=True, return_inverse=True)
        order = np.argsort(first)
        return ids[order].astype(np.intp), np.argsort(order)[of_row]

    @property
    def cluster_ids(self) -> Ints:
        return self._clusters[0]

    def cluster_of_row(self, rows: int) -> Ints:
        return np.arange(rows) if self.ids is None else self._clusters[1]

    def clusters(self, rows: int) -> int:
        return rows if self.ids is None else len(self.cluster_ids)

    def per_row(self, of_clusters: Values) -> Values:
        """Expands [..., cluster] to [..., row]."""
        return of_clusters if self.ids is None else of_clusters.take(self._clusters[1], axis=-1)  # type: ignore[return-value]

    def effective_size(self, rows: int) -> float:
        """Kish's effective sample size: so many rows of equal weight would be as precise."""
        return rows if self.relative_weights is None else rows / float(np.square(self.relative_weights).mean())


INDEPENDENT = Design()
