"""The groups of a spec: complete rows of numbers, with an account of what was dropped."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.data.design import INDEPENDENT, Design
from plsmga.pls.model import Model

# The name of the only group, and of all groups together.
ALL = "all"


@dataclass(frozen=True)
class Group:
    name: str
    rows: Floats  # [row, column]
    lines: Ints  # where each row is in its file
    dropped: dict[str, int] = field(default_factory=dict)  # rows, by reason
    filled: Flags | None = None  # [row, column]: the missing values that were filled in, if there are any
    design: Design = INDEPENDENT
    deleted: "Group | None" = None  # the rows that listwise deletion took, with NaN for their missing values

    @classmethod
    def complete(cls, name: str, rows: Floats) -> "Group":
        return cls(name, rows, np.arange(1, len(rows) + 1))

    @property
    def used(self) -> int:
        return len(self.rows)

    @property
    def read(self) -> int:
        return self.used + sum(self.dropped.values())

    @property
    def filled_cells(self) -> int:
        return 0 if self.filled is None else int(self.filled.sum())

    def as_answered(self, columns: Ints) -> Floats:
        """These columns, with NaN for what was filled in."""
        values = self.rows[:, columns]
        return values if self.filled is None else np.where(self.filled[:, columns], np.nan, values)

    def without(self, rows: Flags) -> "Group":
        """The group without the flagged rows; the same object if none is flagged."""
        if not rows.any():
            return self
        return Group(self.name, self.rows[~rows], self.lines[~rows], design=self.design.take(~rows))


def drop_unique_ids(groups: Sequence[Group]) -> list[Group]:
    """If no id occurs twice, the rows are independent, and the groups are returned without their ids."""
    by_group = [group.design.ids for group in groups if group.design.ids is not None]
    ids = np.concatenate([np.empty(0, dtype=np.intp), *by_group])
    if len(np.unique(ids)) < len(ids):
        return list(groups)
    return [replace(group, design=Design(None, group.design.weights)) for group in groups]


@dataclass(frozen=True)
class RepeatedIds:
    """A column that the spec does not name, but that seems to show the same respondents in two groups."""

    column: str
    pair: tuple[str, str]
    shared: int


@dataclass(frozen=True)
class Dataset:
    groups: list[Group]
    model: Model  # with the dummies that the data gives its controls
    ungrouped: dict[str, int] = field(default_factory=dict)  # rows in no group, by reason
    digests: dict[str, str] = field(default_factory=dict)  # SHA-256 by input
    paths: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    row_labels: Any = None  # the index of a DataFrame
    repeated_ids: list[RepeatedIds] = field(default_factory=list)
    suspect_values: list[str] = field(default_factory=list)  # warnings that the numbers may not be the answers
    ids_repeated_in_groups: list[tuple[str, dict[str, int]]] = field(default_factory=list)  # (column, rows by group)

    def shared_clusters(self, group: Group) -> int:
        """How many of the group's clusters are in another group too."""
        others = [other.design.cluster_ids for other in self.groups if other is not group]
        return int(np.isin(group.design.cluster_ids, np.concatenate(others)).sum()) if others else 0
