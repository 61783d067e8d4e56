"""The rows of profile.csv."""

from collections.abc import Iterator, Sequence
from dataclasses import field

import numpy as np

from plsmga.analyses.descriptives.formulas import describe
from plsmga.arrays import Floats, Ints
from plsmga.data.dataset import ALL, Group
from plsmga.data.design import Design
from plsmga.study.resampling_results import ResamplingResults
from plsmga.study.study import Study
from plsmga.tables import Row, finite, result_table

MISSING, REST = "(missing)", "(all others)"
# Beyond so many categories, as in free text, the rarest are merged.
MOST_CATEGORIES = 30


@result_table("profile", since="0.3.0")
class ProfileRow(Row):
    group: str
    # `field()` keeps the class method of this name from being taken for a default, and leaves it to the class.
    column: str = field()  # type: ignore[assignment]
    category: str | None  # None in the row that has a numeric column's mean
    n: int  # rows, not weighted
    share: float | None  # of all of the group's rows, those without an answer too
    mean: float | None = None
    sd: float | None = None


def described_groups(study: Study) -> dict[str, Sequence[Group]]:
    """Each group, and all together. If groups share respondents, a total counts them twice, so the spec must ask."""
    groups: dict[str, Sequence[Group]] = {group.name: [group] for group in study.data}
    if study.pooled or (len(groups) > 1 and ALL not in groups and not study.shares_clusters):
        groups[ALL] = sorted(study.data, key=lambda group: group.name)
    return groups


def profile_rows(resamples: ResamplingResults) -> list[ProfileRow]:
    study, rows = resamples.study, list[ProfileRow]()
    columns = [_Column(study.data, k) for k in range(len(study.spec.data.profile))]
    for name, groups in described_groups(study).items():
        weights = Design.join([group.design for group in groups], [group.used for group in groups]).relative_weights
        rows += (row for column in columns for row in column.rows(name, groups, weights))
    return rows


def merged_categories(study: Study) -> dict[str, int]:
    """For each column that has too many categories to list, their number."""
    columns = (_Column(study.data, k) for k in range(len(study.spec.data.profile)))
    return {column.name: column.category_count for column in columns if column.category_count > MOST_CATEGORIES}


class _Column:
    """One column's lines, which are the same in every group."""

    def __init__(self, groups: Sequence[Group], position: int) -> None:
        self.position, self.name = position, groups[0].profile[position].name
        categories, values = groups[0].profile[position].categories, self._values(groups)
        self.is_numeric = categories is None
        labels = np.array(categories or (), dtype=object)
        counts = np.bincount(values[~np.isnan(values)].astype(np.intp) if categories else [], minlength=len(labels))
        self.category_count = int(np.count_nonzero(counts))
        if self.category_count > MOST_CATEGORIES:
            # An answer that only one person gave is not quoted. Ties are merged together.
            labels[counts <= max(1, np.sort(counts)[-MOST_CATEGORIES])] = REST
        in_use = [*labels[counts > 0].tolist(), *([MISSING] if np.isnan(values).any() else [])]
        self.lines: list[str] = sorted(dict.fromkeys(in_use), key=lambda label: (label == MISSING, label == REST))
        line = {label: k for k, label in enumerate(self.lines)}
        # By category, and last for a missing value. What no row has is never looked up.
        self._line_of: Ints = np.array([line.get(label, 0) for label in (*labels, MISSING)], dtype=np.intp)

    def _values(self, groups: Sequence[Group]) -> Floats:
        return np.concatenate([group.profile[self.position].values for group in groups])

    def rows(self, group: str, members: Sequence[Group], weights: Floats | None) -> Iterator[ProfileRow]:
        values, size = self._values(members), sum(member.used for member in members)
        weights = np.ones(size) if weights is None else weights
        if self.is_numeric:
            n, mean, sd, *_ = (of_columns[0] for of_columns in describe(values[None], weights))
            yield ProfileRow(group, self.name, None, int(n), None, finite(mean), finite(sd))
            values, weights = values[np.isnan(values)], weights[np.isnan(values)]
        line_of_row = self._line_of[np.nan_to_num(values, nan=-1).astype(np.intp)]
        counts, totals = (np.bincount(line_of_row, w, minlength=len(self.lines)) for w in (None, weights))
        for label, count, total in zip(self.lines, counts.tolist(), totals.tolist(), strict=True):
            yield ProfileRow(group, self.name, label, count, min(1.0, total / size))
