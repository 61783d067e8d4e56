"""Finds the caveats that follow from the rows as they were read."""

from collections.abc import Iterator

import numpy as np

from plsmga.analyses.interface import Plan
from plsmga.analyses.sample import caveats
from plsmga.data.careless import CarelessRows
from plsmga.data.controls import rare_categories
from plsmga.data.dataset import MISSING_VALUES, NO_ANSWERS, Dataset, Group
from plsmga.data.missing import lacks_interaction
from plsmga.document.caveat import Caveat
from plsmga.pls.model import Model
from plsmga.study.study import Study

MANY_ROWS_LOST = 0.2
# The share of a construct's cells from which filling them in gives false alarms (docs/calibration.md).
MANY_CELLS_FILLED = {"mean": 0.02, "impute": 0.05}
# The tests were not calibrated with fewer clusters, or with a smaller effective size.
FEW_CLUSTERS = 30


def sample_caveats(plan: Plan, dataset: Dataset) -> Iterator[Caveat]:
    study = plan.study
    yield from data_caveats(dataset, study.spec.data.missing)
    yield from map(caveats.ReadingNote, dataset.notes)
    yield from row_caveats(study, dataset)
    if study.has_design and (few := study.smaller_than(FEW_CLUSTERS)):
        yield caveats.FewUnits(few, FEW_CLUSTERS)


def data_caveats(dataset: Dataset, missing: str) -> Iterator[Caveat]:
    """The caveats that can be found even if the model cannot be estimated."""
    yield from (caveats.DataNote(text, affects_all_results=True) for text in dataset.suspect_values)
    yield from map(caveats.DataNote, dataset.warnings)
    yield from (caveats.SameRespondents(case.column, case.pair, case.shared) for case in dataset.repeated_ids)
    yield from _rows_lost(dataset, missing)
    yield from _filled_values(dataset, missing)
    rare = list(rare_categories(dataset.groups, dataset.model))
    for control in dict.fromkeys(case.control for case in rare):
        categories = (case for case in rare if case.control == control)
        yield caveats.RareCategories(tuple(sorted(categories, key=lambda case: (not case.is_reference, case.rows))))


def row_caveats(study: Study, dataset: Dataset) -> Iterator[Caveat]:
    """The caveats on straight-liners, and on rows or respondents that repeat within a group."""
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


def _rows_by_group(study: Study, careless: CarelessRows) -> tuple[caveats.RowsOfGroup, ...]:
    """Names only the groups in which chance is no explanation, if there are any.

    Names none if chance makes such rows common.
    """
    lines = {group.name: np.sort(group.lines[careless.rows[group.name]]) for group in study.data}
    return tuple(
        caveats.RowsOfGroup(
            name, len(lines[name]), len(careless.rows[name]), tuple(lines[name][: caveats.ROWS_NAMED].tolist())
        )
        for name in careless.suspicious or lines
        if len(lines[name]) and careless.are_dropped
    )


def _rows_lost(dataset: Dataset, missing: str) -> Iterator[Caveat]:
    def lost(group: Group) -> int:
        return group.dropped.get(MISSING_VALUES, 0) + group.dropped.get(NO_ANSWERS, 0)

    # Rows without any answer are no loss by themselves, but they count once others are lost too.
    losing = [g for g in dataset.groups if g.dropped.get(MISSING_VALUES, 0) > MANY_ROWS_LOST * g.read]
    if losing:
        worst, *others = sorted(losing, key=lambda group: -lost(group) / group.read)
        deleted = (np.isnan(group.deleted.rows) for group in losing if group.deleted)
        can_impute = missing == "listwise" and not any(
            lacks_interaction(missing_cells, dataset.model).any() for missing_cells in deleted
        )
        unanswered, also_in = worst.dropped.get(NO_ANSWERS, 0), tuple(group.name for group in others)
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
        filled = (of_group.filled for of_group in dataset.groups if of_group.filled is not None)
        can_impute = not any(lacks_interaction(of_group, dataset.model).any() for of_group in filled)
        yield caveats.FilledGaps(group, missing, shares[worst_first[0]], constructs, tuple(others), can_impute)


def _columns_by_construct(model: Model) -> dict[str, slice]:
    """The columns of each construct that has items of its own, and of each control."""
    items = len(model.indicators)
    blocks = {name: block for name, block in zip(model.constructs, model.blocks, strict=True) if block.start < items}
    return blocks | {name: slice(k, k + 1) for k, name in enumerate(model.columns[items:], items)}
