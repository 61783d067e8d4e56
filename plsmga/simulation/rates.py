"""Counts what each test and interval did in a run, and turns the sums into rates with their errors."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from math import sqrt

import numpy as np

from plsmga.analyses.differences.compute import DifferenceRow
from plsmga.analyses.group_tests.doubts import SourcesOfDoubt
from plsmga.analyses.group_tests.rows import GroupTestRow
from plsmga.analyses.invariance.compute import InvarianceRow
from plsmga.arrays import Floats
from plsmga.inference.adjust import reaches
from plsmga.pls.parameters import Parameters
from plsmga.simulation.rows import CoverageRow, RejectionRow
from plsmga.simulation.tally import TestKey
from plsmga.simulation.truth import Truth


def count_decisions(
    rows: Iterable[GroupTestRow],
    alpha: float,
    sources: Callable[[], SourcesOfDoubt],
    checked: Collection[tuple[str, str]] = (),
) -> dict[TestKey, Counter[str]]:
    """What each test did in one run. Beside its comparisons stands `any`: whether at least one of them rejected.

    `sources` is asked only after a rejection. `checked` holds each parameter that has sensitivity checks.
    """
    decisions: dict[TestKey, Counter[str]] = {}
    for row in (row for row in rows if row.significant is not None):
        unadjusted = bool(row.significant) if row.p is None else reaches(row.p, alpha)
        counts = Counter(runs=1, rejected=int(unadjusted), adjusted=int(bool(row.significant)))
        if isinstance(row, InvarianceRow) and row.is_step_2:
            counts["none"] = int(row.verdict == "none")
            counts["unwarned"] = int(counts["none"] and not sources().about_constructs((row.construct,), row.pair))
        if isinstance(row, DifferenceRow):
            counts["unwarned"] = int(counts["adjusted"] and not sources().about(row))
            if row.subject in checked:
                counts["robust"] = int(bool(row.robust))
            if row.conclusion:
                counts["equivalent"] = int(row.conclusion == "equivalent")
        decisions[row.test, *row.subject, row.group_1, row.group_2] = counts
        # Popped and set again, so that it follows the test's last comparison.
        any_key = (row.test, None, "any", None, None)
        so_far = decisions.pop(any_key, Counter())
        counted = (what for what in ("runs", "rejected", "adjusted", "robust") if what in counts or what in so_far)
        decisions[any_key] = Counter({what: max(so_far[what], counts[what]) for what in counted})
    return decisions


def count_coverage(limits: Floats, truth: Floats) -> Floats:
    """Counts one run's limits [parameter, lower | upper] as [parameter, runs | covered | width]."""
    lower, upper = limits.T
    covers = (lower <= truth) & (truth <= upper)
    return np.column_stack([~np.isnan(upper - lower), covers, np.nan_to_num(upper - lower)])


def rejection_rows(
    cell: tuple[str, str, str], decisions: Mapping[TestKey, Counter[str]], differs: Callable[[TestKey], bool]
) -> Iterator[RejectionRow]:
    """`cell` is the scenario, the distribution and the size."""
    specific = {key: differs(key) for key in decisions if key[1] is not None}
    for key, counts in decisions.items():
        runs = counts["runs"]
        rates = {what: count / runs for what, count in counts.items()}
        names = (*cell, *key)
        yield RejectionRow(
            *names,
            runs=runs,
            rate=counts["rejected"] / runs,
            rate_adjusted=counts["adjusted"] / runs,
            se=rate_error(counts["rejected"], runs),
            se_adjusted=rate_error(counts["adjusted"], runs),
            groups_differ=specific.get(key, any(value for other, value in specific.items() if other[0] == key[0])),
            rate_none=rates.get("none"),
            rate_equivalent=rates.get("equivalent"),
            rate_unwarned=rates.get("unwarned"),
            rate_robust=rates.get("robust"),
        )


def coverage_rows(
    cell: tuple[str, str, str], sums: Floats, truth: Truth, parameters: Parameters, methods: Sequence[str]
) -> Iterator[CoverageRow]:
    """`sums` are those of `count_coverage` over the runs, by group, parameter and method."""
    for g, row, m in np.ndindex(sums.shape[:3]):
        runs, covered, width = sums[g, row, m].tolist()
        if runs and not parameters.constant[row] and not np.isnan(truth.values[g, row]):
            parameter = parameters.all[row]
            what, value = (truth.groups[g], parameter.kind, parameter.label, methods[m]), float(truth.values[g, row])
            yield CoverageRow(*cell, *what, int(runs), covered / runs, width / runs, rate_error(covered, runs), value)


def rate_error(count: float, runs: float) -> float:
    """The Monte Carlo standard error of a rate."""
    return sqrt(count / runs * (1 - count / runs) / runs)
