"""The caveats that follow from the rows as they were read."""

from collections.abc import Iterator

import numpy as np

from plsmga.data.careless import CarelessRows
from plsmga.data.controls import rare_categories
from plsmga.data.dataset import Dataset, Group
from plsmga.data.missing import lacks_interaction
from plsmga.findings import caveats
from plsmga.findings.caveats import Caveat, RowsOfGroup
from plsmga.pls.model import Model
from plsmga.runner.study import Study

MANY_ROWS_LOST = 0.2
# The share of a construct's cells from which filling them in gives false alarms (docs/calibration.md).
MANY_CELLS_FILLED = {"mean": 0.02, "impute": 0.05}
ROWS_NAMED = 10


def data_caveats(dataset: Dataset, missing: str) -> Iterator[Caveat]:
    """Those that can be found even if the model cannot be estimated."""
    yield from (caveats.DataNote(text, affects_all_results=True) for text in dataset.suspect_values)
    yield from map(caveats.DataNote, dataset.warnings)
    yield from (caveats.SameRespondents(found.column, found.pair, found.shared) for found in dataset.repeated_ids)
    yield from _rows_lost(dataset, missing)
    yield from _filled_values(dataset, missing)
    rare = list(rare_categories(dataset.groups, dataset.model))
    for control in dict.fromkeys(found.control for found in rare):
        own = (found for found in rare if found.control == control)
        yield caveats.RareCategories(tuple(sorted(own, key=lambda found: (not found.is_reference, found.rows))))


def row_caveats(study: Study, dataset: Dataset) -> Iterator[Caveat]:
    """Of straight-liners, and of rows or respondents that repeat within a group."""
    straightliners, duplicates = study.careless_rows
    if rows := _rows_by_group(study, straightliners):
        yield caveats.Straightliners(rows, bool(straightliners.suspicious))
    id_column = None
    for column, repeats in dataset.ids_repeated_in_groups:
        if set(repeats) <= set(duplicates.suspicious):
            id_column = id_column or column
        else:
            yield caveats.RepeatedRespondents(column, tuple(repeats), sum(repeats.values()))
    if rows := _rows_by_group(study, duplicates):
        yield caveats.DuplicateRows(rows, bool(duplicates.suspicious), id_column)


def _rows_by_group(study: Study, found: CarelessRows) -> tuple[RowsOfGroup, ...]:
    """Of the groups in which chance is no explanation, if there are any; nothing if chance makes such rows common."""
    lines = {group.name: np.sort(group.lines[found.rows[group.name]]) for group in study.data}
    return tuple(
        RowsOfGroup(name, len(lines[name]), len(found.rows[name]), tuple(lines[name][:ROWS_NAMED].tolist()))
        for name in found.suspicious or lines
        if len(lines[name]) and found.are_dropped
    )


def _rows_lost(dataset: Dataset, missing: str) -> Iterator[Caveat]:
    def lost(group: Group) -> int:
        return group.dropped.get("missing values", 0) + group.dropped.get("no answers", 0)

    # Rows without any answer are no loss by themselves, but they count once others are lost too.
    losing = [g for g in dataset.groups if g.dropped.get("missing values", 0) > MANY_ROWS_LOST * g.read]
    if losing:
        worst, *others = sorted(losing, key=lambda group: -lost(group) / group.read)
        deleted = (np.isnan(group.deleted.rows) for group in losing if group.deleted)
        can_impute = missing == "listwise" and not any(lacks_interaction(own, dataset.model).any() for own in deleted)
        unanswered, also_in = worst.dropped.get("no answers", 0), tuple(group.name for group in others)
        yield caveats.RowsLost(worst.name, lost(worst), worst.read, unanswered, also_in, can_impute)


def _filled_values(dataset: Dataset, missing: str) -> Iterator[Caveat]:
    shares = {
        (group.name, name): share
        for group in dataset.groups
        if group.filled is not None
        for name, columns in _columns_by_construct(dataset.model).items()
        if (share := float(group.filled[:, columns].mean())) >= MANY_CELLS_FILLED[missing]
    }
    if worst_first := sorted(shares, key=lambda key: -shares[key]):
        (group, *others), constructs = (tuple(dict.fromkeys(names)) for names in zip(*worst_first, strict=True))
        filled = (own.filled for own in dataset.groups if own.filled is not None)
        can_impute = not any(lacks_interaction(own, dataset.model).any() for own in filled)
        yield caveats.FilledGaps(group, missing, shares[worst_first[0]], constructs, tuple(others), can_impute)


def _columns_by_construct(model: Model) -> dict[str, slice]:
    """Of the constructs that have items of their own, and of the controls."""
    items = len(model.indicators)
    blocks = {name: block for name, block in zip(model.constructs, model.blocks, strict=True) if block.start < items}
    return blocks | {name: slice(k, k + 1) for k, name in enumerate(model.columns[items:], items)}
