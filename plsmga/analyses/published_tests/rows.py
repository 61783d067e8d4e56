from dataclasses import field

from plsmga.analyses.group_tests.rows import Family, PairRow
from plsmga.tables import NOT_A_COLUMN, result_table


@result_table("comparisons", since="0.1.0")
class ComparisonRow(PairRow):
    test: str
    kind: str
    parameter: str
    group_1: str
    group_2: str
    estimate_1: float | None
    estimate_2: float | None
    difference: float | None
    statistic: float | None = None
    df: float | None = None
    p: float | None = None
    p_one_sided: float | None = None
    p_mc_error: float | None = None
    p_adjusted: float | None = None
    significant: bool | None
    mirrored: bool
    family: Family | None = field(default=None, metadata=NOT_A_COLUMN)
