"""The result tables of a simulation."""

from dataclasses import field

from plsmga.tables import NOT_A_COLUMN, Row, result_table


@result_table("rejections", since="0.1.0")
class RejectionRow(Row):
    scenario: str
    distribution: str
    size: str
    test: str
    kind: str | None  # empty for at least one rejection among the test's comparisons
    parameter: str
    group_1: str | None
    group_2: str | None
    runs: int
    rate: float
    rate_adjusted: float
    se: float
    se_adjusted: float
    groups_differ: bool
    rate_none: float | None
    rate_equivalent: float | None
    rate_unwarned: float | None
    rate_robust: float | None

    @property
    def label(self) -> str:
        """Its name as one of the `headline_rows`."""
        return headline_name(self.test, self.parameter)


@result_table("coverage", since="0.1.0")
class CoverageRow(Row):
    scenario: str
    distribution: str
    size: str
    group: str
    kind: str
    parameter: str
    method: str
    runs: int
    coverage: float
    width: float
    se: float
    population_value: float


@result_table("power", since="0.3.0")
class PowerRow(Row):
    scenario: str
    distribution: str
    size: str
    name: str
    kind: str
    parameter: str
    expect: str
    group: str | None  # in which it is tested against zero; empty for all rows, and between groups
    population_value: float | None  # the effect or the difference that the estimator reaches
    stated_value: float | None  # the same by the spec's paths
    is_true: bool  # of the population value; if not, the rates of support are false alarms
    runs: int
    rate: float  # supported, after adjustment
    se: float
    rate_robust: float | None  # empty without sensitivity checks
    rate_unwarned: float
    rate_opposite: float
    rate_not_comparable: float
    rate_undecided: float
    is_power: bool = False  # whether the summary calls the rate power, which also goes by the other scenarios
    is_true_as_stated: bool | None = field(kw_only=True, metadata=NOT_A_COLUMN)


def headline_name(test: str, parameter: str) -> str:
    return f"{parameter} distance" if test == "distance" else f"{test} (any)"
