"""The result tables of a simulation."""

from plsmga.tables import Row, result_table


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


def headline_name(test: str, parameter: str) -> str:
    return f"{parameter} distance" if test == "distance" else f"{test} (any)"
