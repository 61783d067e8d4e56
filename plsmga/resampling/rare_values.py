"""Finds the columns of which a permuted group can lack a value, and so be constant or singular.

Standardizing within groups gives one answer another number in each group, and variance rescaling moves a variance
off 0. Both hide such a failure, and leave a huge coefficient. Seeing it takes a second fit, which most data can spare.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import prod

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.pls.estimator import estimate
from plsmga.pls.model import Model
from plsmga.pls.moments import Moments
from plsmga.pls.status import Status

# Per permutation. It is so small because a value can also be too rare where a few rows of it are left: in a fold of
# the studentized test, or for an interaction term's slope within a category.
NEGLIGIBLE_CHANCE = 1e-9


def rare_value_columns(model: Model, rows: Floats, cluster_of_row: Ints, smallest_group: int) -> Flags:
    """Flags such columns of the pooled raw rows. `smallest_group` counts clusters, which are what is permuted."""
    distinct, modes = zip(*map(_count_and_mode, rows.T), strict=True)
    binary, off_mode = np.equal(distinct, 2), rows != modes
    clusters, rare = int(cluster_of_row.max()) + 1, np.zeros(rows.shape[1], dtype=bool)
    needed_rows = (
        *(([k], off_mode[:, k]) for k in range(rows.shape[1])),
        *_reference_categories(model, rows),
        *_disagreements(off_mode, np.flatnonzero(binary)),
        *_interaction_cells(model, rows, distinct),
    )
    for columns, needed in needed_rows:
        holders = int(np.count_nonzero(np.bincount(cluster_of_row[needed])))
        # Two upper bounds of the hypergeometric chance that the smallest group gets none of these clusters.
        chance = min((1 - smallest_group / clusters) ** holders, (1 - holders / clusters) ** smallest_group)
        rare[columns] |= holders > 0 and chance > NEGLIGIBLE_CHANCE
    # A rare category can also be collinear with several common ones.
    return rare | binary if rare.any() else rare


def lost_value_codes(model: Model, batches: Iterable[Moments], count: int) -> Ints:
    """Fits raw rows, and gives the failure code of each fit that has a constant or collinear column."""
    # PLSc's correction can be singular by chance, which says nothing of the values.
    fits = estimate(replace(model, consistent=False), batches, count)
    return np.where(np.isin(fits.status, (Status.constant_indicator, Status.singular)), fits.codes, Status.ok)


def _count_and_mode(column: Floats) -> tuple[int, float]:
    values, counts = np.unique(column, return_counts=True)
    return len(values), values[counts.argmax()]


def _reference_categories(model: Model, rows: Floats) -> Iterator[tuple[list[int], Flags]]:
    """Without its reference category, a control's dummies add up to 1."""
    dummies: dict[str, list[int]] = {}
    for column, control in enumerate(model.control_terms, len(model.indicators)):
        if control.category is not None:
            dummies.setdefault(control.variable, []).append(column)
    for columns in dummies.values():
        yield columns, (rows[:, columns] == 0).all(axis=1)


def _disagreements(off_mode: Flags, binary: Ints) -> Iterator[tuple[list[int], Flags]]:
    """Each binary column with the one most like it, and the rows without which the two are collinear."""
    signs = np.where(off_mode[:, binary], 1.0, -1.0)
    agreement = signs.T @ signs
    np.fill_diagonal(agreement, 0)
    for k, of_column in enumerate(agreement):
        other = np.abs(of_column).argmax()
        yield [binary[k], binary[other]], signs[:, k] * signs[:, other] * of_column[other] < 0


def _interaction_cells(model: Model, rows: Floats, distinct: Sequence[int]) -> Iterator[tuple[list[int], Flags]]:
    """A term needs every combination of its binary factors, and all three values of a squared one that has three."""
    for factors in model.interaction_terms:
        items = [model.blocks[j].start for j in factors if model.sizes[j] == 1 and j not in model.higher_order]
        if columns := [k for k in set(items) if distinct[k] <= items.count(k) + 1]:
            shape = [distinct[k] for k in columns]
            cells = np.ravel_multi_index([np.unique(rows[:, k], return_inverse=True)[1] for k in columns], shape)
            for cell in range(prod(shape)):
                yield columns, cells == cell
