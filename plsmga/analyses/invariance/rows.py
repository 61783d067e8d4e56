from dataclasses import field
from typing import Literal

from plsmga.analyses.group_tests.rows import Family, GroupTestRow
from plsmga.inference.adjust import reaches
from plsmga.tables import NOT_A_COLUMN, Pair, result_table

Verdict = Literal["full", "partial", "none"]


@result_table("invariance", since="0.1.0")
class InvarianceRow(GroupTestRow):
    construct: str
    measure: str  # compositional in step 2; mean or variance in step 3
    group_1: str
    group_2: str
    statistic: float | None
    null_lower: float | None
    null_upper: float | None
    p: float | None
    p_adjusted: float | None
    significant: bool | None
    verdict: Verdict | None = None
    p_mc_error: float | None
    mirrored: bool
    p_jackknife: float | None = None
    p_jackknife_adjusted: float | None = None
    p_all_constructs: float | None = None
    family: Family = field(metadata=NOT_A_COLUMN)

    test = "micom"

    @property
    def subject(self) -> tuple[str, str]:
        return self.measure, self.construct

    @property
    def pair(self) -> Pair:
        return self.group_1, self.group_2

    @property
    def is_step_2(self) -> bool:
        return self.measure == "compositional"

    def rejects_over_all_constructs(self, alpha: float) -> bool:
        return self.p_all_constructs is not None and reaches(self.p_all_constructs, alpha)
