"""The columns that the tables of all tests between groups have, and their adjustment for multiple testing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import TypedDict

import numpy as np

from plsmga.arrays import Floats
from plsmga.inference.adjust import adjust, reaches, without_permutations
from plsmga.inference.permutation import one_sided
from plsmga.inference.significance import SignificanceResult
from plsmga.pls.formulas import Parameter
from plsmga.resampling.groups import Groups
from plsmga.study.study import Study
from plsmga.tables import Pair, ParameterRow, Row, finite


@dataclass(frozen=True)
class Family:
    """The tests whose p-values were adjusted together."""

    size: int
    adjustment: str  # as applied, which need not be what the spec says
    permutations: int = 0
    permutations_needed: int = 0  # 0 unless there were too few for any rejection
    smallest_p: float = 0  # the smallest adjusted p that the permutations can give


class GroupTestRow(Row):
    """One test of one thing. A table that lacks one of these columns sets it as a constant of its class."""

    test: str
    group_1: str | None  # both are empty for a test of three or more groups
    group_2: str | None
    p: float | None
    p_mc_error: float | None
    p_adjusted: float | None
    significant: bool | None  # None if the test is undefined
    mirrored: bool  # whether a sign flip distorts it
    family: Family | None  # None for a test without p-values

    @property
    def subject(self) -> tuple[str, str]:
        """What is tested, as a kind and a name."""
        raise NotImplementedError

    @property
    def pair(self) -> Pair | None:
        return None if self.group_1 is None or self.group_2 is None else (self.group_1, self.group_2)

    @property
    def is_decided(self) -> bool:
        """Whether the test has a result, and had enough permutations to reject."""
        return self.significant is not None and not (self.family and self.family.permutations_needed)


class ParameterTestRow(GroupTestRow, ParameterRow):
    """A test of one parameter."""

    @property
    def subject(self) -> tuple[str, str]:
        return self.kind, self.parameter


class PairRow(ParameterTestRow):
    """A test of one parameter in one pair of groups."""

    group_1: str
    group_2: str
    estimate_1: float | None
    estimate_2: float | None
    difference: float | None

    @property
    def pair(self) -> Pair:
        return self.group_1, self.group_2

    @property
    def comparison(self) -> tuple[str, str, str, str]:
        return self.kind, self.parameter, self.group_1, self.group_2


class PairColumns(TypedDict):
    """The fields of a `PairRow` that do not depend on the test."""

    kind: str
    parameter: str
    group_1: str
    group_2: str
    estimate_1: float | None
    estimate_2: float | None
    difference: float | None
    mirrored: bool


def columns_of(parameter: Parameter, pair: Groups, first: float, second: float, *, distorted: bool) -> PairColumns:
    return PairColumns(
        kind=parameter.kind,
        parameter=parameter.label,
        group_1=pair[0].name,
        group_2=pair[1].name,
        estimate_1=finite(first),
        estimate_2=finite(second),
        difference=finite(first - second),
        mirrored=distorted,
    )


def pair_columns(study: Study, pair: Groups) -> list[PairColumns]:
    """For each compared parameter."""
    (first, second), distorted = pair, study.distorted_by_sign_flips(pair)
    return [
        columns_of(parameter, pair, first.estimates[row], second.estimates[row], distorted=bool(distorted[row]))
        for row, parameter in zip(study.compared, study.compared_parameters, strict=True)
    ]


class DecisionColumns(TypedDict):
    """The fields of a `GroupTestRow` that a test and its adjustment give."""

    p: float | None
    p_mc_error: float | None
    p_adjusted: float | None
    significant: bool | None
    family: Family


@dataclass(frozen=True)
class Decision:
    """One test of one parameter, with None for what is undefined or does not apply."""

    statistic: float | None
    df: float | None
    p: float | None
    p_one_sided: float | None
    p_mc_error: float | None
    p_adjusted: float | None
    significant: bool | None
    family: Family

    @property
    def columns(self) -> DecisionColumns:
        return DecisionColumns(
            p=self.p,
            p_mc_error=self.p_mc_error,
            p_adjusted=self.p_adjusted,
            significant=self.significant,
            family=self.family,
        )


def decide(study: Study, results: Sequence[SignificanceResult]) -> list[list[Decision]]:
    """The results, one for each pair of groups, are one family. Returns each one's decisions by parameter."""
    adjusted, family = _adjusted(study, results)
    by_result = np.split(adjusted, np.cumsum([len(result.p) for result in results])[:-1])
    return [_decisions(study.spec.alpha, result, p, family) for result, p in zip(results, by_result, strict=True)]


def one_permuted_statistic(observed: float, null: Floats) -> SignificanceResult:
    """The test of a single statistic that grows with the difference. It is its own maximum for max-T."""
    result = one_sided(np.array([observed]), null[None])
    return replace(result, p_max_t=result.p)


def _adjusted(study: Study, results: Sequence[SignificanceResult]) -> tuple[Floats, Family]:
    spec = study.spec
    p, max_t = np.concatenate([r.p for r in results]), [r.p_max_t for r in results if r.p_max_t is not None]
    size, permutations = int(np.count_nonzero(~np.isnan(p))), max(result.permutations for result in results)
    if spec.adjust == "maxt" and len(max_t) == len(results):
        adjusted = np.minimum(np.concatenate(max_t) * len(results), 1)
        # With one statistic for each pair, only the factor for the pairs is left.
        method = "maxt" if len(p) > len(results) else "bonferroni"
        smallest, factor = len(results) / (1 + permutations), len(results)
    else:
        adjusted, method = adjust(p, spec.adjust), without_permutations(spec.adjust)
        smallest = adjust(np.full(max(size, 1), 1 / (1 + permutations)), method)[0]
        factor = 1 if method in ("none", "bh") else size
    too_few = permutations and size and not reaches(smallest, spec.alpha)
    needed = ceil(factor / spec.alpha) if too_few else 0
    return adjusted, Family(size, method if size > 1 else "none", permutations, needed, smallest * bool(permutations))


def _decisions(alpha: float, result: SignificanceResult, adjusted: Floats, family: Family) -> list[Decision]:
    def cells(values: Floats | None) -> list[float | None]:
        return [None] * len(adjusted) if values is None else list(map(finite, values.tolist()))

    columns = map(cells, (result.statistic, result.df, result.p, result.p_one_sided, result.p_mc_error, adjusted))
    return [
        Decision(statistic, df, p, p_one_sided, error, p_adj, None if p_adj is None else reaches(p_adj, alpha), family)
        for statistic, df, p, p_one_sided, error, p_adj in zip(*columns, strict=True)
    ]
