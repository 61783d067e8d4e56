"""The way from the rows that were read to the rows that were used, step by step and by group."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from plsmga.data.dataset import DROP_REASONS, Dataset, LeftOut
from plsmga.tables import grouped

# run.json lists at most so many rows of a step and group.
ROWS_LISTED = 1000


@dataclass(frozen=True)
class RowCounts:
    """Each count is by group, with None for the rows that are in no group."""

    left_out: dict[str, Counter[str | None]]  # by reason, in the order of the steps
    used: Counter[str | None]

    @classmethod
    def of(cls, dataset: Dataset) -> "RowCounts":
        left_out: dict[str, Counter[str | None]] = {}
        for rows in dataset.preparation.before_groups:
            left_out.setdefault(rows.reason, Counter())[rows.group] += len(rows.lines)
        for reason in DROP_REASONS:
            left_out[reason] = Counter({group.name: group.dropped.get(reason, 0) for group in dataset.groups})
        used = Counter[str | None]({group.name: group.used for group in dataset.groups})
        return cls({reason: counts for reason, counts in left_out.items() if counts.total()}, used)

    @property
    def read(self) -> Counter[str | None]:
        return sum(self.left_out.values(), self.used)

    def total(self, *reasons: str) -> int:
        return sum(counts.total() for reason, counts in self.left_out.items() if reason in reasons)


def steps_record(dataset: Dataset) -> list[dict[str, Any]]:
    """For run.json: each step's counts, and the rows themselves unless they only lack values or weight."""
    preparation = dataset.preparation
    named = grouped([*preparation.before_groups, *preparation.careless], lambda rows: (rows.reason, rows.group))
    return [
        {"reason": reason, "group": group, "count": count, "rows": _lines(named.get((reason, group), []))}
        for reason, counts in RowCounts.of(dataset).left_out.items()
        for group, count in counts.items()
        if count
    ]


def _lines(left_out: list[LeftOut]) -> list[int] | None:
    return [line for rows in left_out for line in rows.lines[:ROWS_LISTED].tolist()][:ROWS_LISTED] or None
