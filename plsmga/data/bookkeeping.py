"""Knows by their values the columns that an export holds beside the answers, whatever their names' language."""

from collections.abc import Mapping

import numpy as np

from plsmga.arrays import Floats

# With fewer rows, answers could look like these by chance.
FEWEST_ROWS = 10
_ROWS_CHECKED, _LONGEST_SUM, _FEW_COLUMNS = 1000, 100, 200


def counts_rows(values: Floats) -> bool:
    """Whether these are row numbers or ids, even with gaps, shuffled, or counted anew in each group."""
    values = values[~np.isnan(values)]
    if len(values) < FEWEST_ROWS or (values % 1).any():
        return False
    steps, distinct = np.diff(values), len(np.unique(values))
    if distinct == len(values) and ((steps > 0).all() or (steps < 0).all() or np.ptp(values) < 2 * distinct):
        return True
    return bool(distinct > 2 * FEWEST_ROWS and max((steps == 1).mean(), (steps == -1).mean()) > 0.8)


def totals(columns: Mapping[str, Floats]) -> set[str]:
    """The columns that are the sum or the mean of a run of neighbouring columns."""
    if len(columns) < 3:
        return set()
    rows = np.column_stack([values[:_ROWS_CHECKED] for values in columns.values()])
    sums, counts = (np.pad(np.cumsum(x, axis=1), ((0, 0), (1, 0))) for x in (np.nan_to_num(rows), ~np.isnan(rows)))
    starts, lengths = np.indices((len(columns), _LONGEST_SUM - 1)).reshape(2, -1)
    runs = np.array([starts, starts + lengths + 2])
    runs = runs[:, runs[1] <= len(columns)]

    def is_total(k: int) -> bool:
        filled = np.flatnonzero(~np.isnan(rows[:, k]))
        if len(filled) < FEWEST_ROWS:
            return False
        rounding = min(0.051, 0.1 * rows[filled, k].std())
        start, stop = runs[:, (k < runs[0]) | (k >= runs[1])]
        for row in filled:
            total, count = sums[row, stop] - sums[row, start], np.maximum(counts[row, stop] - counts[row, start], 1)
            fits = np.minimum(abs(total - rows[row, k]), abs(total / count - rows[row, k])) <= rounding
            if not fits.any():
                return False
            start, stop = start[fits], stop[fits]
        # Of a few columns that are mostly empty or zero, one can equal the sum by being a copy.
        runs_left = zip(start, stop, strict=True)
        return any(not (rows[filled, a:b] == rows[filled, k, None]).all(axis=0).any() for a, b in runs_left)

    distinct = np.array([len(np.unique(values)) for values in rows.T])
    # Among very many columns, only those with more values than usual are worth the search.
    least = 2 if len(columns) <= _FEW_COLUMNS else np.median(distinct)
    return {name for k, name in enumerate(columns) if distinct[k] > least and is_total(k)}


def follows_from(values: Floats, others: list[Floats]) -> bool:
    """Whether the values are a weighted sum of the others, as is the mean of a scale with a reversed item."""
    rows = np.column_stack([values, np.ones(len(values)), *others])[:_ROWS_CHECKED]
    rows = rows[~np.isnan(rows).any(axis=1)]
    if len(rows) < max(FEWEST_ROWS, 2 * rows.shape[1]):
        return False
    residuals = rows[:, 0] - rows[:, 1:] @ np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0]
    return bool(residuals.std() < 0.05 * rows[:, 0].std())
