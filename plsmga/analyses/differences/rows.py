from dataclasses import field
from typing import Literal

from plsmga.analyses.group_tests.rows import Family, PairRow
from plsmga.tables import NOT_A_COLUMN, result_table

Conclusion = Literal["different", "equivalent", "inconclusive"]


@result_table("differences", since="0.2.0")
class DifferenceRow(PairRow):
    kind: str
    parameter: str
    group_1: str
    group_2: str
    estimate_1: float | None
    estimate_2: float | None
    difference: float | None
    se: float | None
    df: float | None
    t: float | None
    p: float | None
    p_adjusted: float | None
    significant: bool | None
    lower: float | None
    upper: float | None
    p_equivalence: float | None
    conclusion: Conclusion | None
    mirrored: bool
    robust: bool | None = None  # filled in by the sensitivity checks
    family: Family = field(metadata=NOT_A_COLUMN)

    test = "jackknife"
    p_mc_error = None

    @property
    def limits(self) -> tuple[float, float] | None:
        return None if self.lower is None or self.upper is None else (self.lower, self.upper)
