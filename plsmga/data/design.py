"""How a group's rows were sampled: in which units, and with which weights."""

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
    ids: Ints | None = None  # of each row's unit, the same in all groups; None if each row is its own
    weights: Floats | None = None  # as read

    def take(self, rows: NDArray[Any]) -> "Design":
        return Design(*(None if own is None else own[rows] for own in (self.ids, self.weights)))

    @classmethod
    def join(cls, parts: Sequence["Design"], sizes: Sequence[int]) -> "Design":
        ids = None if parts[0].ids is None else np.concatenate([np.asarray(part.ids) for part in parts])
        if all(part.weights is None for part in parts):
            return cls(ids)
        weights = (np.ones(n) if part.weights is None else part.weights for part, n in zip(parts, sizes, strict=True))
        return cls(ids, np.concatenate(list(weights)))

    @cached_property
    def relative_weights(self) -> Floats | None:
        """With mean 1; None if they are all the same."""
        if self.weights is None or not len(self.weights) or self.weights.min() == self.weights.max():
            return None
        scaled = self.weights / self.weights.max()
        return np.asarray(scaled / scaled.mean())

    @cached_property
    def _clusters(self) -> tuple[Ints, Ints]:
        """Numbered as they first occur, so that no result depends on how the ids are spelled."""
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
        """[..., unit] as [..., row]."""
        return of_clusters if self.ids is None else of_clusters.take(self._clusters[1], axis=-1)  # type: ignore[return-value]

    def effective_size(self, rows: int) -> float:
        """Kish's: as many rows of equal weight would be as precise."""
        return rows if self.relative_weights is None else rows / float(np.square(self.relative_weights).mean())


INDEPENDENT = Design()
