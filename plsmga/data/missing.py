"""Makes a group's rows complete, and puts them in an order that does not depend on the file's."""

from collections.abc import Sequence

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.data.dataset import ALL, Group
from plsmga.data.imputation import impute
from plsmga.errors import InputError, listing, quoted
from plsmga.inference.streams import stream
from plsmga.pls.model import Model


def dropped_rows(absent: Flags, indicators: int, categorical: Flags, policy: str) -> Flags:
    """Of gaps [row, column], whose first columns are the indicators. A category is never filled in."""
    if policy == "listwise":
        return np.asarray(absent.any(axis=1))
    return np.asarray(absent[:, :indicators].all(axis=1) | absent[:, categorical].any(axis=1))


def complete_group(name: str, rows: Floats, lines: Ints, model: Model, policy: str, seed: int, file: str = "") -> Group:
    absent, names = np.isnan(rows), model.columns
    if policy == "error" and absent.any():
        row, column = np.argwhere(absent)[0]
        raise InputError.of(
            f"In group {quoted(name)}, {names[column]} is missing in row {lines[row]};"
            f" {absent.sum():,} values are missing in all.",
            "Complete the data, or set data.missing to listwise or impute.",
            file=file,
            line=int(lines[row]),
        )
    unanswered = absent[:, : len(model.indicators)].all(axis=1)
    dropped = dropped_rows(absent, len(model.indicators), model.dummies, policy)
    judged = absent if policy == "listwise" or dropped.all() else absent[~dropped]
    if len(rows) and judged.all(axis=0).any():
        empty = [names[k] for k in np.flatnonzero(judged.all(axis=0)).tolist()]
        message = f"In group {quoted(name)}, every value of {listing(empty)} is missing."
        raise InputError.of(message, "Leave out the indicator, or the group with data.groups.", file=file)
    reasons = {"no answers": int(unanswered.sum()), "missing values": int((dropped & ~unanswered).sum())}
    kept = np.flatnonzero(~dropped)
    by_name = _by_name(model)
    kept = kept[_order(rows[kept], model)]
    rows, absent = rows[kept], absent[kept]
    if policy == "impute" and absent.any():
        rows[:, by_name] = impute(rows[:, by_name], stream(seed, "impute", name))
    for k in np.flatnonzero(np.isnan(rows).any(axis=0)):
        answers = rows[~absent[:, k], k]
        rows[absent[:, k], k] = answers[0] + (answers - answers[0]).mean()
    counts = {reason: count for reason, count in reasons.items() if count}
    return Group(name, rows, lines[kept], counts, int(absent.sum()))


def pool(groups: Sequence[Group], model: Model) -> Group:
    """All rows, in the order that they have without groups."""
    rows = np.concatenate([group.rows for group in groups])
    return Group.complete(ALL, rows[_order(rows, model)])


def _by_name(model: Model) -> list[int]:
    return sorted(range(len(model.columns)), key=model.columns.__getitem__, reverse=True)


def _order(rows: Floats, model: Model) -> Ints:
    """Sorted rows make every resample, and so every p, the same however the file is sorted."""
    return np.lexsort([rows[:, k] for k in _by_name(model)])
