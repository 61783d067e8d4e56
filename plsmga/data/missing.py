"""Makes a group's rows complete, as `data.missing` says."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plsmga.arrays import Flags
from plsmga.data.dataset import MISSING_VALUES, NO_ANSWERS, WEIGHT_0, Group
from plsmga.data.design import Design
from plsmga.data.imputation import impute
from plsmga.data.row_order import columns_by_name, row_order
from plsmga.errors import InputError, listing, quoted
from plsmga.inference.streams import stream
from plsmga.pls.model import Model

# If listwise deletion takes a larger share of some group, a sensitivity check imputes instead.
NOTABLE_LOSS = 0.05


def dropped_rows(absent: Flags, indicators: int, categorical: Flags, policy: str) -> Flags:
    """The rows to drop, given the missing cells [row, column], indicators first. A category is never filled in."""
    if policy == "listwise":
        return np.asarray(absent.any(axis=1))
    return np.asarray(absent[:, :indicators].all(axis=1) | absent[:, categorical].any(axis=1))


def complete_group(as_read: Group, model: Model, policy: str, seed: int, file: str = "") -> Group:
    """Drops or fills the missing values of `as_read`, which are NaN, and sorts its rows."""
    weighted = as_read.without(~as_read.has_weight)
    name, rows, lines = as_read.name, weighted.rows, weighted.lines
    absent, names = np.isnan(rows), model.columns
    if policy == "error" and absent.any():
        row, column = np.argwhere(absent)[0]
        message = f"In group {quoted(name)}, {names[column]} is missing in row {lines[row]};"
        message += f" {absent.sum():,} values are missing in all."
        help = "Complete the data, or set data.missing to listwise or impute."
        raise InputError.of(message, help, file=file, line=int(lines[row]))
    unanswered = absent[:, : len(model.indicators)].all(axis=1)
    dropped = dropped_rows(absent, len(model.indicators), model.dummies, policy)
    judged = absent if policy == "listwise" or dropped.all() else absent[~dropped]
    if len(rows) and judged.all(axis=0).any():
        empty = [names[k] for k in np.flatnonzero(judged.all(axis=0)).tolist()]
        message = f"In group {quoted(name)}, every value of {listing(empty)} is missing."
        raise InputError.of(message, "Leave out the indicator, or the group with data.groups.", file=file)
    counts = {WEIGHT_0: as_read.used - weighted.used, NO_ANSWERS: int(unanswered.sum()), **as_read.dropped}
    counts[MISSING_VALUES] = int((dropped & ~unanswered).sum())
    deleted = weighted.take(dropped & ~unanswered & (policy == "listwise"))
    kept, by_name = np.flatnonzero(~dropped), columns_by_name(model)
    kept = kept[row_order(rows[kept], weighted.design.take(kept), model)]
    group, absent = weighted.take(kept), absent[kept]
    rows, design = group.rows, group.design
    weights = np.ones(len(rows)) if design.relative_weights is None else design.relative_weights
    if policy == "impute" and absent.any():
        rows[:, by_name] = impute(rows[:, by_name], stream(seed, "impute", name), weights)
    for k in np.flatnonzero(np.isnan(rows).any(axis=0)):
        answers = rows[~absent[:, k], k]
        rows[absent[:, k], k] = answers[0] + np.average(answers - answers[0], weights=weights[~absent[:, k]])
    return replace(
        group,
        dropped={reason: count for reason, count in counts.items() if count},
        filled=absent if absent.any() else None,
        deleted=deleted if deleted.used else None,
    )


def with_other_treatment(groups: Sequence[Group], model: Model, seed: int) -> list[Group] | None:
    """The groups for the sensitivity check: listwise if values were filled in, imputed if listwise lost many rows."""
    if any(group.filled is not None for group in groups):
        return [g if g.filled is None else g.without(np.asarray(g.filled.any(axis=1))) for g in groups]
    if not any(group.deleted and group.deleted.used > NOTABLE_LOSS * group.read for group in groups):
        return None
    imputed = [_imputed(group, model, seed) for group in groups]
    return imputed if any(new is not old for new, old in zip(imputed, groups, strict=True)) else None


def _imputed(group: Group, model: Model, seed: int) -> Group:
    """The group with its deleted rows imputed; the same object if that would bring back no row."""
    if group.deleted is None:
        return group
    absent = np.isnan(group.deleted.rows)
    regained = group.deleted.without(lacks_interaction(absent, model) | absent[:, model.dummies].any(axis=1))
    if not regained.used:
        return group
    rows, lines = np.concatenate([group.rows, regained.rows]), np.concatenate([group.lines, regained.lines])
    design = Design.join([group.design, regained.design], [group.used, regained.used])
    return complete_group(Group(group.name, rows, lines, design=design), model, "impute", seed)


def lacks_interaction(absent: Flags, model: Model) -> Flags:
    """The rows without any answer for a factor or the outcome of an interaction, which imputation would weaken."""
    constructs = {j for factors, outcome in model.interactions for j in (*factors, outcome)}
    unanswered = [absent[:, model.flat_items[model.flat.blocks[j]]].all(axis=1) for j in constructs]
    return np.asarray(np.any([np.zeros(len(absent)), *unanswered], axis=0))
