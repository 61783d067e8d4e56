"""Repeats the jackknife test in each variant, and says which differences are robust."""

from collections.abc import Iterator
from dataclasses import field, replace
from typing import NamedTuple

import numpy as np

from plsmga.analyses.differences.compute import DifferenceRow
from plsmga.analyses.group_tests.rows import decide
from plsmga.analyses.sensitivity.variants import Variant, variants
from plsmga.arrays import Floats, Ints
from plsmga.inference.jackknife import difference_test, t_limits
from plsmga.inference.significance import SignificanceResult
from plsmga.pls.parameters import base_parameters
from plsmga.resampling.groups import Groups
from plsmga.study.resampling_results import ResamplingResults
from plsmga.study.study import Study
from plsmga.tables import NOT_A_COLUMN, ParameterRow, Tables, finite, grouped, result_table


@result_table("sensitivity", since="0.3.0")
class SensitivityRow(ParameterRow):
    variant: str
    kind: str
    parameter: str
    group_1: str
    group_2: str
    estimate_1: float | None
    estimate_2: float | None
    difference: float | None
    se: float | None
    df: float | None
    p: float | None
    p_adjusted: float | None
    holds: bool
    # Whether the difference largely goes. The columns cannot tell, as those of `scale` are in other units.
    explains: bool = field(metadata=NOT_A_COLUMN)

    @property
    def comparison(self) -> tuple[str, str, str, str]:
        return self.kind, self.parameter, self.group_1, self.group_2


def checked_parameters(study: Study) -> Ints:
    """Among the compared parameters, the positions of those that are made of paths alone."""
    fit = study.groups[0].fit
    paths_alone = replace(fit, loadings=fit.loadings * np.nan, weights=fit.weights * np.nan, r2=fit.r2 * np.nan)
    values = study.parameters.select(base_parameters(paths_alone), np.inf, study.compared)
    return np.flatnonzero(~np.isnan(values[:, 0]))


def sensitivity_rows(resamples: ResamplingResults) -> list[SensitivityRow]:
    checked = checked_parameters(resamples.study)
    with np.errstate(all="ignore"):  # a variant that cannot be estimated holds anything
        return [row for variant in variants(resamples) for row in _rows(resamples.study, variant, checked)]


def with_robustness(tables: Tables) -> Tables:
    """Says of each significant difference whether all of its checks hold."""
    checks = grouped(tables[SensitivityRow], lambda row: row.comparison)

    def judged(row: DifferenceRow) -> DifferenceRow:
        if not row.significant or row.comparison not in checks:
            return row
        return replace(row, robust=all(check.holds for check in checks[row.comparison]))

    return tables.with_rows(DifferenceRow, list(map(judged, tables[DifferenceRow])))


class _PairInVariant(NamedTuple):
    """The checked parameters of one pair of groups, in standard deviations."""

    first: Floats
    second: Floats
    test: SignificanceResult
    se: Floats

    @classmethod
    def of(cls, variant: Variant, pair: Groups, checked: Ints) -> "_PairInVariant":
        resamples = variant.resamples_of(pair)
        by_name = {group.name: group for group in resamples.study.groups}
        refitted = tuple(by_name[group.name] for group in pair)
        first, second = (group.estimates[resamples.study.compared[checked]] for group in refitted)
        variances = [(variance[checked], count) for variance, count in resamples.difference_variances(refitted)]
        return cls(first, second, *difference_test(first - second, variances))


def _rows(study: Study, variant: Variant, checked: Ints) -> Iterator[SensitivityRow]:
    """A check that cannot be estimated does not hold. Otherwise the worst data would give the most robust results."""
    rows, pairs = study.compared[checked], [_PairInVariant.of(variant, pair, checked) for pair in study.pairs]
    units = np.ones(len(rows)) if variant.units is None else variant.units[rows]
    decisions = decide(study, [pair.test for pair in pairs])
    for (group_1, group_2), (first, second, test, se), of_pair in zip(study.pairs, pairs, decisions, strict=True):
        assert test.df is not None
        original, difference = group_1.estimates[rows] - group_2.estimates[rows], first - second
        is_explained = explains(original, difference, t_limits(difference, se, test.df, study.spec.alpha))
        for k, decision in enumerate(of_pair):
            parameter, unit = study.parameters.all[rows[k]], units[k]
            names = variant.name, parameter.kind, parameter.label, group_1.name, group_2.name
            estimates = finite(first[k] * unit), finite(second[k] * unit), finite(difference[k] * unit)
            result = finite(se[k] * unit), decision.df, decision.p, decision.p_adjusted
            holds = bool(decision.significant and difference[k] * original[k] > 0)
            yield SensitivityRow(*names, *estimates, *result, holds, is_explained[k])


def explains(original: Floats, difference: Floats, limits: Floats) -> list[bool]:
    """Whether a variant leaves under half of the original difference, or reverses it by more than its imprecision."""
    share = difference / original
    excludes_original = (original < limits[:, 0]) | (original > limits[:, 1])
    return list(map(bool, (np.abs(share) < 0.5) | ((share < 0) & excludes_original)))
