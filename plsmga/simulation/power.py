"""Counts how each hypothesis was decided, and sets the rates beside what is true in the population."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from plsmga.analyses.hypotheses.decisions import HypothesisRow
from plsmga.analyses.hypotheses.formulas import DIRECTIONS
from plsmga.analyses.sensitivity.compute import checked_parameters
from plsmga.arrays import Floats
from plsmga.simulation.cells import Cell
from plsmga.simulation.rates import rate_error
from plsmga.simulation.rows import PowerRow
from plsmga.simulation.truth import SAME, Truth
from plsmga.spec.hypotheses import StatedHypothesis
from plsmga.spec.load import LoadedSpec
from plsmga.study.study import Study
from plsmga.tables import finite


def count_hypotheses(
    hypotheses: Sequence[StatedHypothesis], rows: Sequence[HypothesisRow], study: Study
) -> dict[str, Counter[str]]:
    """What became of each hypothesis in one run. One without a row or a decision still counts as a run."""
    by_name, counted = {row.name: row for row in rows}, {}
    for stated in hypotheses:
        row = by_name.get(stated.name)
        counts = counted[stated.name] = Counter(["runs", (row.decision if row else None) or "undecided"])
        supported = row if row and row.decision == "supported" else None
        counts["unwarned"] = int(supported is not None and not supported.details.doubts)
        if _has_checks(stated, study):
            counts["robust"] = int(supported is not None and bool(supported.robust))
    return counted


def _has_checks(stated: StatedHypothesis, study: Study) -> bool:
    if not stated.is_between_groups or stated.expectation == "negligible":
        return False
    chosen = np.array([study.parameters.row_of(stated.kind, stated.parameter)])
    return len(checked_parameters(replace(study, chosen=chosen))) > 0


def power_rows(cell: Cell, counted: Mapping[str, Counter[str]], truth: Truth, loaded: LoadedSpec) -> Iterator[PowerRow]:
    margin = loaded.spec.equivalence or np.nan
    for stated in cell.hypotheses:
        row, counts = loaded.parameters.row_of(stated.kind, stated.parameter), counted[stated.name]
        value, as_stated = (_contrast(stated, cell, values[:, row]) for values in (truth.values, truth.stated))
        if stated.is_about_all_rows:
            assert truth.of_all_rows is not None
            value = float(truth.of_all_rows[row])
        is_true_as_stated = None if np.isnan(as_stated) else _is_true(stated, as_stated, margin, SAME)
        runs, group = counts["runs"], stated.groups[0] if len(stated.groups) == 1 else None
        yield PowerRow(
            *(cell.scenario, cell.distribution, cell.size),
            *(stated.name, stated.kind, stated.parameter, stated.expect),
            group=group,
            population_value=finite(value),
            stated_value=finite(as_stated),
            # A product of paths can be real, and yet smaller than the error of a population that is made of rows.
            is_true=_is_true(stated, value, margin, SAME if is_true_as_stated else truth.same),
            runs=runs,
            rate=counts["supported"] / runs,
            se=rate_error(counts["supported"], runs),
            rate_robust=counts["robust"] / runs if "robust" in counts else None,
            rate_unwarned=counts["unwarned"] / runs,
            rate_opposite=counts["opposite"] / runs,
            rate_not_comparable=counts["not_comparable"] / runs,
            rate_undecided=counts["undecided"] / runs,
            is_true_as_stated=is_true_as_stated,
        )


def _contrast(stated: StatedHypothesis, cell: Cell, values: Floats) -> float:
    """What the hypothesis is about, from each group's value. For all rows that is their mean, weighted by size."""
    if stated.groups:
        first, *second = (values[list(cell.sizes).index(name)] for name in stated.groups)
        return float(first - sum(second))
    if stated.is_between_groups:
        return float(np.ptp(values))
    return float(np.average(values, weights=list(cell.sizes.values())))


def _is_true(stated: StatedHypothesis, value: float, margin: float, same: float) -> bool:
    """A value at the margin of equivalence is not within it. Nothing is true of an undefined value."""
    if stated.expectation == "negligible":
        return abs(value) < margin - same
    return (DIRECTIONS[stated.expectation] * value if stated.expectation in DIRECTIONS else abs(value)) > same
