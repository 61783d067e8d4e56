"""Leaves out the straight-liners and duplicates that data.drop names."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plsmga.arrays import Flags
from plsmga.data.careless import MOST_DROPPED_BY_CHANCE, CarelessRows, answers_of, find_duplicates, find_straightliners
from plsmga.data.dataset import ALL, DUPLICATES, STRAIGHTLINERS, Group
from plsmga.data.raw_groups import RawGroup
from plsmga.data.remarks import Remarks
from plsmga.errors import listing
from plsmga.pls.model import Model
from plsmga.spec.data_section import Data


def flag_careless_rows(
    raw_groups: Sequence[RawGroup], model: Model, options: Data, remarks: Remarks
) -> tuple[list[RawGroup], tuple[str, ...]]:
    """The groups with the rows to drop flagged, and the items that straight-liners were not judged on."""
    if not options.drop:
        return list(raw_groups), ()
    judged = {raw.as_read.name: _is_a_response(raw.as_read, model) for raw in raw_groups}
    flags: dict[str, dict[str, Flags]] = {name: {} for name in judged}
    unjudged_items: tuple[str, ...] = ()
    for key, reason in (("straightliners", STRAIGHTLINERS), ("duplicates", DUPLICATES)):
        if key not in options.drop:
            continue
        groups = [_in_reading_order(_with_split_values(raw)).without(~judged[raw.as_read.name]) for raw in raw_groups]
        if reason == STRAIGHTLINERS:
            found = find_straightliners(groups, model, options.reverse)
            unjudged_items = found.unjudged_items
        else:
            found = find_duplicates(groups, model, {group.name: _broke_off(group, model) for group in groups})
        _remark_on_chance(found, reason, remarks)
        for name, rows in found.rows.items():
            flags[name][reason] = np.zeros(len(judged[name]), dtype=bool)
            flags[name][reason][judged[name]] = rows
            judged[name] = judged[name] & ~flags[name][reason]
    return [replace(raw, careless=flags[raw.as_read.name]) for raw in raw_groups], unjudged_items


def without_careless_rows(raw: RawGroup) -> Group:
    if not raw.careless:
        return raw.as_read
    counts = {reason: int(flags.sum()) for reason, flags in raw.careless.items()}
    return replace(raw.as_read.without(np.any(list(raw.careless.values()), axis=0)), dropped=counts)


def _is_a_response(group: Group, model: Model) -> Flags:
    """Rows without any answer or of weight 0 are left out, and counted, for that reason."""
    return np.asarray(~np.isnan(group.rows[:, : len(model.indicators)]).all(axis=1) & group.has_weight)


def _in_reading_order(group: Group) -> Group:
    """In a group of several files, an earlier row is one of an earlier file, whatever its line."""
    return replace(group, lines=np.arange(group.used))


def _broke_off(group: Group, model: Model) -> Flags:
    """Rows with few answers agree by chance. As with straight-liners, most items must have been answered."""
    return np.asarray(np.isnan(answers_of(group, model, ()).values).mean(axis=1) >= 0.5)


def _with_split_values(raw: RawGroup) -> Group:
    """Before a median split the groups are unknown, so a duplicate must repeat the group column too."""
    if raw.split_values is None:
        return raw.as_read
    return replace(raw.as_read, rows=np.column_stack([raw.as_read.rows, raw.split_values]))


def _remark_on_chance(found: CarelessRows, reason: str, remarks: Remarks) -> None:
    """Short scales give such rows by chance, and dropping those takes real respondents out."""
    by_chance = {name: found.rows[name] for name in found.as_by_chance}
    if not by_chance:
        return
    counts = (
        f"{flags.sum():,} of {len(flags):,}{'' if name == ALL else f' in {name}'}" for name, flags in by_chance.items()
    )
    text = (
        f"data.drop leaves out {reason} ({listing(counts, 3)}), but with these scales chance can give that many. They"
        " may be real respondents, whose loss weakens the correlations. See if the findings hold without data.drop."
    )
    is_large = any(flags.mean() > MOST_DROPPED_BY_CHANCE for flags in by_chance.values())
    (remarks.warnings if is_large else remarks.notes).append(text)
