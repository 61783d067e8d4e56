"""The columns that the tables of all tests between groups have."""

from dataclasses import dataclass
from typing import TypedDict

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


def pair_columns(study: Study, pair: Groups) -> list[PairColumns]:
    """For each compared parameter."""
    (first, second), distorted = pair, study.distorted_by_sign_flips(pair)
    return [
        PairColumns(
            kind=parameter.kind,
            parameter=parameter.label,
            group_1=first.name,
            group_2=second.name,
            estimate_1=float(first.estimates[row]),
            estimate_2=float(second.estimates[row]),
            difference=finite(first.estimates[row] - second.estimates[row]),
            mirrored=bool(distorted[row]),
        )
        for row, parameter in zip(study.compared, study.compared_parameters, strict=True)
    ]
